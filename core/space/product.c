#include "core/space/product.h"

#include <math.h>

BoltzStatus boltz_product_create(const BoltzSpace *space, double (*factor)(const void *context, double speed),
                                 const void *context, BoltzArena *arena, BoltzProduct *product, BoltzError *error) {
    const BoltzNodal *nodal = &product->nodal;
    BOLTZ_TRY(boltz_nodal_create(space, BOLTZ_NODES_FOR_EXTREMES, arena, &product->nodal, error));
    BOLTZ_TRY(boltz_nodal_tests(nodal, space, arena, product->tests, error));
    product->factors = boltz_arena_doubles(arena, nodal->size);
    product->speeds = boltz_arena_doubles(arena, nodal->size);
    product->volumes = boltz_arena_doubles(arena, nodal->size);
    product->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(nodal->rank, product->tests));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (size_t i = 0; i < nodal->size; i++) {
        double square = 0, volume = 1;
        for (size_t rest = i, axis = nodal->rank; axis-- > 0; rest /= nodal->counts[axis]) {
            square += pow(nodal->nodes[axis][rest % nodal->counts[axis]], 2);
            volume *= nodal->volumes[axis][rest % nodal->counts[axis]];
        }
        product->speeds[i] = sqrt(square);
        product->volumes[i] = volume;
        product->factors[i] = factor(context, product->speeds[i]);
    }
    return BOLTZ_OK;
}

void boltz_product_apply(const BoltzProduct *product, const double *coefficients, double *out) {
    const BoltzNodal *nodal = &product->nodal;
    boltz_nodal_evaluate(nodal, coefficients);
    for (size_t i = 0; i < nodal->size; i++)
        nodal->values[i] *= product->factors[i];
    boltz_along_axes(boltz_instructions_best(), nodal->rank, product->tests, nodal->values, out, product->scratch);
}
