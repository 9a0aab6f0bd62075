/* Where the space's axes are the user's, a field is one matrix product per axis. Otherwise it is taken point by point,
 * and a marginal is a quadrature. */
#include "core/space/state.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"
#include "core/space/sharp/sharp.h"

#include <math.h>
#include <string.h>

/* The points of one of the user's axes, in the state's units. Those of a marginal have weights, and add up. */
typedef struct {
    int count;
    double *coordinates, *weights;
} Line;

static double to_state_units(const BoltzState *state, int axis, double velocity) {
    /* Any expansion is zero this far out, and sums of such coordinates stay finite. */
    const double farthest = 1e100;
    return fmin(fmax((velocity - state->centre[axis]) / state->speed, -farthest), farthest);
}

/* A mapped rule as wide as the widest axis, with nodes for the fastest wave that a line along `axis` can meet. */
static BoltzAxis marginal_axis(const BoltzState *state, int axis) {
    const BoltzSpace *space = &state->space;
    double direction[3] = {0}, scale = 0, waves = 0;
    direction[axis] = 1;
    boltz_rotate(&state->rotation, false, direction);
    for (int i = 0; i < boltz_space_rank(space); i++) {
        const double *part = direction + i;
        waves +=
            sqrt(boltz_dot(part, part, boltz_axis_span(&space->axes[i]))) * space->axes[i].modes / space->axes[i].scale;
        scale = fmax(scale, space->axes[i].scale);
    }
    return (BoltzAxis){space->axes->basis, (int)fmin(scale * waves + 16, 4 * BOLTZ_MAX_WIDTH), scale, 0};
}

static Line make_line(const BoltzState *state, int axis, const BoltzFieldAxis *wanted, BoltzArena *arena) {
    const BoltzAxis rule = marginal_axis(state, axis);
    const int count = wanted->integrate ? rule.modes : wanted->points;
    const Line line = {count, boltz_arena_doubles(arena, count),
                       wanted->integrate ? boltz_arena_doubles(arena, count) : NULL};
    if (!arena->failed && wanted->integrate)
        boltz_axis_lobatto(&rule, count, line.coordinates, line.weights);
    for (int i = 0; !arena->failed && !wanted->integrate && i < count; i++)
        line.coordinates[i] = to_state_units(state, axis, wanted->coordinates[i]);
    return line;
}

static BoltzStatus sum_points(const BoltzState *state, const BoltzFieldAxis *axes, BoltzArena *arena, double *values,
                              BoltzError *error) {
    enum { BATCH = 512 };
    const int dimension = state->space.dimension == 3 ? 3 : 2;
    Line lines[3];
    size_t total = 1, places[BATCH];
    for (int axis = 0; axis < dimension; axis++) {
        lines[axis] = make_line(state, axis, &axes[axis], arena);
        total *= lines[axis].count;
    }
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (size_t done = 0; done < total; done += BATCH) {
        const size_t count = total - done < BATCH ? total - done : BATCH;
        double points[BATCH][3] = {{0}}, weights[BATCH], found[BATCH];
        for (size_t i = 0; i < count; i++) {
            size_t rest = done + i, stride = 1;
            places[i] = 0;
            weights[i] = 1;
            for (int axis = dimension - 1; axis >= 0; rest /= lines[axis--].count) {
                const Line *line = &lines[axis];
                points[i][axis] = line->coordinates[rest % line->count];
                weights[i] *= line->weights ? line->weights[rest % line->count] : 1;
                places[i] += line->weights ? 0 : stride * (rest % line->count);
                stride *= line->weights ? 1 : line->count;
            }
            boltz_rotate(&state->rotation, false, points[i]);
        }
        BOLTZ_TRY(boltz_space_evaluate_at(&state->space, state->coefficients, count, (const double(*)[3])points, found,
                                          error));
        for (size_t i = 0; i < count; i++)
            values[places[i]] += weights[i] * found[i];
    }
    return BOLTZ_OK;
}

static BoltzStatus multiply_axes(const BoltzState *state, const BoltzFieldAxis *axes, BoltzArena *arena, double *values,
                                 BoltzError *error) {
    BoltzMatrix matrices[3];
    for (int i = 0; i < state->space.dimension; i++) {
        const BoltzAxis *axis = &state->space.axes[i];
        const int points = axes[i].integrate ? 1 : axes[i].points, width = boltz_axis_width(axis);
        double *matrix = boltz_arena_doubles(arena, (size_t)points * width);
        const Line line = axes[i].integrate ? (Line){0} : make_line(state, i, &axes[i], arena);
        if (arena->failed)
            return BOLTZ_FAIL_MEMORY(error);
        if (axes[i].integrate)
            boltz_axis_power_rows(axis, 1, matrix);
        else
            boltz_axis_trial(axis, points, line.coordinates, matrix);
        matrices[i] = (BoltzMatrix){points, width, matrix};
    }
    return boltz_transform(state->space.dimension, matrices, state->coefficients, values, error);
}

static BoltzStatus expansion_field(const BoltzState *state, const BoltzFieldAxis *axes, double *values,
                                   BoltzError *error) {
    size_t count = 1;
    double factor = state->amplitude;
    for (int axis = 0; axis < state->space.dimension; axis++) {
        count *= axes[axis].integrate ? 1 : axes[axis].points;
        factor *= axes[axis].integrate ? state->speed : 1;
    }
    const bool aligned = !state->rotation.turned && boltz_space_rank(&state->space) == state->space.dimension;
    BoltzArena arena = {0};
    const BoltzStatus status = aligned
                                   ? multiply_axes(state, axes, &arena, values, error)
                                   : sum_points(state, axes, &arena, memset(values, 0, count * sizeof *values), error);
    boltz_arena_release(&arena);
    for (size_t i = 0; status == BOLTZ_OK && i < count; i++)
        values[i] *= factor;
    return status;
}

BoltzStatus boltz_state_field(const BoltzState *state, const BoltzFieldAxis *axes, double *values, BoltzError *error) {
    const BoltzState collided = boltz_collided_state(state);
    BOLTZ_TRY(expansion_field(&collided, axes, values, error));
    return state->sharp ? boltz_sharp_add(state, axes, values, error) : BOLTZ_OK;
}
