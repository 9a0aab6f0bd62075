/* Waves on a box of half width `half_period` about the origin, for convolutions with radial kernels.
 *
 * A whole line uses cas(x) = cos(x) + sin(x) at the wave numbers step * j, j = -highest..highest. That keeps everything
 * real. A radial axis uses the means of plane waves over its spheres, at the wave numbers that make them vanish on the
 * edge. A radial kernel acts on the products of all these by plain multiplication. Only waves inside a ball are used.
 */
#ifndef BOLTZ_POLAR_WAVES_H
#define BOLTZ_POLAR_WAVES_H

#include "core/base/arena.h"
#include "core/base/tensor.h"
#include "core/space/space.h"

typedef struct {
    int count, radial;
    const double *numbers;
    const double *weights; /* a function is the sum of its integral against each wave, times the wave, times this */
} BoltzWaveAxis;

typedef struct {
    int dimension, rank, highest;
    BoltzWaveAxis axes[3];
    size_t size;
    double half_period, step;
    /* Waves of the same length share a level. Waves outside the ball have the level `level_count`. */
    int level_count;
    const int *levels;
    const double *lengths; /* per level */
} BoltzWaves;

/* How many waves a whole line has, and how many there are in all and how many levels, roughly. */
int boltz_waves_width(double half_period, double bandwidth);
double boltz_waves_size(const BoltzSpace *space, double half_period, double bandwidth);
double boltz_waves_levels(const BoltzSpace *space, double half_period, double bandwidth);

/* The stretch over which a function of this bandwidth is faded out, so that the ripples which its waves leave at the
 * end of the box add nothing to the moments. */
double boltz_waves_fade(double bandwidth);

/* With the radial axes of `space`. */
BoltzStatus boltz_waves_create(const BoltzSpace *space, double half_period, double bandwidth, BoltzArena *arena,
                               BoltzWaves *waves, BoltzError *error);

/* For integrals against the waves of one axis: matrix[wave][point] is the wave there times the point's volume. */
void boltz_waves_analysis(const BoltzWaves *waves, int axis, int count, const double *points, const double *volumes,
                          double *matrix);

/* From such integrals to the function: matrix[point][wave]. */
void boltz_waves_synthesis(const BoltzWaves *waves, int axis, int count, const double *points, double *matrix);

/* From coefficients to the integrals of f times each wave over the box: a matrix for each axis. */
BoltzStatus boltz_waves_from_space(const BoltzWaves *waves, const BoltzSpace *space, BoltzArena *arena,
                                   BoltzMatrix matrices[3], BoltzError *error);

/* From such integrals to the coefficients of the function, which fades to zero over the last `fade` of the box. */
BoltzStatus boltz_waves_to_space(const BoltzWaves *waves, const BoltzSpace *space, double fade, BoltzArena *arena,
                                 BoltzMatrix matrices[3], BoltzError *error);

/* factors[l/2], for even l up to `degree`: the mean of exp(-i xi . sigma) P_l(sigma . omega) over the unit sphere,
 * times the number of harmonics of degree l, is factors[l/2] P_l(omega . xi/|xi|). In 2D P_l is Chebyshev's T_l. */
void boltz_waves_sphere_factors(int dimension, double length, int degree, double *factors);

#endif
