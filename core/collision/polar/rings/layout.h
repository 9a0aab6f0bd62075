/* The centres and the rings of directions that the gain of data with an axis is summed over. */
#ifndef BOLTZ_POLAR_RINGS_LAYOUT_H
#define BOLTZ_POLAR_RINGS_LAYOUT_H

#include "core/collision/polar/rings/ring.h"

typedef struct {
    int radial; /* the dimensions across the axis */
    bool has_axis;
    double reach, spacing;
    BoltzRingCentres widest;
    const double *volumes; /* of the columns */
    /* Made when first used: by order, and by count. */
    BoltzRing **rules;
    BoltzAzimuths *azimuths;
    BoltzArena *arena;
} BoltzRingLayout;

BoltzStatus boltz_ring_layout_create(const BoltzSpace *space, double reach, double spacing, BoltzArena *arena,
                                     BoltzRingLayout *layout, BoltzError *error);

/* How many rings a rule of this order has, and how many azimuths on one of them. Like the rule of grid/octant.h, it is
 * exact below degree 4 * order. */
int boltz_ring_count(const BoltzSpace *space, int order);
int boltz_ring_azimuths(int radial, bool has_axis, int order, int ring);

BoltzStatus boltz_ring_rule(BoltzRingLayout *layout, int order, const BoltzRing **rings, BoltzError *error);

/* The middle rows and the first columns of the widest, which hold the ball |c|^2 + s^2 <= reach^2. */
BoltzRingCentres boltz_ring_centres(const BoltzRingLayout *layout, double radius);

/* Sets a shell to zero outside that ball. */
void boltz_ring_cut(const BoltzRingLayout *layout, const BoltzRingCentres *centres, double radius, double *shell);

#endif
