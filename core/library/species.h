/* The collisions of one species with itself in any cell: the quick way, and slower ones for the cells that need them.
 */
#ifndef BOLTZ_LIBRARY_SPECIES_H
#define BOLTZ_LIBRARY_SPECIES_H

#include "core/library/climb.h"

/* Refuses samples that are no distribution, or that do not fix f to the accuracy, at the place "/initial". For any
 * others it chooses an interpolation. */
BoltzStatus boltz_species_judge(const BoltzGrid *grid, const double *f, double accuracy, BoltzArena *arena,
                                BoltzInterpolation *interpolation, BoltzError *error);

/* For a climb that has its first members, and the interpolation of a typical cell. An f of zeros leaves it alone. */
BoltzStatus boltz_species_collide(BoltzClimb *climb, BoltzLadders *ladders, BoltzError *error);

/* Refuses a typical cell that cannot be resolved. May give the collider found levels, which are kept in `arena`. */
BoltzStatus boltz_species_try(BoltzCollider *collider, const BoltzInterpolation *interpolation, const double *typical,
                              BoltzLadders *ladders, BoltzArena *arena, BoltzError *error);

#endif
