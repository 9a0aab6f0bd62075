/* Spreading pairs over a sphere when the kernel depends on the angle.
 *
 * The factor on a wave xi is then a series in P_l(omega . xi/|xi|), which is even under xi -> -xi only. Products of
 * cas along the axes do not diagonalise that, but the waves cas(xi . v) do, and the two sets are sums of each other. */
#ifndef BOLTZ_POLAR_ANGULAR_H
#define BOLTZ_POLAR_ANGULAR_H

#include "core/collision/polar/waves.h"

typedef struct BoltzAngular BoltzAngular;

BoltzStatus boltz_angular_create(const BoltzWaves *waves, BoltzArena *arena, BoltzAngular **angular, BoltzError *error);

/* Adds the spectrum of the pairs along `omega` to `sum`, which is in the waves cas(xi . v).
 * `factors` is [degree/2 + 1][level_count + 1]. */
void boltz_angular_add(const BoltzAngular *angular, const double *omega, int degree, const double *factors,
                       const double *spectrum, double *sum);

/* Turns such a sum back into a spectrum. */
void boltz_angular_finish(const BoltzAngular *angular, const double *sum, double *spectrum);

#endif
