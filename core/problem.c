#include "core/problem.h"

#include "core/base/tensor.h"

bool boltz_driving_acts(const BoltzDriving *driving) {
    return driving->diffusion != 0 || driving->friction != 0 || driving->shear_rate != 0 || driving->thermostat ||
           boltz_largest(driving->acceleration, 3) != 0;
}

bool boltz_problem_is_driven(const BoltzProblem *problem) {
    for (int a = 0; a == 0 || a < problem->mixture.count; a++) {
        if (boltz_driving_acts(&problem->mixture.species[a].driving))
            return true;
        for (int b = 0; b <= a; b++)
            if (boltz_pair_kernel(problem, a, b)->inelasticity != 0)
                return true;
    }
    return false;
}
