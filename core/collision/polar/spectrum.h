/* How far a distribution extends in wave number. */
#ifndef BOLTZ_POLAR_SPECTRUM_H
#define BOLTZ_POLAR_SPECTRUM_H

#include "core/space/space.h"

enum { BOLTZ_SPECTRUM_BINS = 192 };

/* above[i]: the sum of the amplitudes of f's waves with wave numbers from i * step on. */
typedef struct {
    double step, above[BOLTZ_SPECTRUM_BINS];
} BoltzSpectrum;

/* Of f within `extent` of the origin, up to the wave number `limit`. */
BoltzStatus boltz_spectrum_measure(const BoltzExpansion *f, double extent, double limit, BoltzSpectrum *spectrum,
                                   BoltzError *error);

/* The wave number above which the waves add up to `amplitude`. */
double boltz_spectrum_bandwidth(const BoltzSpectrum *spectrum, double amplitude);

#endif
