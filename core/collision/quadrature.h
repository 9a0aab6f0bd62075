/* How an algorithm integrates over collisions, and what it is told when it chooses that. */
#ifndef BOLTZ_COLLISION_QUADRATURE_H
#define BOLTZ_COLLISION_QUADRATURE_H

#include "core/collision/speeds.h"

enum { BOLTZ_MAX_RADII = 200, BOLTZ_MAX_SPECIMENS = 2 };

/* Each algorithm sets the members that it has, and leaves the others zero. */
typedef struct {
    int directions;   /* the size of a rule of numerics/quadrature/sphere.h; for polar, the most at any radius */
    double tolerance; /* nufft: of the transform */
    int radii;        /* polar and fourier */

    /* Polar's, explained in polar/rule.h. */
    double reach;
    double bandwidth;            /* the largest wave number kept in the gain */
    double spacing;              /* of the centres */
    int centres;                 /* the most on one axis */
    int orders[BOLTZ_MAX_RADII]; /* per radius: its directions are exact below degree 4 * order */
    bool one_rule;               /* the rule of `directions` points serves every radius instead */
    bool limited;                /* the data asked for more than the algorithm's limits allow */
} BoltzQuadrature;

/* A distribution that a quadrature must serve. */
typedef struct {
    BoltzExpansion expansion; /* resolved to the tolerance */
    BoltzSpeeds speeds;       /* best taken from exact values, since the tails of an expansion ripple */
    double noise;             /* the largest error of the expansion, if known */
} BoltzSpecimen;

typedef struct {
    const BoltzSpecimen *specimens;
    int specimen_count;
    double tolerance;   /* of Q, over the peak of the loss term */
    double persistence; /* the collision times for which a smooth error of Q adds up in a run; else 0 */
    bool conserving;    /* energy that the quadrature misses will be put back into the bulk, so it counts as error */
    bool rough;         /* guess whatever takes long to measure */

    /* The user's own choices, in the solver's units, or 0. */
    int directions, modes;
    double half_width, nufft_tolerance;
} BoltzQuadratureNeeds;

#endif
