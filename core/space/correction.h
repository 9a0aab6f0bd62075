/* Changes some moments of an expansion by adding polynomials times M, a Maxwellian of temperature 1. The correction
 * is smooth, and stays where f is. */
#ifndef BOLTZ_SPACE_CORRECTION_H
#define BOLTZ_SPACE_CORRECTION_H

#include "core/space/integrals.h"

/* Kinds of moment, as bits. */
typedef enum {
    BOLTZ_MASS = 1,
    BOLTZ_MOMENTUM = 2,
    BOLTZ_ENERGY = 4,
    BOLTZ_STRESS = 8, /* with the energy, every second moment */
    BOLTZ_HEAT_FLUX = 16,
    BOLTZ_INVARIANTS = BOLTZ_MASS | BOLTZ_MOMENTUM | BOLTZ_ENERGY,
} BoltzMomentKinds;

typedef struct BoltzCorrection BoltzCorrection;

/* For the integrator's space, with M about `mean`. Refuses a space that cannot hold M. */
BoltzStatus boltz_correction_create(const BoltzIntegrator *integrator, const double *mean, unsigned kinds,
                                    BoltzArena *arena, BoltzCorrection **correction, BoltzError *error);

/* Lowers the expansion's moments of the correction's kinds by those of `excess`. */
void boltz_correction_remove(const BoltzCorrection *correction, const BoltzIntegrals *excess, double *coefficients);

/* The projection of M, whose moments are not corrected. It lasts as long as the correction. */
const double *boltz_correction_maxwellian(const BoltzCorrection *correction);

/* The factor of M along one axis. */
double boltz_maxwellian_factor(const BoltzAxis *axis, double mean, double velocity);

#endif
