/* How far a distribution extends in velocity and in wave number. */
#ifndef BOLTZ_POLAR_PROFILE_H
#define BOLTZ_POLAR_PROFILE_H

#include "core/collision/polar/rule.h"

enum { BOLTZ_PROFILE_BINS = 192 };

struct BoltzProfile {
    double peak, density;
    double noise;    /* the largest error of the probe, if known */
    double rate;     /* a typical collision frequency, per unit density */
    double farthest; /* node */
    /* |f| dv by speed: the mass of each bin, and its mean squared speed. */
    double mass[BOLTZ_PROFILE_BINS], square[BOLTZ_PROFILE_BINS];
};

/* From values on a cube of `count` nodes per axis, the outermost first. */
void boltz_profile_of_values(int dimension, int count, const double *nodes, const double *weights, const double *values,
                             const BoltzKernel *kernel, BoltzProfile *profile);

BoltzStatus boltz_profile_measure(const BoltzExpansion *probe, const BoltzKernel *kernel, BoltzProfile *profile,
                                  BoltzError *error);

/* The reach outside which the pairs make up `share` of the collisions, or with `by_energy` of their energy. */
double boltz_profile_reach(const BoltzProfile *profile, const BoltzKernel *kernel, double share, bool by_energy);

/* above[i]: the sum of the amplitudes of f's waves with wave numbers from i * step on. */
typedef struct {
    double step, above[BOLTZ_PROFILE_BINS];
} BoltzSpectrum;

/* Of f within `extent` of the origin, up to the wave number `limit`. */
BoltzStatus boltz_spectrum_measure(const BoltzExpansion *probe, double extent, double limit, BoltzSpectrum *spectrum,
                                   BoltzError *error);

/* The wave number above which the waves add up to `amplitude`. */
double boltz_spectrum_bandwidth(const BoltzSpectrum *spectrum, double amplitude);

#endif
