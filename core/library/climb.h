/* Q(f, f) for one species in one cell.
 *
 * The cell is put in its own thermal units, so only its shape matters. It climbs the ladder of that shape until two
 * levels agree on its Q, which checks modes and quadrature alike. */
#ifndef BOLTZ_LIBRARY_CLIMB_H
#define BOLTZ_LIBRARY_CLIMB_H

#include "core/library/ladder.h"

typedef struct {
    const BoltzCollider *collider;
    const double *f;
    double *q, *frequency; /* on the grid; the second is optional, and is added to */
    BoltzArena *scratch;

    /* The samples, once they have been judged. */
    const BoltzInterpolation *interpolation;
    double peak, doubt;

    /* Set by boltz_climb_prepare. */
    BoltzState state;  /* f, in the last level that it was projected on */
    BoltzLevelKey key; /* of the first level for its shape */
    double rate, loss; /* of the solver's time; the peak of the loss term */
    BoltzSpeeds speeds;
    double *fitted, *values; /* the splines of f, and room for a field */

    bool resolved;           /* else `q` holds nothing of use, and `frequency` is as it was */
    double missed;           /* of the samples, by the state */
    double reach, bandwidth; /* of the rule that resolved it */
    double operations;       /* of all its evaluations */
} BoltzClimb;

BoltzStatus boltz_climb_prepare(BoltzClimb *climb, BoltzError *error);
/* From the first level of a ladder. */
BoltzStatus boltz_climb(BoltzClimb *climb, BoltzLevelKey key, BoltzLadders *ladders, BoltzError *error);

#endif
