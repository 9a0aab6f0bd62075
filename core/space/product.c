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
    product->weighted = boltz_arena_doubles(arena, nodal->size);
    product->far = factor(context, INFINITY);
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

/* The nodes leave out the ends of the axes, where an expansion can hold an amount of its own. A flow outwards piles f
 * up there, without bound unless the product sees it. So only the part of the factor that is 0 there goes by the nodes.
 */
void boltz_product_apply(const BoltzProduct *product, const double *coefficients, double *out) {
    const BoltzNodal *nodal = &product->nodal;
    boltz_nodal_evaluate(nodal, coefficients);
    for (size_t i = 0; i < nodal->size; i++)
        product->weighted[i] = nodal->values[i] * (product->factors[i] - product->far);
    boltz_along_axes(boltz_instructions_best(), nodal->rank, product->tests, product->weighted, out, product->scratch);
    for (size_t k = 0, size = boltz_space_size(&nodal->space); k < size; k++)
        out[k] += product->far * coefficients[k];
}
