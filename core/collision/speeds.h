/* How the mass of a distribution is spread over speeds, which tells how far out its collisions matter. */
#ifndef BOLTZ_COLLISION_SPEEDS_H
#define BOLTZ_COLLISION_SPEEDS_H

#include "core/physics/kernel/kernel.h"
#include "core/space/nodal.h"

enum { BOLTZ_SPEED_BINS = 192 };

typedef struct {
    double peak, density;
    double rate;     /* a typical collision frequency, per unit density */
    double farthest; /* node */
    /* |f| dv by speed: the mass of each bin, and its mean squared speed. */
    double mass[BOLTZ_SPEED_BINS], square[BOLTZ_SPEED_BINS];
} BoltzSpeeds;

void boltz_speeds_measure(const BoltzNodal *nodal, const BoltzKernel *kernel, BoltzSpeeds *speeds);

/* The speed beyond which lies `share` of the mass, with the particles past the bulk weighted as in a moment of this
 * order. */
double boltz_speeds_tail(const BoltzSpeeds *speeds, double share, int order);

/* The reach outside which the pairs make up `share` of the collisions, each weighted by this power of its reach. */
double boltz_speeds_reach(const BoltzSpeeds *speeds, const BoltzKernel *kernel, double share, int power);

#endif
