/* Rules on the unit circle and the unit sphere. */
#ifndef BOLTZ_QUADRATURE_SPHERE_H
#define BOLTZ_QUADRATURE_SPHERE_H

#include <stdbool.h>

enum { BOLTZ_MAX_DIRECTIONS_2D = 1024 };

typedef struct {
    double axis[3], weight;
} BoltzDirection;

/* 2 pi or 4 pi. */
double boltz_sphere_measure(int dimension);

/* The smallest rule with at least `count` points, or 0 if there is none. On the circle every multiple of 4 is a
 * rule, at the angles 2 pi (j + 1/2)/count. On the sphere they are Lebedev's. */
int boltz_sphere_rule_size(int dimension, int count);

/* The highest degree of polynomial that the rule of this size integrates exactly. */
int boltz_sphere_rule_degree(int dimension, int size);

/* The smallest rule that is exact to this degree, or the largest that a job may ask for. */
int boltz_sphere_rule_of_degree(int dimension, int degree);

/* Writes the `size` directions of a rule; their weights sum to the sphere's measure. False if there is no such rule. */
bool boltz_sphere_rule(int dimension, int size, BoltzDirection *directions);

#endif
