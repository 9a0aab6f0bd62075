/* The sharp part of a solution from rough data. A particle that has not collided keeps its velocity, so
 *     f(t) = collided(t) + f(0) exp(-collisions(t)),
 * where `collisions` is the collision frequency integrated over time, and is smooth. The first part is smoother than
 * the data, and is an expansion. The second is taken from the data itself. The sum has the same low moments as the
 * state's own expansion, which therefore serves for those. */
#ifndef BOLTZ_SPACE_SHARP_SHARP_H
#define BOLTZ_SPACE_SHARP_SHARP_H

#include "core/space/state.h"

enum { BOLTZ_MAX_SHARP_PEAKS = 24, BOLTZ_MAX_SHARP_SAMPLES = 1 << 18, BOLTZ_BELL_NUMBERS = 7 };

/* f(0) in the problem's units: the sum of whichever of the three forms are present, times `factor`. */
typedef struct {
    double factor;
    const char *formula;
    int bell_count;
    const double *bells; /* Gaussians: for each its height, then three centres and three deviations */
    int points[3];       /* of samples; 1 on an axis past the dimension */
    const double *axes[3], *samples;
    bool smooth; /* the samples are joined by cubics; else by straight lines, which do not overshoot at a jump */
    double low[3], high[3]; /* it is negligible outside */
    int peak_count;
    double peaks[BOLTZ_MAX_SHARP_PEAKS][3];
} BoltzSharpData;

/* A smooth function on even points from -reach to reach along the axes of a space, or on a radial one from 0. An axis
 * has four points or more, or one if the function is constant. */
typedef struct {
    int points[3];
    double reach[3];
    const double *values;
} BoltzCollisionCounts;

struct BoltzSharp {
    BoltzSharpData data;
    BoltzCollisionCounts collisions;
    const double *collided; /* coefficients in the state's space */
};

static inline size_t boltz_collision_counts_size(const BoltzCollisionCounts *counts) {
    return (size_t)counts->points[0] * counts->points[1] * counts->points[2];
}

/* The state without the part that has not collided. */
static inline BoltzState boltz_collided_state(const BoltzState *state) {
    BoltzState collided = *state;
    collided.coefficients = state->sharp ? state->sharp->collided : state->coefficients;
    collided.sharp = NULL;
    return collided;
}

/* The coordinate of one of those points. */
double boltz_collision_counts_node(const BoltzCollisionCounts *counts, const BoltzSpace *space, int axis, int index);

/* exp(-collisions), at a point that has a coordinate for each axis of the space. */
double boltz_survival(const BoltzCollisionCounts *counts, const BoltzSpace *space, const double *point);

/* Adds the part that has not collided to a field, as boltz_state_field lays it out. */
BoltzStatus boltz_sharp_add(const BoltzState *state, const BoltzFieldAxis *axes, double *values, BoltzError *error);

/* The same for boltz_state_shell_means. */
BoltzStatus boltz_sharp_add_shell_means(const BoltzState *state, const double *velocity, int count, const double *radii,
                                        double *means, BoltzError *error);

#endif
