/* Gauss rules on an interval. */
#ifndef BOLTZ_QUADRATURE_GAUSS_H
#define BOLTZ_QUADRATURE_GAUSS_H

#include "core/base/error.h"

/* Increasing nodes and weights for the integral of (x - from)^power h(x) over [from, to]; power > -1. */
BoltzStatus boltz_gauss(int count, double from, double to, double power, double *nodes, double *weights,
                        BoltzError *error);

/* For the integral of r^power h(r) over [0, reach] with h even: a Gauss rule in r^2, so half the nodes do. */
BoltzStatus boltz_gauss_radial(int count, double reach, double power, double *nodes, double *weights,
                               BoltzError *error);

#endif
