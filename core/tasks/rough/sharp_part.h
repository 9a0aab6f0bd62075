/* Making the sharp part (space/sharp/sharp.h) of each output of a run whose data was smoothed. */
#ifndef BOLTZ_TASKS_ROUGH_SHARP_PART_H
#define BOLTZ_TASKS_ROUGH_SHARP_PART_H

#include "core/mixture/scheme.h"

/* For one species. */
typedef struct {
    const BoltzSharpData *data;     /* NULL if it has no sharp part */
    const BoltzModel *model;        /* of the first stage */
    BoltzCollisionCounts frequency; /* at time 0, in the problem's units and that model's frame */
    double relaxation_rate;         /* at which it is taken to approach its last values */
} BoltzSharpMaker;

/* How many an output in this space stores for it, at most. */
double boltz_sharp_numbers(const BoltzSharpData *data, const BoltzSpace *space);

/* For the first scheme of a run, in whose arena it lives. */
BoltzStatus boltz_sharp_maker_create(BoltzScheme *first, BoltzSharpMaker *maker, BoltzError *error);

/* Gives an output of the current scheme its sharp part, in `arena`, unless that has faded. */
BoltzStatus boltz_sharp_make(const BoltzSharpMaker *maker, const BoltzScheme *current, double time, BoltzState *state,
                             BoltzArena *arena, BoltzError *error);

/* The same two for every species of a mixture, whose first scheme is verified. `state` is that of the output. */
BoltzStatus boltz_sharp_makers_create(BoltzMixtureScheme *first, BoltzSharpMaker *makers, BoltzError *error);
BoltzStatus boltz_sharp_make_all(const BoltzSharpMaker *makers, const BoltzMixtureScheme *current, const double *state,
                                 double time, BoltzState *states, BoltzArena *arena, BoltzError *error);

#endif
