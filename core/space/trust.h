/* Where f can be believed. */
#ifndef BOLTZ_SPACE_TRUST_H
#define BOLTZ_SPACE_TRUST_H

#include "core/space/state.h"

/* The largest value of a state's expansion, in the problem's units. */
BoltzStatus boltz_state_peak(const BoltzState *state, double *peak, BoltzError *error);

/* The radius of the largest ball about `velocity` in which f stays above ten times its error. That error is given over
 * the peak, and the rest is in the problem's units. */
BoltzStatus boltz_trusted_speed(const BoltzState *state, const double *velocity, double relative_error, double *speed,
                                BoltzError *error);

#endif
