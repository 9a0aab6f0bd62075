#include "core/numerics/quadrature/gauss.h"

#include <gsl/gsl_integration.h>
#include <math.h>

BoltzStatus boltz_gauss(int count, double from, double to, double power, double *nodes, double *weights,
                        BoltzError *error) {
    /* GSL aborts on arguments that it dislikes, so it only ever sees a checked rule on [0, 1]. */
    if (count < 1 || !(power > -1) || !(to > from))
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "no Gauss rule of %d nodes on [%g, %g] with power %g", count, from,
                          to, power);
    gsl_integration_fixed_workspace *rule =
        gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, count, 0, 1, 0, power);
    if (!rule)
        return BOLTZ_FAIL_MEMORY(error);
    const double length = to - from, measure = pow(length, power + 1);
    for (int i = 0; i < count; i++) {
        nodes[i] = from + length * gsl_integration_fixed_nodes(rule)[i];
        weights[i] = measure * gsl_integration_fixed_weights(rule)[i];
    }
    gsl_integration_fixed_free(rule);
    return BOLTZ_OK;
}

BoltzStatus boltz_gauss_radial(int count, double reach, double power, double *nodes, double *weights,
                               BoltzError *error) {
    BOLTZ_TRY(boltz_gauss(count, 0, reach * reach, (power - 1) / 2, nodes, weights, error));
    for (int i = 0; i < count; i++) {
        nodes[i] = sqrt(nodes[i]);
        weights[i] /= 2;
    }
    return BOLTZ_OK;
}
