#include "core/solver/projection.h"

#include "core/base/tensor.h"

#include <math.h>
#include <string.h>

BoltzStatus boltz_nodal_create(const BoltzSpace *space, int count, BoltzArena *arena, BoltzNodal *nodal,
                               BoltzError *error) {
    nodal->dimension = space->dimension;
    nodal->count = boltz_space_nodes(space, count, nodal->nodes, nodal->weights);
    nodal->values = boltz_arena_doubles(arena, boltz_power(nodal->count, space->dimension));
    return nodal->values ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

BoltzStatus boltz_nodal_project(const BoltzNodal *nodal, const BoltzSpace *space, double *coefficients,
                                BoltzError *error) {
    if (space->basis == BOLTZ_PERIODIC) {
        memcpy(coefficients, nodal->values, boltz_space_size(space) * sizeof *coefficients);
        return BOLTZ_OK;
    }
    BoltzArena arena = {0};
    double *test = boltz_arena_doubles(&arena, (size_t)nodal->count * boltz_space_width(space));
    if (!test)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_space_test(space, nodal->count, nodal->nodes, nodal->weights, test);
    const BoltzMatrix matrix = {boltz_space_width(space), nodal->count, test};
    const BoltzStatus status =
        boltz_transform(space->dimension, (BoltzMatrix[]){matrix, matrix, matrix}, nodal->values, coefficients, error);
    boltz_arena_release(&arena);
    return status;
}

static BoltzStatus distance_on_grid(const BoltzExpansion *expansion, const int *points, const double *const *axes,
                                    const double *expected, double *distance, BoltzError *error) {
    const size_t size = (size_t)points[0] * points[1] * (expansion->space.dimension == 3 ? points[2] : 1);
    BoltzArena arena = {0};
    double *values = boltz_arena_doubles(&arena, size);
    const BoltzStatus status =
        values ? boltz_space_evaluate(&expansion->space, expansion->coefficients, points, axes, values, error)
               : BOLTZ_FAIL_MEMORY(error);
    if (status == BOLTZ_OK) {
        for (size_t i = 0; i < size; i++)
            values[i] -= expected[i];
        *distance = boltz_largest(values, size);
    }
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_nodal_distance(const BoltzNodal *nodal, const BoltzExpansion *expansion, double *distance,
                                 BoltzError *error) {
    return distance_on_grid(expansion, (int[]){nodal->count, nodal->count, nodal->count},
                            (const double *[]){nodal->nodes, nodal->nodes, nodal->nodes}, nodal->values, distance,
                            error);
}

BoltzStatus boltz_survey_distance(const BoltzModel *model, const BoltzExpansion *expansion, double *distance,
                                  BoltzError *error) {
    double axes[3][BOLTZ_SURVEY_POINTS];
    for (int axis = 0; axis < model->dimension; axis++)
        for (int i = 0; i < model->data->survey_points[axis]; i++)
            axes[axis][i] = model->data->survey[axis][i] + model->mean[axis];
    return distance_on_grid(expansion, model->data->survey_points, (const double *[]){axes[0], axes[1], axes[2]},
                            model->survey, distance, error);
}

static BoltzStatus tabulate(const BoltzSpace *space, const BoltzExpansion *expansion, BoltzArena *arena,
                            BoltzNodal *nodal, BoltzError *error) {
    /* An odd count has a node at the centre, where peaks tend to be. */
    BOLTZ_TRY(
        boltz_nodal_create(space, (space->modes * (space->dimension == 2 ? 4 : 3) / 2 + 2) | 1, arena, nodal, error));
    return boltz_space_evaluate(&expansion->space, expansion->coefficients,
                                (int[]){nodal->count, nodal->count, nodal->count},
                                (const double *[]){nodal->nodes, nodal->nodes, nodal->nodes}, nodal->values, error);
}

static void pad_degrees(const BoltzExpansion *from, const BoltzExpansion *to) {
    const size_t narrow = boltz_space_width(&from->space), wide = boltz_space_width(&to->space);
    memset(to->coefficients, 0, boltz_space_size(&to->space) * sizeof *to->coefficients);
    for (size_t line = 0; line < boltz_space_size(&from->space) / narrow; line++)
        memcpy(to->coefficients + (line / narrow * wide + line % narrow) * wide, from->coefficients + line * narrow,
               narrow * sizeof *to->coefficients);
}

BoltzStatus boltz_expansion_transfer(const BoltzExpansion *from, const BoltzExpansion *to, BoltzError *error) {
    if (from->space.basis == to->space.basis && from->space.scale == to->space.scale &&
        from->space.modes <= to->space.modes) {
        pad_degrees(from, to);
        return BOLTZ_OK;
    }
    BoltzArena arena = {0};
    BoltzNodal nodal;
    BoltzStatus status = tabulate(&to->space, from, &arena, &nodal, error);
    if (status == BOLTZ_OK)
        status = boltz_nodal_project(&nodal, &to->space, to->coefficients, error);
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_expansion_distance(const BoltzExpansion *fine, const BoltzExpansion *other, double *distance,
                                     BoltzError *error) {
    BoltzArena arena = {0};
    BoltzNodal nodal;
    BoltzStatus status = tabulate(&fine->space, fine, &arena, &nodal, error);
    if (status == BOLTZ_OK)
        status = boltz_nodal_distance(&nodal, other, distance, error);
    boltz_arena_release(&arena);
    return status;
}

void boltz_project_maxwellian(const BoltzModel *model, const BoltzSpace *space, int axis, double *matrix) {
    const int width = boltz_space_width(space);
    double nodes[BOLTZ_MAX_NODES], weights[BOLTZ_MAX_NODES], test[BOLTZ_MAX_WIDTH];
    const int count = boltz_space_nodes(space, 3 * space->modes + 16, nodes, weights);
    memset(matrix, 0, 3 * sizeof *matrix * width);
    for (int j = 0; j < count; j++) {
        if (space->basis == BOLTZ_PERIODIC)
            for (int k = 0; k < width; k++)
                test[k] = k == j;
        else
            boltz_space_test(space, 1, nodes + j, weights + j, test);
        double value = boltz_model_maxwellian(model, axis, nodes[j]);
        for (int power = 0; power < 3; power++, value *= nodes[j] - model->mean[axis])
            for (int k = 0; k < width; k++)
                matrix[3 * k + power] += value * test[k];
    }
}

BoltzStatus boltz_project_equilibrium(const BoltzModel *model, const BoltzExpansion *equilibrium, BoltzError *error) {
    double columns[3][3 * BOLTZ_MAX_WIDTH];
    BoltzMatrix matrices[3];
    for (int axis = 0; axis < model->dimension; axis++) {
        boltz_project_maxwellian(model, &equilibrium->space, axis, columns[axis]);
        matrices[axis] = (BoltzMatrix){boltz_space_width(&equilibrium->space), 3, columns[axis]};
    }
    return boltz_transform(model->dimension, matrices, (double[27]){1}, equilibrium->coefficients, error);
}

double boltz_periodic_edge(const BoltzSpace *space, const double *values) {
    if (space->basis != BOLTZ_PERIODIC)
        return 0;
    const size_t width = space->modes, size = boltz_space_size(space);
    double edge = 0;
    for (size_t line = 0; line < size / width; line++) {
        const double *row = values + line * width;
        const bool outer = (line + 1) % width < 2 || (space->dimension == 3 && (line / width + 1) % width < 2);
        edge = fmax(edge, outer ? boltz_largest(row, width) : fmax(fabs(row[0]), fabs(row[width - 1])));
    }
    return edge / boltz_largest(values, size);
}

BoltzStatus boltz_gauge_create(const BoltzSpace *space, BoltzArena *arena, BoltzGauge *gauge, BoltzError *error) {
    double nodes[BOLTZ_MAX_NODES], weights[BOLTZ_MAX_NODES];
    const int count = boltz_space_nodes(space, (space->modes + space->modes / 4 + 2) | 1, nodes, weights);
    const BoltzMatrix shape = {count, boltz_space_width(space), NULL};
    double *trial = boltz_arena_doubles(arena, (size_t)count * shape.columns);
    *gauge = (BoltzGauge){
        space->dimension,
        count,
        trial,
        shape.columns,
        boltz_arena_doubles(arena, boltz_power(count, space->dimension)),
        boltz_arena_doubles(arena, boltz_along_axes_scratch(space->dimension, (BoltzMatrix[]){shape, shape, shape}))};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_space_trial(space, count, nodes, trial);
    return BOLTZ_OK;
}

BoltzExtremes boltz_gauge_read(const BoltzGauge *gauge, const double *coefficients) {
    const BoltzMatrix trial = {gauge->count, gauge->width, gauge->trial};
    const size_t size = boltz_power(gauge->count, gauge->dimension);
    boltz_along_axes(boltz_instructions_best(), gauge->dimension, (BoltzMatrix[]){trial, trial, trial}, coefficients,
                     gauge->values, gauge->scratch);
    BoltzExtremes extremes = {0, boltz_largest(gauge->values, size)};
    for (size_t i = 0; i < size; i++)
        extremes.lowest = gauge->values[i] < extremes.lowest ? gauge->values[i] : extremes.lowest;
    return extremes;
}
