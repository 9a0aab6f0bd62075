#include "core/problem.h"

#include "core/base/tensor.h"

bool boltz_problem_is_driven(const BoltzProblem *problem) {
    for (int a = 0; a == 0 || a < problem->mixture.count; a++) {
        const BoltzDriving *own = &problem->mixture.species[a].driving;
        if (own->diffusion != 0 || own->friction != 0 || own->shear_rate != 0 || own->thermostat ||
            boltz_largest(own->acceleration, 3) != 0)
            return true;
        for (int b = 0; b <= a; b++)
            if (boltz_pair_kernel(problem, a, b)->inelasticity != 0)
                return true;
    }
    return false;
}
