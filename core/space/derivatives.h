/* Operators along one Chebyshev axis, as matrices [width][width] from coefficients to coefficients. On a radial axis
 * they act in all its dimensions. */
#ifndef BOLTZ_SPACE_DERIVATIVES_H
#define BOLTZ_SPACE_DERIVATIVES_H

#include "core/base/arena.h"
#include "core/base/error.h"
#include "core/space/axis.h"

typedef enum {
    BOLTZ_SLOPE,     /* df/dv, which has two diagonals on each side at most; 0 on a radial axis */
    BOLTZ_STRETCH,   /* div(v f) */
    BOLTZ_CURVATURE, /* the Laplacian */
    BOLTZ_DERIVATIVES
} BoltzDerivative;

BoltzStatus boltz_axis_derivative(const BoltzAxis *axis, BoltzDerivative derivative, BoltzArena *arena, double **matrix,
                                  BoltzError *error);

/* Multiplying f by an even function of v. */
BoltzStatus boltz_axis_product(const BoltzAxis *axis, double (*factor)(const void *context, double velocity),
                               const void *context, BoltzArena *arena, double **matrix, BoltzError *error);

/* For a whole line: as many velocities as coefficients, and the orthogonal matrix from coefficients to amounts at those
 * velocities. Multiplying f by v multiplies each amount by its velocity. */
void boltz_axis_collocate(const BoltzAxis *axis, double *velocities, double *matrix);

#endif
