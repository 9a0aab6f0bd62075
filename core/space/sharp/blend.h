/* Interpolation on a tensor grid, from up to four neighbouring points along each axis. */
#ifndef BOLTZ_SPACE_SHARP_BLEND_H
#define BOLTZ_SPACE_SHARP_BLEND_H

#include "core/space/sharp/sharp.h"

enum { BLEND_CUBIC = 4 };

typedef struct {
    int first[3], count[3];
    double weights[3][BLEND_CUBIC];
} Blend;

/* What an axis that is not set has. */
#define BLEND_FIRST_POINT ((Blend){.count = {1, 1, 1}, .weights = {{1}, {1}, {1}}})

/* Lagrange's weights at `x`, of `count` points that lie at `nodes` and start from the index `first`. */
void boltz_blend_set(Blend *blend, int axis, int first, int count, const double *nodes, double x);

double boltz_blend_gather(const Blend *blend, const int *points, const double *values);
void boltz_blend_scatter(const Blend *blend, const int *points, double value, double *values);

/* Cubics on the points of the counts, at a point that has a coordinate for each axis of the space. */
Blend boltz_blend_counts(const BoltzCollisionCounts *counts, const BoltzSpace *space, const double *point);

/* Such a point, for a velocity in the problem's units. */
void boltz_sharp_place(const BoltzState *state, const double *velocity, double *point);

#endif
