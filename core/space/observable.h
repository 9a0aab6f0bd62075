/* The integral of f times a formula in the velocity, for one state after another. */
#ifndef BOLTZ_SPACE_OBSERVABLE_H
#define BOLTZ_SPACE_OBSERVABLE_H

#include "core/space/integrand.h"
#include "core/space/state.h"

typedef struct BoltzObservable BoltzObservable;

typedef struct {
    double value;
    double error; /* what the cut tails and the quadrature add to the error of f */
    double size;  /* what the value would about be if nothing in it cancelled */
    bool blurred; /* the formula has a threshold, and the state no sharp part that is the data itself */
} BoltzObservation;

/* The formula is in vx, vy, vz, the speed v, and the speed c about the mean velocity. Errors have the place "of". */
BoltzStatus boltz_observable_create(const char *formula, int dimension, BoltzPatience patience,
                                    BoltzObservable **observable, BoltzError *error);
void boltz_observable_destroy(BoltzObservable *observable);

/* The states are outputs of one run. Those that follow each other in one space share most of the work. It holds up to
 * 40 MB. */
BoltzStatus boltz_observe(BoltzObservable *observable, const BoltzState *state, const double *mean_velocity,
                          BoltzObservation *observation, BoltzError *error);

#endif
