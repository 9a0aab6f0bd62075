#include "core/base/tensor.h"
#include "core/initial/smoothing/lattice.h"
#include "core/initial/survey.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const struct {
    BoltzSourceOpener *open;
    const char *place;
} sources[] = {
    [BOLTZ_INITIAL_BKW] = {boltz_open_bkw, "/initial/time"},
    [BOLTZ_INITIAL_MAXWELLIANS] = {boltz_open_maxwellians, "/initial/components"},
    [BOLTZ_INITIAL_EXPRESSION] = {boltz_open_expression, "/initial/f"},
    [BOLTZ_INITIAL_GRID] = {boltz_open_grid, "/initial/values"},
    [BOLTZ_INITIAL_STATE] = {boltz_open_state, "/initial/id"},
    [BOLTZ_INITIAL_PARTICLES] = {boltz_open_particles, "/initial/velocities"},
};

/* Smoothing leaves the field in more doubt than this, so a solver need not resolve it better. */
static const double SMOOTHED_FIELD_ERROR = 1e-3, NOISY_FIELD_ERROR = 3e-3;

BoltzPointText boltz_describe_point(int dimension, const double *point) {
    BoltzPointText described;
    if (dimension == 2)
        snprintf(described.text, sizeof described.text, "v = (%g, %g)", point[0], point[1]);
    else
        snprintf(described.text, sizeof described.text, "v = (%g, %g, %g)", point[0], point[1], point[2]);
    return described;
}

static BoltzStatus open_source(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    distribution->place = sources[initial->type].place;
    distribution->view = (BoltzView){.speed = 1, .factor = 1};
    BOLTZ_TRY(sources[initial->type].open(initial, distribution, error));
    BoltzDistributionTraits *traits = &distribution->traits;
    traits->density = initial->density > 0 ? initial->density : traits->density;
    if (traits->temperature == 0 && initial->may_be_cold && isnormal(traits->density))
        return BOLTZ_OK;
    const double typical_value = traits->density / pow(sqrt(traits->temperature), distribution->dimension);
    if (!isnormal(traits->density) || !isnormal(traits->temperature) || !isnormal(typical_value))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place,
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
    if (distribution->lattice)
        boltz_arena_release(&distribution->lattice->arena);
    boltz_arena_release(&distribution->arena);
    free(distribution);
}

const BoltzDistributionTraits *boltz_distribution_traits(const BoltzDistribution *distribution) {
    return &distribution->traits;
}

static BoltzStatus scale_values(const BoltzDistribution *distribution, size_t count, double *values,
                                BoltzError *error) {
    for (size_t i = 0; i < count; i++)
        values[i] *= distribution->view.factor;
    if (!isfinite(boltz_largest(values, count)))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place, "the data has values that are not finite");
    return BOLTZ_OK;
}

BoltzStatus boltz_distribution_sample(BoltzDistribution *distribution, const int *points, const double *const *axes,
                                      double *values, BoltzError *error) {
    const BoltzView *view = &distribution->view;
    BoltzTensorGrid grid = boltz_tensor_grid(distribution->dimension, points, axes);
    const size_t count = boltz_tensor_grid_size(&grid);
    if (count == 0)
        return BOLTZ_OK;
    double *coordinates = malloc(((size_t)grid.points[0] + grid.points[1] + grid.points[2]) * sizeof *coordinates);
    if (!coordinates)
        return BOLTZ_FAIL_MEMORY(error);
    double *next = coordinates;
    for (int axis = 0; axis < distribution->dimension; axis++) {
        grid.axes[axis] = next;
        for (int i = 0; i < points[axis]; i++)
            *next++ = view->centre[axis] + view->speed * axes[axis][i];
    }
    const BoltzStatus status = distribution->sample(distribution, &grid, values, error);
    free(coordinates);
    BOLTZ_TRY(status);
    return scale_values(distribution, count, values, error);
}

