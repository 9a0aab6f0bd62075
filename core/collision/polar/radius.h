/* What a rule comes to at each of its radii. */
#ifndef BOLTZ_POLAR_RADIUS_H
#define BOLTZ_POLAR_RADIUS_H

#include "core/collision/operator.h"
#include "core/collision/polar/waves.h"

typedef struct {
    int index, order;
    int degree; /* of the last harmonic of the kernel that is kept */
    double radius, spacing;
    const double *harmonics; /* of the kernel, as weights of the radial rule */
    int pieces;              /* of its rule for omega, which threads may share out */
    double flops;            /* in matrix products */
    double operations;       /* in all */
    const double *factors;   /* [degree/2 + 1][level_count + 1]: what spreading does to each wave */
} BoltzRadius;

/* No particle leaves a collision within the reach faster than this. */
double boltz_polar_extent(const BoltzQuadrature *rule);

/* The gain's box ends a little past the extent. The gain is faded out over this last stretch. */
double boltz_polar_fade(const BoltzQuadrature *rule);
double boltz_polar_half_period(const BoltzQuadrature *rule);

/* The radii of a rule and their weights for 2^d g^exponent s^(d-1) ds. */
BoltzStatus boltz_polar_nodes(const BoltzQuadrature *rule, int dimension, const BoltzKernel *kernel, double *radii,
                              double *weights, BoltzError *error);

/* All up to `harmonics`. */
BoltzStatus boltz_radii_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzRadius **radii,
                               BoltzError *error);

/* Sets `factors`. */
BoltzStatus boltz_radius_tabulate(BoltzRadius *radius, const BoltzQuadrature *rule, const BoltzWaves *waves,
                                  BoltzArena *arena, BoltzError *error);

#endif
