/* Taking a stepper through a list of output times. Whoever marches chooses the steps, and says what an output is. */
#ifndef BOLTZ_TIME_MARCH_H
#define BOLTZ_TIME_MARCH_H

#include "core/time/runge_kutta.h"

/* It only points to what changes, so it may be made anew for each call. */
typedef struct {
    BoltzStepper *stepper;
    double *time;
    const double *outputs; /* increasing; the stepper's times are these times `unit` */
    int output_count;
    double unit;
    const int *next_output;
    /* Hands out the next output, and moves `next_output` on. */
    BoltzStatus (*deliver)(void *context, const double *state, BoltzError *error);
    void *context;
} BoltzMarch;

bool boltz_march_goes_on(const BoltzMarch *march);

/* Delivers the outputs of the present time. */
BoltzStatus boltz_march_deliver_due(const BoltzMarch *march, BoltzError *error);

/* Where a step of this length ends, if steps are to land on every output. */
double boltz_march_fixed_end(const BoltzMarch *march, double step);

/* Accepts the attempted step, which ends at `end`, and delivers the outputs up to there. The time is then `end`. */
BoltzStatus boltz_march_accept(const BoltzMarch *march, double end, BoltzError *error);

/* Delivers all that are left without another rate: the state nears `goal` as fast as it does now, or at `least_rate`.
 */
BoltzStatus boltz_march_coast(const BoltzMarch *march, const double *goal, double least_rate, BoltzError *error);

/* The share of the work that is done, if stepping ends when a distance has fallen from `first` to `last`; with a `last`
 * of infinity it does not. */
double boltz_march_fraction(const BoltzMarch *march, double first, double now, double last);

#endif
