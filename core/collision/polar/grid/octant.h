/* Rules for omega, given by their directions with no negative component. Each stands for all 2^d sign flips, which
 * have its weight. Directions with the same last component, a latitude, are adjacent. */
#ifndef BOLTZ_POLAR_OCTANT_H
#define BOLTZ_POLAR_OCTANT_H

#include "core/base/arena.h"
#include "core/base/error.h"
#include "core/numerics/quadrature/sphere.h"

typedef struct {
    int count, latitudes;
    const BoltzDirection *directions;
} BoltzOctant;

/* Equally spaced angles, or Gauss latitudes with fewer longitudes near the pole: `order` of them in the octant. */
BoltzStatus boltz_octant_of_order(int dimension, int order, BoltzArena *arena, BoltzOctant *octant, BoltzError *error);

/* The count of that rule without making it: on one latitude, counted from the equator, and in all. */
int boltz_octant_longitudes(int order, int latitude);
int boltz_octant_count(int dimension, int order);

/* The part of a rule of quadrature/sphere.h. */
BoltzStatus boltz_octant_of_rule(int dimension, int size, BoltzArena *arena, BoltzOctant *octant, BoltzError *error);

#endif
