/* A solution at one time, in the problem's units: amplitude * expansion(rotated (v - centre) / speed). */
#ifndef BOLTZ_SPACE_STATE_H
#define BOLTZ_SPACE_STATE_H

#include "core/space/rotation.h"
#include "core/space/space.h"

typedef struct BoltzSharp BoltzSharp;

typedef struct {
    BoltzSpace space;
    double centre[3], speed, amplitude;
    BoltzRotation rotation;
    double min[3], max[3];      /* a box that shows the whole run, for fields that ask for none */
    const double *coefficients; /* boltz_space_size of them, borrowed */
    const BoltzSharp *sharp;    /* what fields of rough data show instead (sharp/sharp.h), borrowed; or NULL */
} BoltzState;

/* One of the user's axes in a field: `points` coordinates, or with `integrate` the integral over the whole axis (a
 * marginal), which counts as one point. A slice is an axis with one point. */
typedef struct {
    int points;
    const double *coordinates;
    bool integrate;
} BoltzFieldAxis;

/* Writes the product of the axes' points to `values`, last axis fastest. Safe on several threads at once. */
BoltzStatus boltz_state_field(const BoltzState *state, const BoltzFieldAxis *axes, double *values, BoltzError *error);

#endif