BoltzStatus boltz_distribution_sample_at(BoltzDistribution *distribution, size_t count, const double (*points)[3],
                                         double *values, BoltzError *error) {
    enum { BATCH = 256 };
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t size = count - done < BATCH ? count - done : BATCH;
        double own[BATCH][3] = {{0}};
        for (size_t i = 0; i < size; i++)
            for (int axis = 0; axis < distribution->dimension; axis++)
                own[i][axis] = distribution->view.centre[axis] + distribution->view.speed * points[done + i][axis];
        if (distribution->sample_at)
            BOLTZ_TRY(distribution->sample_at(distribution, size, (const double(*)[3])own, values + done, error));
        for (size_t i = 0; !distribution->sample_at && i < size; i++)
            BOLTZ_TRY(distribution->sample(distribution,
                                           &(BoltzTensorGrid){{1, 1, 1}, {own[i], own[i] + 1, own[i] + 2}},
                                           values + done + i, error));
    }
    return scale_values(distribution, count, values, error);
}

bool boltz_distribution_can_smooth(const BoltzDistribution *distribution) {
    return distribution->smooth && distribution->traits.tail_power == 0;
}

void boltz_distribution_widen(BoltzDistribution *rough, double speed) {
    BoltzDistributionTraits *traits = &rough->traits;
    if (!(speed * speed > traits->temperature))
        return;
    const double share = sqrt(traits->temperature) / speed;
    traits->temperature = speed * speed;
    traits->least_smoothing *= share;
    traits->moment_doubt *= share;
    traits->integrals = boltz_integrals_in_units(&traits->integrals, 1 / share, 1);
    for (int axis = 0; axis < rough->dimension; axis++) {
        traits->low[axis] *= share;
        traits->high[axis] *= share;
        for (int i = 0; i < traits->survey_points[axis]; i++)
            traits->survey[axis][i] *= share;
        for (int i = 0; i < traits->peak_count; i++)
            traits->peaks[i][axis] *= share;
        if (boltz_is_lost_in_drift(share, traits->velocity[axis] / speed))
            traits->roughness = BOLTZ_SINGULAR;
    }
    if (share > 0) {
        rough->view.speed /= share;
        rough->view.factor /= pow(share, rough->dimension);
    }
}

BoltzStatus boltz_distribution_smooth(BoltzDistribution *rough, double width, BoltzDistribution **smooth,
                                      BoltzError *error) {
    BoltzDistribution *made = *smooth = calloc(1, sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    *made = (BoltzDistribution){rough->dimension, rough->place, rough->traits, .view = {.speed = 1, .factor = 1}};
    made->traits.roughness = BOLTZ_MAYBE_SMOOTH;
    made->traits.smoothing = width;
    made->traits.data_error = rough->traits.sample_size > 0 || rough->traits.roughness == BOLTZ_SINGULAR
                                  ? NOISY_FIELD_ERROR
                                  : SMOOTHED_FIELD_ERROR;
    const BoltzStatus status = rough->smooth(rough, made, error);
    if (status == BOLTZ_OK) {
        boltz_widen_survey(made);
        return BOLTZ_OK;
    }
    boltz_distribution_destroy(made);
    *smooth = NULL;
    return status;
}

void boltz_distribution_loosen(BoltzDistribution *smooth, double factor) {
    smooth->traits.data_error *= factor;
}

BoltzStatus boltz_distribution_outline(BoltzDistribution *distribution, BoltzSharpData *data, BoltzError *error) {
    const BoltzDistributionTraits *traits = &distribution->traits;
    const double speed = sqrt(traits->temperature);
    *data = (BoltzSharpData){.peak_count = traits->peak_count};
    for (int axis = 0; axis < distribution->dimension; axis++) {
        data->low[axis] = traits->velocity[axis] + speed * traits->low[axis];
        data->high[axis] = traits->velocity[axis] + speed * traits->high[axis];
        for (int i = 0; i < data->peak_count; i++)
            data->peaks[i][axis] = traits->velocity[axis] + speed * traits->peaks[i][axis];
    }
    data->factor = traits->density / pow(speed, distribution->dimension) * distribution->view.factor;
    return distribution->outline(distribution, data, error);
}
