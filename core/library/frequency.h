/* The rate at which a particle collides with a gas, on the whole of the caller's grid. */
#ifndef BOLTZ_LIBRARY_FREQUENCY_H
#define BOLTZ_LIBRARY_FREQUENCY_H

#include "core/library/grid.h"
#include "core/physics/kernel/kernel.h"

typedef struct BoltzFrequency BoltzFrequency;

/* For gases in this space that a polar rule of this reach and bandwidth serves. It borrows the kernel, which is in
 * their units, and adds its memory to `bytes`. */
BoltzStatus boltz_frequency_create(const BoltzSpace *space, double reach, double bandwidth, const BoltzKernel *kernel,
                                   BoltzArena *arena, BoltzFrequency **frequency, double *bytes, BoltzError *error);

/* Adds `rate` times the frequency in the solver's units. The gas is in that space, and centred on its mean. */
BoltzStatus boltz_frequency_add(BoltzFrequency *frequency, const BoltzState *gas, double rate, const BoltzGrid *grid,
                                BoltzArena *scratch, double *values, BoltzError *error);

#endif
