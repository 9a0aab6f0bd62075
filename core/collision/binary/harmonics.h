/* Real harmonics about the first axis. The addition theorem makes P_l(one . other) a sum over turns of
 *     latitude_lm(one) latitude_lm(other) turn(one) turn(other),
 * where a turn is cos(m azimuth), and with three axes sin(m azimuth) too. In the plane P_l is Chebyshev's T_l, and the
 * azimuth is 0 or pi. Isotropic data has no first axis: its only m is l, and in 3D its turns are Legendre's. */
#ifndef BOLTZ_BINARY_HARMONICS_H
#define BOLTZ_BINARY_HARMONICS_H

#include "core/collision/polar/waves.h"

typedef struct {
    int m;
    bool sine;
} BoltzTurn;

/* How many turns have an m up to `order`, and the one with this index. */
int boltz_turn_count(const BoltzSpace *space, int order);
BoltzTurn boltz_turn(const BoltzSpace *space, int index);

/* How many degrees, from m on and up to `degree`, a turn has. */
int boltz_turn_degrees(const BoltzSpace *space, int m, int degree);

/* values[l - m][count], for unit vectors with these heights along the first axis. */
void boltz_write_latitudes(const BoltzSpace *space, int m, int degree, int count, const double *heights,
                           double *values);

/* The harmonics of the directions of waves. Each is even or odd along every axis, so it is held for the wave numbers
 * from 0 on. */
typedef struct {
    int degree, order;
    size_t size;
    const int *folded;     /* by wave: the index of its image with no negative wave number */
    const double **values; /* [turn][l - m][size] */
} BoltzWaveHarmonics;

BoltzStatus boltz_wave_harmonics_create(const BoltzSpace *space, const BoltzWaves *waves, int degree, int order,
                                        BoltzArena *arena, BoltzWaveHarmonics *harmonics, BoltzError *error);

#endif
