/* The harmonics of a kernel at one relative speed, from its deflections. They are summed as deficits,
 *     lambda_0 - lambda_l = integral over sigma of B (1 - P_l(cos theta)),
 * to which a grazing collision adds little, however many there are. */
#ifndef BOLTZ_KERNEL_HARMONICS_H
#define BOLTZ_KERNEL_HARMONICS_H

#include "core/numerics/quadrature/panel.h"
#include "core/physics/kernel/kernel.h"

enum { BOLTZ_HARMONICS = BOLTZ_MAX_HARMONIC + 1 };

typedef struct {
    double values[BOLTZ_HARMONICS]; /* lambda_0, lambda_1, ... */
    double error;                   /* absolute */
    double harmless;                /* the part of it at grazing angles, which cancels between gain and loss */
    bool grazing;                   /* as in a kernel's traits */
} BoltzHarmonics;

/* Adds to deficits[l] the sum of weight (1 - P_l(cos angle)) over at most BOLTZ_PANEL_POINTS deflections. */
void boltz_add_deficits(int dimension, int count, const double *angles, const double *weights, double *deficits);

/* `total` may be infinite. */
void boltz_set_harmonics(const double *deficits, double total, BoltzHarmonics *harmonics);

/* How much an error of deficit l counts, where not all can be exact. Viscosity, conductivity and diffusion rest on the
 * first few; a higher one acts only on features as narrow as 1/l in angle, and on those averaged over many speeds. */
static inline double boltz_harmonic_weight(int l) {
    return l <= 2 ? 1 : 4.0 / (l * l);
}

/* Such harmonics are only ever integrated against smooth functions, in which the ripples of an interpolation mostly
 * cancel. On Lennard-Jones from T/epsilon = 0.3 to 400, a twentieth of them or less was left. */
#define BOLTZ_RIPPLE_LEFT 0.1

#endif
