#include "core/library/interpolation.h"

#include "core/initial/survey.h"

#include <math.h>

/* The degrees that alias onto those of a space have died out with this many nodes for each mode. */
enum { NODES_PER_MODE = 2 };

/* Other cells may be colder than the typical one, so they get the highest degree wherever that does it no harm. */
static BoltzStatus choose_axis(BoltzInterpolation *self, int axis, const double *typical, double negligible,
                               BoltzArena *arena, BoltzError *error) {
    const int points = self->grid->points[axis];
    BoltzGridAxis *chosen = &self->axes[axis];
    double *centred = boltz_arena_doubles(arena, points);
    if (!centred)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < points; i++)
        centred[i] = self->grid->axes[axis][i] - self->origin[axis];
    size_t before, after;
    boltz_grid_split(self->grid, axis, &before, &after);
    BOLTZ_TRY(boltz_grid_axis_choose(points, centred, before, after, typical, arena, chosen, error));
    if (chosen->coordinates != centred) {
        for (int i = 0; i < points; i++)
            centred[i] = chosen->coordinates[i] + self->origin[axis];
        self->sampled.axes[axis] = centred;
    }
    BoltzGridAxis highest = *chosen;
    if (!boltz_spline_init(&highest.spline, points, chosen->spline.nodes, BOLTZ_MAX_SPLINE_DEGREE, arena))
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_round_trip_create(&highest, arena, &self->trips[axis], error));
    BOLTZ_TRY(boltz_round_trip_error(&self->trips[axis], before, after, typical, &highest.error, error));
    if (highest.error > fmax(chosen->error, negligible))
        return boltz_round_trip_create(chosen, arena, &self->trips[axis], error);
    *chosen = highest;
    return BOLTZ_OK;
}

BoltzStatus boltz_interpolation_create(const BoltzGrid *grid, const double *typical, const double *origin,
                                       double negligible, BoltzArena *arena, BoltzInterpolation *self,
                                       BoltzError *error) {
    *self = (BoltzInterpolation){grid, *grid, .origin = {origin[0], origin[1], origin[2]}};
    for (int axis = 0; axis < grid->dimension; axis++)
        BOLTZ_TRY(choose_axis(self, axis, typical, negligible, arena, error));
    return BOLTZ_OK;
}

BoltzStatus boltz_interpolation_doubt(const BoltzInterpolation *self, const double *f, double *doubt,
                                      BoltzError *error) {
    const BoltzGrid *grid = self->grid;
    const BoltzTensorGrid nodes = boltz_tensor_grid(grid->dimension, grid->points, grid->axes);
    *doubt = boltz_largest_on_faces(&nodes, f);
    for (int axis = 0; axis < grid->dimension; axis++) {
        size_t before, after;
        double lost;
        boltz_grid_split(grid, axis, &before, &after);
        BOLTZ_TRY(boltz_round_trip_error(&self->trips[axis], before, after, f, &lost, error));
        *doubt += 2 * lost;
    }
    return BOLTZ_OK;
}

void boltz_interpolation_fit(const BoltzInterpolation *self, double *values) {
    for (int axis = 0; axis < self->grid->dimension; axis++) {
        size_t before, after;
        boltz_grid_split(self->grid, axis, &before, &after);
        boltz_spline_fit(&self->axes[axis].spline, before, after, values);
    }
}

BoltzStatus boltz_projector_create(const BoltzSpace *space, BoltzArena *arena, BoltzProjector *projector,
                                   BoltzError *error) {
    /* A radial axis takes f along the first of its coordinates, where the other is 0. */
    static const double zero = 0, one = 1;
    projector->nodes[2] = &zero;
    projector->tests[2] = (BoltzMatrix){1, 1, &one};
    for (int i = 0; i < boltz_space_rank(space); i++) {
        const BoltzAxis *axis = &space->axes[i];
        const int most = NODES_PER_MODE * axis->modes + 1, width = boltz_axis_width(axis);
        double *nodes = boltz_arena_doubles(arena, (size_t)most * (2 + width));
        if (!nodes)
            return BOLTZ_FAIL_MEMORY(error);
        double *weights = nodes + most, *tests = weights + most;
        const int count = boltz_axis_nodes(axis, most, nodes, weights);
        boltz_axis_test(axis, count, nodes, weights, tests);
        projector->nodes[i] = nodes;
        projector->tests[i] = (BoltzMatrix){width, count, tests};
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_interpolation_project(const BoltzInterpolation *self, const double *fitted,
                                        const BoltzProjector *projector, const BoltzState *units, BoltzArena *scratch,
                                        double *coefficients, BoltzError *error) {
    BoltzMatrix matrices[3];
    for (int axis = 0; axis < self->grid->dimension; axis++) {
        const BoltzMatrix *tests = &projector->tests[axis];
        const size_t points = self->grid->points[axis];
        const double centre = units->centre[axis] - self->origin[axis], factor = axis ? 1 : 1 / units->amplitude;
        double *at_nodes = boltz_arena_doubles(scratch, (tests->columns + tests->rows) * points);
        if (!at_nodes)
            return BOLTZ_FAIL_MEMORY(error);
        for (int node = 0; node < tests->columns; node++) {
            const BoltzStencil stencil =
                boltz_grid_axis_stencil(&self->axes[axis], centre + units->speed * projector->nodes[axis][node]);
            for (int i = 0; i < stencil.count; i++)
                at_nodes[node * points + stencil.first + i] = factor * stencil.weights[i];
        }
        double *matrix = at_nodes + tests->columns * points;
        boltz_multiply(boltz_instructions_best(), tests->rows, tests->columns, points, tests->values, at_nodes, matrix);
        matrices[axis] = (BoltzMatrix){tests->rows, points, matrix};
    }
    return boltz_transform(self->grid->dimension, matrices, fitted, coefficients, error);
}
