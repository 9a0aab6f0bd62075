/* The task `transport`: Chapman and Enskog's coefficients, from the collision operator linearised about equilibrium.
 * It has no initial data and no velocity grid, so it shares only the kernel with the other tasks. */
#ifndef BOLTZ_TRANSPORT_TRANSPORT_H
#define BOLTZ_TRANSPORT_TRANSPORT_H

#include "core/solve.h"

BoltzStatus boltz_transport_estimate(const BoltzProblem *problem, BoltzEstimate *estimate, BoltzError *error);
BoltzStatus boltz_transport_solve(const BoltzProblem *problem, const BoltzObserver *observer, BoltzReport *report,
                                  BoltzError *error);

#endif
