/* The functions that f is expanded in: a tensor product of one basis per axis.
 *
 * Mapped Chebyshev, degrees k = 0..modes, with z(v) in (0, pi) and dv = dz / mu^2:
 *     logarithmic   z = 2 atan(exp(-v/S))   mu^2 = 1 / (S cosh(v/S))
 *     algebraic     z = atan2(S, v)         mu^2 = S / (S^2 + v^2)
 *     trial_k = mu^4 cos(kz) / sqrt(c_k),   test_k = cos(kz) / (mu^2 sqrt(c_k)),   c_0 = pi, else c_k = pi/2.
 * Coefficient k is the integral of f test_k.
 *
 * Periodic, an even number `modes` of points v_j = L (2j/modes - 1): coefficient j is f(v_j), and trial_j is
 * the trigonometric interpolant that is 1 there, cut off outside [-L, L]. */
#ifndef BOLTZ_SPACE_SPACE_H
#define BOLTZ_SPACE_SPACE_H

#include "core/base/error.h"

#include <stddef.h>

/* These values are stored in frames. */
typedef enum { BOLTZ_LOGARITHMIC = 0, BOLTZ_ALGEBRAIC = 1, BOLTZ_PERIODIC = 2 } BoltzBasis;

/* No space has more coefficients per axis. */
enum { BOLTZ_MAX_WIDTH = 320 };

typedef struct {
    int dimension;
    BoltzBasis basis;
    int modes;
    double scale; /* S, or L */
} BoltzSpace;

typedef struct {
    BoltzSpace space;
    double *coefficients;
} BoltzExpansion;

/* Coefficients per axis, and in all. */
int boltz_space_width(const BoltzSpace *space);
size_t boltz_space_size(const BoltzSpace *space);

/* Chebyshev only: z(v), its inverse, mu^2(v) and 1/sqrt(c_k). */
double boltz_space_angle(const BoltzSpace *space, double velocity);
double boltz_space_velocity(const BoltzSpace *space, double angle);
double boltz_space_stretch(const BoltzSpace *space, double velocity);
double boltz_space_norm(int degree);

/* Chebyshev only: the `count` interior Lobatto nodes z_j = pi j/(count + 1), j = 1..count, as velocities (which
 * fall with j, and are exactly symmetric), and their weights for dv. */
void boltz_space_lobatto(const BoltzSpace *space, int count, double *velocities, double *weights);

/* The nodes that suit any basis: `count` Lobatto nodes, or the periodic points, which must not be more than `count`.
 * Returns how many. */
int boltz_space_nodes(const BoltzSpace *space, int count, double *velocities, double *weights);

/* matrix[count][width]: every trial function at each velocity. */
void boltz_space_trial(const BoltzSpace *space, int count, const double *velocities, double *matrix);

/* Chebyshev only. matrix[width][count]: every test function at each velocity, times its weight (NULL: 1). */
void boltz_space_test(const BoltzSpace *space, int count, const double *velocities, const double *weights,
                      double *matrix);

/* rows[powers][width]: the integrals of v^0, v^1, .. times trial_k. The algebraic mapping has none above v^2. */
void boltz_space_power_rows(const BoltzSpace *space, int powers, double *rows);

/* The row of one power, at most 3. */
void boltz_space_power_row(const BoltzSpace *space, int power, double *row);

/* The expansion on a tensor grid. */
BoltzStatus boltz_space_evaluate(const BoltzSpace *space, const double *coefficients, const int *points,
                                 const double *const *axes, double *values, BoltzError *error);

#endif
