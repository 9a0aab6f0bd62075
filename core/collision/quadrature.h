/* How an algorithm integrates over collisions, and what it is told when it chooses that. */
#ifndef BOLTZ_COLLISION_QUADRATURE_H
#define BOLTZ_COLLISION_QUADRATURE_H

#include "core/collision/speeds.h"

enum { BOLTZ_MAX_RADII = 400, BOLTZ_MAX_SPECIMENS = 3 };

/* No rule has a higher order than the first, and those that it is compared with stay below the second. */
enum { BOLTZ_HIGHEST_ORDER = 300, BOLTZ_ORDER_BOUND = 304 };

/* What one radius of a polar rule has. */
typedef struct {
    int order;      /* its directions are exact below degree 4 * order */
    int degree;     /* of the last harmonic of the kernel that it keeps */
    double coarser; /* its centres are farther apart than the rule's by this share */
} BoltzShellRule;

/* Each algorithm sets the members that it has, and leaves the others zero. */
typedef struct {
    int directions;   /* the size of a rule of numerics/quadrature/sphere.h; for polar, the most at any radius */
    double tolerance; /* nufft: of the transform; polar: of what it drops as it goes */
    double rounding;  /* the noise of Q, over the peak of the loss term, if it is summed in single precision; else 0 */
    double fastest_rate; /* of the loss anywhere, if it is known; else 0 */
    int radii;           /* polar and fourier */

    /* Polar's, explained in polar/rule.h. */
    double reach;
    double bandwidth;      /* the largest wave number kept in the gain */
    double loss_bandwidth; /* and in the collision frequency */
    double spacing;        /* of the centres */
    int centres;           /* the most on one axis */
    int products;          /* that the specimens take, if the space has a ring form */
    BoltzShellRule shells[BOLTZ_MAX_RADII];
    bool one_rule; /* the rule of `directions` points serves every radius instead */
    bool limited;  /* the data asked for more than the algorithm's limits allow */
} BoltzQuadrature;

/* The frame of the distribution g that f collides with: g(v) = expansion((v - centre)/speed) / speed^d. Along a radial
 * axis the centre is 0. */
typedef struct {
    BoltzSpace space;
    double centre[3], speed;
} BoltzPartner;

/* A distribution that a quadrature must serve. */
typedef struct {
    BoltzExpansion expansion; /* resolved to the tolerance */
    BoltzSpeeds speeds;       /* best taken from exact values, since the tails of an expansion ripple */
    double noise;             /* the largest error of the expansion, if known */
    bool rippled;             /* its speeds are those of an expansion */
} BoltzSpecimen;

typedef struct {
    const BoltzSpecimen *specimens;
    int specimen_count;
    double tolerance;   /* of Q, over the peak of the loss term */
    double persistence; /* the collision times for which a smooth error of Q adds up in a run; else 0 */
    bool conserving;    /* energy that the quadrature misses will be put back into the bulk, so it counts as error */
    double
        moment_tolerance; /* of Q's moments in thermal units, over the collision frequency; 0 if they do not matter */
    int moment_order;     /* the highest that matters */
    double disturbance;   /* below 1, the tolerances are for a disturbance of this size; 0 counts as 1 */
    /* The tolerances are then looser by these factors, since what the quadrature misses of the equilibrium cancels. */
    double slack, moment_slack;
    /* Optional: the tolerance of the waves is this much looser. Shear draws f out into a thin sheet, whose short waves
     * lie along one line, and the gain, which is a mean over directions, has little of them. */
    double wave_slack;
    const BoltzQuadrature *model; /* optional: a coarser one for the same specimens, to refine instead of measuring */
    double most_reach;            /* that a rippled specimen may ask for */
    double reach, bandwidth;      /* polar: the least of each; with `rough` or a model they can replace specimens */
    bool rough;                   /* guess whatever takes long to measure */

    /* The user's own choices, in the solver's units, or 0. */
    int directions, modes;
    double half_width, nufft_tolerance;
} BoltzQuadratureNeeds;

#endif
