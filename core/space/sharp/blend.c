#include "core/space/sharp/blend.h"

#include "core/base/tensor.h"
#include "core/space/shells.h"

#include <math.h>

void boltz_blend_set(Blend *blend, int axis, int first, int count, const double *nodes, double x) {
    blend->first[axis] = first;
    blend->count[axis] = count;
    for (int i = 0; i < count; i++) {
        double above = 1, below = 1;
        for (int j = 0; j < count; j++) {
            above *= j == i ? 1 : x - nodes[j];
            below *= j == i ? 1 : nodes[i] - nodes[j];
        }
        blend->weights[axis][i] = above / below;
    }
}

static size_t row_of(const Blend *blend, const int *points, int i, int j) {
    return ((size_t)(blend->first[0] + i) * points[1] + blend->first[1] + j) * points[2] + blend->first[2];
}

double boltz_blend_gather(const Blend *blend, const int *points, const double *values) {
    double sum = 0;
    for (int i = 0; i < blend->count[0]; i++)
        for (int j = 0; j < blend->count[1]; j++)
            for (int k = 0; k < blend->count[2]; k++)
                sum += blend->weights[0][i] * blend->weights[1][j] * blend->weights[2][k] *
                       values[row_of(blend, points, i, j) + k];
    return sum;
}

void boltz_blend_scatter(const Blend *blend, const int *points, double value, double *values) {
    for (int i = 0; i < blend->count[0]; i++)
        for (int j = 0; j < blend->count[1]; j++)
            for (int k = 0; k < blend->count[2]; k++)
                values[row_of(blend, points, i, j) + k] +=
                    value * blend->weights[0][i] * blend->weights[1][j] * blend->weights[2][k];
}

static double lowest_node(const BoltzCollisionCounts *counts, const BoltzSpace *space, int axis) {
    return space->axes[axis].radial ? 0 : -counts->reach[axis];
}

double boltz_collision_counts_node(const BoltzCollisionCounts *counts, const BoltzSpace *space, int axis, int index) {
    const double low = lowest_node(counts, space, axis);
    return index == 0 ? low : low + (counts->reach[axis] - low) * index / (counts->points[axis] - 1);
}

Blend boltz_blend_counts(const BoltzCollisionCounts *counts, const BoltzSpace *space, const double *point) {
    Blend blend = BLEND_FIRST_POINT;
    for (int axis = 0; axis < 3; axis++) {
        const int last = counts->points[axis] - 1;
        if (last == 0)
            continue;
        const double low = lowest_node(counts, space, axis);
        const double position = last * fmin(fmax((point[axis] - low) / (counts->reach[axis] - low), 0), 1);
        const int first = (int)fmin(fmax(position - 1, 0), last + 1 - BLEND_CUBIC);
        boltz_blend_set(&blend, axis, first, BLEND_CUBIC, (const double[]){0, 1, 2, 3}, position - first);
    }
    return blend;
}

double boltz_survival(const BoltzCollisionCounts *counts, const BoltzSpace *space, const double *point) {
    const Blend blend = boltz_blend_counts(counts, space, point);
    return exp(-boltz_blend_gather(&blend, counts->points, counts->values));
}

void boltz_sharp_place(const BoltzState *state, const double *velocity, double *point) {
    const int last = boltz_space_rank(&state->space) - 1, span = state->space.axes[last].radial;
    boltz_state_point(state, velocity, point);
    if (span)
        point[last] = sqrt(boltz_dot(point + last, point + last, span));
}
