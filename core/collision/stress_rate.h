/* The second moments of Q(f, f), at any restitution. They depend on the relative velocity of a pair alone, so one
 * transform of f gives them, at any reach and without a rule over directions. */
#ifndef BOLTZ_COLLISION_STRESS_RATE_H
#define BOLTZ_COLLISION_STRESS_RATE_H

#include "core/physics/kernel/kernel.h"
#include "core/space/integrals.h"

typedef struct BoltzStressRate BoltzStressRate;

typedef struct {
    BoltzSpace space; /* with an axis for each dimension, of which only the first may be radial */
    const BoltzKernel *kernel;
    double beta;      /* as in binary/binary.h */
    double farthest;  /* pairs that are farther apart are given about the rates of that speed */
    double bandwidth; /* of the square of the spectrum of f */
} BoltzStressRateSetup;

BoltzStatus boltz_stress_rate_create(const BoltzStressRateSetup *setup, BoltzArena *arena, BoltzStressRate **plan,
                                     BoltzError *error);

/* Writes the integrals of Q against v_i v_j, for an expansion with these integrals. */
void boltz_stress_rate(const BoltzStressRate *plan, const double *coefficients, const BoltzIntegrals *integrals,
                       double rate[3][3]);

#endif
