/* The quadrature of the polar algorithm, and how it is chosen from the data.
 *
 * With v = c + s omega and v* = c - s omega, the gain is the sum over radii s of the shell
 *     shell_s(c) = integral of f(c + s omega) f(c - s omega) over omega,
 * spread over the sphere of radius s around c. Shells are sampled on a uniform grid of centres, inside the ball
 * |c|^2 + s^2 <= reach^2 that bounds a pair's energy. Spreading is a convolution, done exactly with plane waves. */
#ifndef BOLTZ_POLAR_RULE_H
#define BOLTZ_POLAR_RULE_H

#include "core/collision/operator.h"

enum { BOLTZ_POLAR_MAX_RADII = 200 };

struct BoltzPolarRule {
    double reach;
    double bandwidth; /* the largest wave number kept in the gain */
    double spacing;   /* of the centres */
    int radii;
    int orders[BOLTZ_POLAR_MAX_RADII]; /* per radius: the rule for omega is exact below degree 4 * order */
    int directions;                    /* if not 0, this rule of quadrature/sphere.h serves every radius instead */
    bool limited;                      /* the data asked for more than the algorithm's limits allow */
};

typedef struct BoltzProfile BoltzProfile;

typedef struct {
    const BoltzKernel *kernel;
    const BoltzExpansion *probes; /* distributions that the rule must serve, resolved to the tolerance */
    int probe_count;
    double tolerance; /* of Q, over the peak of the loss term */
    bool conserving;  /* energy that the quadrature misses will be put back into the bulk, so it counts as error */
    bool evolving;    /* states that are less symmetric than the probes will be met too */
    bool rough;       /* guess the orders instead of measuring them */
    int directions;   /* the user's choice, or 0 */
    BoltzInstructions instructions;
    /* Optional, one per probe. Exact values give better ones than the probes, whose tails ripple. */
    const BoltzProfile *profiles;
} BoltzPolarNeeds;

BoltzStatus boltz_polar_rule_choose(const BoltzPolarNeeds *needs, BoltzPolarRule *rule, BoltzError *error);

/* Scales the orders so that the radius with most directions has at least this many. */
void boltz_polar_rule_set_directions(BoltzPolarRule *rule, int dimension, int directions);

/* The highest order and the most directions at any radius, and the most centres per axis. */
int boltz_polar_rule_order(const BoltzPolarRule *rule);
int boltz_polar_rule_directions(const BoltzPolarRule *rule, int dimension);
int boltz_polar_rule_centres(const BoltzPolarRule *rule);

/* Floating-point operations in the matrix products of one evaluation, for benchmarks. */
double boltz_polar_flops(const BoltzOperatorSetup *setup);

#endif
