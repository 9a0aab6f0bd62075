/* Restores mass, momentum and energy by adding the projected M, M v_i and M |v|^2, with M the equilibrium. These
 * are the directions in which Maxwellians differ, so the correction is smooth and stays where f is. */
#ifndef BOLTZ_SOLVER_CONSERVATION_H
#define BOLTZ_SOLVER_CONSERVATION_H

#include "core/base/arena.h"
#include "core/solver/model.h"

typedef struct BoltzConservation BoltzConservation;

BoltzStatus boltz_conservation_create(const BoltzModel *model, const BoltzSpace *space, BoltzArena *arena,
                                      BoltzConservation **conservation, BoltzError *error);

/* Gives the expansion `density` times the equilibrium's invariants: 1 for f, 0 for Q. */
void boltz_conservation_restore(const BoltzConservation *conservation, double density, double *coefficients);

/* How far the invariants of f are from the equilibrium's, as the change that this makes to the latter's peak. */
double boltz_conservation_drift(const BoltzConservation *conservation, const double *coefficients);

#endif
