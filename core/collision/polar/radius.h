/* What a rule comes to at each of its radii, and what that costs. */
#ifndef BOLTZ_POLAR_RADIUS_H
#define BOLTZ_POLAR_RADIUS_H

#include "core/collision/polar/octant.h"
#include "core/collision/polar/rule.h"
#include "core/collision/polar/shell.h"
#include "core/collision/polar/waves.h"

typedef struct {
    BoltzShell shell;
    double weight;           /* of a centre */
    const double *harmonics; /* of the kernel, as weights of the radial rule */
    BoltzOctant octant;
    int degree;            /* of the last harmonic of the kernel that the directions resolve */
    double flops;          /* in matrix products */
    double operations;     /* in all */
    BoltzMatrix to_waves;  /* from centres */
    const double *factors; /* [degree/2 + 1][level_count + 1]: what spreading does to each wave */
} BoltzRadius;

/* Half the period of the gain's box: no particle leaves a collision within the reach faster than this. */
double boltz_polar_extent(const BoltzQuadrature *rule);

/* The radii of a rule and their weights for 2^d g^exponent s^(d-1) ds. */
BoltzStatus boltz_polar_nodes(const BoltzQuadrature *rule, int dimension, const BoltzKernel *kernel, double *radii,
                              double *weights, BoltzError *error);

/* All but `to_waves` and `factors`. */
BoltzStatus boltz_radii_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzRadius **radii,
                               BoltzError *error);

/* Adds those two. */
BoltzStatus boltz_radius_tabulate(BoltzRadius *radius, const BoltzWaves *waves, BoltzArena *arena, BoltzError *error);

#endif
