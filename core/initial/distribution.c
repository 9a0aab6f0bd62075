#include "core/base/tensor.h"
#include "core/initial/source.h"

#include <math.h>
#include <stdlib.h>

static const struct {
    BoltzSourceOpener *open;
    const char *place;
} sources[BOLTZ_INITIAL_STATE + 1] = {
    [BOLTZ_INITIAL_BKW] = {boltz_open_bkw, "/initial/time"},
    [BOLTZ_INITIAL_MAXWELLIANS] = {boltz_open_maxwellians, "/initial/components"},
};

static BoltzStatus open_source(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    if (!sources[initial->type].open)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/type", "this type of initial data is not supported");
    BOLTZ_TRY(sources[initial->type].open(initial, distribution, error));
    const BoltzDistributionTraits *traits = &distribution->traits;
    const double typical_value = traits->density / pow(sqrt(traits->temperature), distribution->dimension);
    if (!isnormal(traits->density) || !isnormal(traits->temperature) || !isnormal(typical_value))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, sources[initial->type].place,
                          "at density %g and temperature %g, f is outside the range of double precision; change units",
                          traits->density, traits->temperature);
    return BOLTZ_OK;
}

BoltzStatus boltz_distribution_create(const BoltzInitial *initial, int dimension, BoltzDistribution **distribution,
                                      BoltzError *error) {
    *distribution = NULL;
    BoltzDistribution *made = calloc(1, sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    made->dimension = dimension;
    const BoltzStatus status = open_source(initial, made, error);
    if (status == BOLTZ_OK)
        *distribution = made;
    else
        boltz_distribution_destroy(made);
    return status;
}

void boltz_distribution_destroy(BoltzDistribution *distribution) {
    if (!distribution)
        return;
    if (distribution->release)
        distribution->release(distribution->source);
    boltz_arena_release(&distribution->arena);
    free(distribution);
}

const BoltzDistributionTraits *boltz_distribution_traits(const BoltzDistribution *distribution) {
    return &distribution->traits;
}

BoltzStatus boltz_distribution_sample(BoltzDistribution *distribution, const int *points, const double *const *axes,
                                      double *values, BoltzError *error) {
    static const double origin = 0;
    BoltzTensorGrid grid = {{1, 1, 1}, {&origin, &origin, &origin}};
    size_t count = 1;
    for (int axis = 0; axis < distribution->dimension; axis++) {
        grid.points[axis] = points[axis];
        grid.axes[axis] = axes[axis];
        count *= points[axis];
    }
    if (count == 0)
        return BOLTZ_OK;
    BOLTZ_TRY(distribution->sample(distribution, &grid, values, error));
    if (!isfinite(boltz_largest(values, count)))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial", "the initial data has values that are not finite");
    return BOLTZ_OK;
}
