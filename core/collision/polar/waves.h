/* Plane waves on a periodic box [-half_period, half_period]^d, for convolutions.
 *
 * Each axis uses cas(x) = cos(x) + sin(x) at the wave numbers step * j, j = -highest..highest. That keeps everything
 * real, and a radial kernel acts on the products by plain multiplication. Only waves inside a ball are used. */
#ifndef BOLTZ_POLAR_WAVES_H
#define BOLTZ_POLAR_WAVES_H

#include "core/base/arena.h"
#include "core/base/tensor.h"
#include "core/space/space.h"

typedef struct {
    int dimension, highest, width;
    size_t size;
    double half_period, step;
    /* Waves of the same length share a level. Waves outside the ball have the level `level_count`. */
    int level_count;
    const int *levels;
    const double *lengths; /* per level */
} BoltzWaves;

/* Waves per axis. */
int boltz_waves_width(double half_period, double bandwidth);

BoltzStatus boltz_waves_create(int dimension, double half_period, double bandwidth, BoltzArena *arena,
                               BoltzWaves *waves, BoltzError *error);

/* matrix[wave][point] = cas(wave * point), or with `transposed` matrix[point][wave]. */
void boltz_waves_at(const BoltzWaves *waves, int count, const double *points, bool transposed, double *matrix);

/* From coefficients to the integrals of f times each wave over the box: a matrix for each axis. */
BoltzStatus boltz_waves_from_space(const BoltzWaves *waves, const BoltzSpace *space, BoltzArena *arena,
                                   BoltzMatrix matrices[3], BoltzError *error);

/* From such integrals to the coefficients of the function, cut off outside the box. */
BoltzStatus boltz_waves_to_space(const BoltzWaves *waves, const BoltzSpace *space, BoltzArena *arena,
                                 BoltzMatrix matrices[3], BoltzError *error);

/* factors[l/2], for even l up to `degree`: the mean of exp(-i xi . sigma) P_l(sigma . omega) over the unit sphere,
 * times the number of harmonics of degree l, is factors[l/2] P_l(omega . xi/|xi|). In 2D P_l is Chebyshev's T_l. */
void boltz_waves_sphere_factors(int dimension, double length, int degree, double *factors);

#endif
