/* What choosing a width needs to know of a problem with smooth data, from the model that its driver would make. */
#ifndef BOLTZ_TASKS_ROUGH_LOOK_H
#define BOLTZ_TASKS_ROUGH_LOOK_H

#include "core/problem.h"

typedef struct {
    int rank;                        /* of the spaces */
    bool has_constant_rates;         /* of collisions, so that smoothing changes no moment that a result has */
    double peaks[BOLTZ_MAX_SPECIES]; /* of the data, in thermal units */
    double rates[BOLTZ_MAX_SPECIES]; /* the unit of the outputs over that of f: for Q the collision frequency, else 1 */
    double lifetimes[BOLTZ_MAX_SPECIES]; /* of a mixture: the time in which collisions change each species */
} BoltzLook;

BoltzStatus boltz_look_at(const BoltzProblem *problem, BoltzLook *look, BoltzError *error);

#endif
