/* Whether the fourth moment of a driven gas stays finite. Fast particles hold it, and to them all others are at rest,
 * so they follow a linear equation, which is closed on polynomials of the fourth degree. */
#ifndef BOLTZ_MIXTURE_FOURTH_MOMENT_H
#define BOLTZ_MIXTURE_FOURTH_MOMENT_H

#include "core/mixture/motion.h"

/* The rate at which the fourth moment of particles this many thermal speeds out grows in their frames; negative if it
 * fades. Where the collision rate is constant the speed does not matter, and the rate is exact. */
BoltzStatus boltz_fourth_moment_growth(const BoltzMixtureFrames *frames, const BoltzPose *poses,
                                       const BoltzFlowRates *flows, double speed, double *growth, BoltzError *error);

#endif
