/* The integral of f(v) f(v*) times the total rate of their relative speed, for any algorithm's space. Over the density,
 * it is the mean collision frequency. */
#ifndef BOLTZ_COLLISION_MEAN_FREQUENCY_H
#define BOLTZ_COLLISION_MEAN_FREQUENCY_H

#include "core/base/arena.h"
#include "core/physics/kernel/kernel.h"
#include "core/space/space.h"

typedef struct BoltzMeanFrequency BoltzMeanFrequency;

/* Pairs that are more than `farthest` apart are given the rate at that speed. */
BoltzStatus boltz_mean_frequency_create(const BoltzSpace *space, const BoltzKernel *kernel, double farthest,
                                        BoltzArena *arena, BoltzMeanFrequency **plan, BoltzError *error);

/* For an expansion of this density. */
double boltz_mean_frequency(const BoltzMeanFrequency *plan, const double *coefficients, double density);

#endif
