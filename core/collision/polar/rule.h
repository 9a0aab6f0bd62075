/* The quadrature of the polar algorithm, and how it is chosen from the data.
 *
 * With v = c + s omega and v* = c - s omega, the gain is the sum over radii s of the shell
 *     shell_s(c) = integral of f(c + s omega) f(c - s omega) over omega,
 * spread over the sphere of radius s around c. Shells are sampled on a uniform grid of centres, inside the ball
 * |c|^2 + s^2 <= reach^2 that bounds a pair's energy. Spreading is a convolution, done exactly with plane waves. */
#ifndef BOLTZ_POLAR_RULE_H
#define BOLTZ_POLAR_RULE_H

#include "core/collision/operator.h"

BoltzStatus boltz_polar_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error);

/* Its last step: sets `shells`, for a rule that has its reach, spacing and radii. */
BoltzStatus boltz_shell_rules_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error);

/* The largest wave number that a space holds. */
double boltz_polar_space_bandwidth(const BoltzSpace *space);

/* The wave number above which a specimen, within `extent` of the origin, has only `share` of its peak. */
BoltzStatus boltz_polar_bandwidth(const BoltzSpecimen *specimen, double extent, double share, double *bandwidth,
                                  BoltzError *error);

/* The highest order of any radius. */
int boltz_polar_highest_order(const BoltzQuadrature *rule);

/* Floating-point operations in the matrix products of one evaluation, for benchmarks. */
double boltz_polar_flops(const BoltzOperatorSetup *setup);

#endif
