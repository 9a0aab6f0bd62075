/* What one species of a cell does to another, or inelastically to itself. Both have climbed their own ladders. The
 * operator depends on how the two drift and how hot they are, so it is made for each cell. */
#ifndef BOLTZ_LIBRARY_PAIR_H
#define BOLTZ_LIBRARY_PAIR_H

#include "core/library/climb.h"

typedef struct {
    BoltzKernel *kernel; /* with its odd harmonics; NULL for the elastic collisions of a species with itself */
    double restitution;
} BoltzPairLaw;

/* Adds Q(own, other) to the `q` of `own`, and the frequency of collisions with another species to its `frequency` if
 * it has one. If they are inelastic, it adds to the optional `heating` a share of the energy that the two gain, and
 * the call for the other side adds the rest. Either species may be absent. */
BoltzStatus boltz_pair_collide(const BoltzClimb *own, const BoltzClimb *other, const BoltzPairLaw *law,
                               BoltzMachine machine, double *heating, BoltzError *error);

#endif
