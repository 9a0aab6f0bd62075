/* The lengths of adaptive steps. */
#ifndef BOLTZ_TIME_STEP_SIZE_H
#define BOLTZ_TIME_STEP_SIZE_H

#include "core/time/runge_kutta.h"

/* For a solution that changes at about `rate`, to an error of about `accuracy` of it. */
double boltz_first_step(const BoltzTableau *tableau, double accuracy, double rate);

/* What to try after a step whose error was `excess` times the allowed one, with the attempt's stiffness. */
double boltz_next_step(const BoltzTableau *tableau, double step, double excess, double stiffness);

/* Where a step from `time` ends, so that no sliver is left before `end`. */
double boltz_step_end(double time, double step, double end);

#endif
