/* What one species of a cell does to another. Both have climbed their own ladders. The operator depends on how the two
 * drift and how hot they are, so it is made for each cell. */
#ifndef BOLTZ_LIBRARY_PAIR_H
#define BOLTZ_LIBRARY_PAIR_H

#include "core/library/climb.h"

/* Adds Q(own, other) to the `q` of `own`, and the frequency of these collisions to its `frequency` if it has one. The
 * kernel has its odd harmonics. Either species may be absent. */
BoltzStatus boltz_pair_collide(const BoltzClimb *own, const BoltzClimb *other, const BoltzKernel *kernel,
                               BoltzMachine machine, BoltzError *error);

#endif
