/* Interpolating splines of odd degree with a knot on every node.
 *
 * Nodes and data are mirrored at both ends. That is stable at any degree, keeps constants, and errs by less than the
 * value at the end, where the data is cut off anyway. On even nodes the integral is exactly the trapezoid sum.
 *
 * Arrays are [before][points][after], and the spline runs along the middle. */
#ifndef BOLTZ_INITIAL_GRID_SPLINE_H
#define BOLTZ_INITIAL_GRID_SPLINE_H

#include "core/base/arena.h"

enum { BOLTZ_MAX_SPLINE_DEGREE = 15 };

typedef struct {
    int points, degree;
    const double *nodes; /* increasing, at least two; borrowed */
    double *factors;     /* the banded LU of the interpolation matrix */
} BoltzSpline;

/* The spline at one point, as weights of neighbouring coefficients. All zeros stands for a point outside. */
typedef struct {
    int first, count;
    double weights[BOLTZ_MAX_SPLINE_DEGREE + 1];
} BoltzStencil;

/* False if memory ran out. */
bool boltz_spline_init(BoltzSpline *spline, int points, const double *nodes, int degree, BoltzArena *arena);

/* Replaces values at the nodes by coefficients. */
void boltz_spline_fit(const BoltzSpline *spline, size_t before, size_t after, double *values);

/* `at` lies between the first node and the last. */
BoltzStencil boltz_spline_stencil(const BoltzSpline *spline, double at);

/* From [before][points][after] to [before][count][after]. */
void boltz_apply_stencils(const BoltzStencil *stencils, int count, int points, size_t before, size_t after,
                          const double *coefficients, double *values);

#endif
