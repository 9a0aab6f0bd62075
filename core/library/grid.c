#include "core/library/grid.h"

#include "core/initial/totals.h"

#include <math.h>
#include <string.h>

/* A point at an end stands for a whole spacing, so that on an even axis these are the weights of a plain sum. */
static double width_at(int points, const double *axis, int i) {
    const int low = i - (i > 0), high = i + (i + 1 < points);
    return (axis[high] - axis[low]) / (high - low);
}

BoltzStatus boltz_grid_complete(BoltzGrid *grid, BoltzArena *arena, BoltzError *error) {
    grid->size = 1;
    for (int axis = 0; axis < grid->dimension; axis++) {
        const size_t points = grid->points[axis], bytes = points * sizeof(double);
        double *rows = boltz_arena_doubles(arena, (BOLTZ_POWERS + 2) * points);
        if (!rows)
            return BOLTZ_FAIL_MEMORY(error);
        const double *at = grid->axes[axis] = memcpy(rows + BOLTZ_POWERS * points, grid->axes[axis], bytes);
        grid->weights[axis] =
            grid->weights[axis] ? memcpy(rows + (BOLTZ_POWERS + 1) * points, grid->weights[axis], bytes) : rows;
        grid->middle[axis] = at[points / 2];
        for (size_t i = 0; i < points; i++)
            for (int power = 0; power < BOLTZ_POWERS; power++)
                rows[power * points + i] = width_at(points, at, i) * pow(at[i] - grid->middle[axis], power);
        grid->powers[axis] = (BoltzMatrix){BOLTZ_POWERS, points, rows};
        grid->size *= points;
    }
    return BOLTZ_OK;
}

void boltz_grid_split(const BoltzGrid *grid, int axis, size_t *before, size_t *after) {
    *before = 1;
    for (int other = 0; other < axis; other++)
        *before *= grid->points[other];
    *after = grid->size / *before / grid->points[axis];
}

BoltzStatus boltz_grid_units(const BoltzGrid *grid, const double *f, BoltzState *units, BoltzError *error) {
    BoltzTotals totals = {0};
    BOLTZ_TRY(boltz_totals_integrate(grid->dimension, grid->powers, f, &totals, error));
    const double mass = totals.integrals.mass;
    double variance = 0;
    *units = (BoltzState){0};
    for (int axis = 0; axis < grid->dimension; axis++) {
        units->centre[axis] = grid->middle[axis] + totals.integrals.first[axis] / mass;
        variance += boltz_totals_variance(&totals, axis) / grid->dimension;
    }
    units->speed = sqrt(variance);
    units->amplitude = fmax(mass, 0) / pow(units->speed, grid->dimension);
    return BOLTZ_OK;
}

BoltzStatus boltz_grid_view(const BoltzGrid *grid, const BoltzState *units, int radial, BoltzArena *arena,
                            BoltzGridView *view, BoltzError *error) {
    *view = (BoltzGridView){0};
    for (int axis = 0; axis < grid->dimension; axis++) {
        double *scaled = boltz_arena_doubles(arena, view->points[axis] = grid->points[axis]);
        if (!(view->axes[axis] = scaled))
            return BOLTZ_FAIL_MEMORY(error);
        for (int i = 0; i < grid->points[axis]; i++)
            scaled[i] = (grid->axes[axis][i] - units->centre[axis]) / units->speed;
    }
    if (!radial || !view->axes[1])
        return BOLTZ_OK;
    const double *third = view->axes[2];
    const int depth = third ? grid->points[2] : 1;
    double *distances = boltz_arena_doubles(arena, view->points[1] *= depth);
    if (!distances)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < view->points[1]; i++)
        distances[i] = hypot(view->axes[1][i / depth], third ? third[i % depth] : 0);
    view->axes[1] = distances;
    return BOLTZ_OK;
}

BoltzStatus boltz_grid_field(const BoltzGrid *grid, const BoltzState *state, double *values, BoltzError *error) {
    BoltzArena scratch = {0};
    BoltzGridView view;
    BoltzStatus status = boltz_grid_view(grid, state, state->space.axes[1].radial, &scratch, &view, error);
    if (status == BOLTZ_OK)
        status = boltz_space_evaluate(&state->space, state->coefficients, view.points, view.axes, values, error);
    for (size_t i = 0; status == BOLTZ_OK && i < grid->size; i++)
        values[i] *= state->amplitude;
    boltz_arena_release(&scratch);
    return status;
}
