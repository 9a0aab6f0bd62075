/* The linearised operator of a mixture in Burnett's functions,
 *     psi_nl(c) = a Laguerre polynomial of degree n in c^2/2, times c^l and a harmonic of degree l,
 * with c = v sqrt(m/T), orthonormal under each species' Maxwellian. The operator keeps l: a shear stress has l = 2,
 * and a flux of heat or of particles has l = 1. */
#ifndef BOLTZ_TRANSPORT_BRACKETS_H
#define BOLTZ_TRANSPORT_BRACKETS_H

#include "core/base/arena.h"
#include "core/physics/kernel/kernel.h"

/* More would need harmonics that a kernel does not hold. */
enum { BOLTZ_MAX_POLYNOMIALS = BOLTZ_MAX_HARMONIC / 2 };

typedef struct {
    int dimension, count;
    double masses[BOLTZ_MAX_SPECIES], fractions[BOLTZ_MAX_SPECIES];
    /* For a <= b, with the odd harmonics. Each was made for boltz_pair_speed at the temperature `coldest`. */
    BoltzKernel *kernels[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES];
    double coldest;
} BoltzLinearGas;

/* The thermal speed of a single gas that has the relative speeds of this pair. */
double boltz_pair_speed(const BoltzLinearGas *gas, int a, int b, double temperature);

/* Minus the operator, over the density squared: symmetric, with row n * count + a for psi_nl of species a. */
typedef struct {
    int polynomials, radii;
    double *vector, *tensor; /* l = 1 and l = 2 */
} BoltzBrackets;

BoltzStatus boltz_brackets_create(const BoltzLinearGas *gas, double temperature, int polynomials, BoltzArena *arena,
                                  BoltzBrackets *brackets, BoltzError *error);

#endif
