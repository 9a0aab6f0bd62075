/* Where a colliding pair goes: a rule of directions, and the part of the total rate that each direction takes. */
#ifndef BOLTZ_COLLISION_PAIRS_SCATTERING_H
#define BOLTZ_COLLISION_PAIRS_SCATTERING_H

#include "core/base/arena.h"
#include "core/numerics/quadrature/sphere.h"
#include "core/physics/kernel/kernel.h"

typedef struct {
    const BoltzKernel *kernel;
    int dimension, directions;
    BoltzDirection *rule;
    double *even_parts; /* the rule's weights over their sum */
    /* A symmetric rule repeats its components. With the list of them repeated for each axis in turn, direction j
     * has entry picks[j][a] on axis a. */
    int component_count;
    double *components;
    int (*picks)[3];
    int degree;                           /* of the last harmonic kept */
    int terms;                            /* 1 if that is 0, else one for each exchange of pairs.h */
    double constant_rate, rate_per_speed; /* one is set for the two commonest kernels, to save a call of pow */
} BoltzScattering;

BoltzStatus boltz_scattering_check(int dimension, int directions, const BoltzKernel *kernel, BoltzError *error);

/* The last harmonic of the kernel that the rule resolves, and the terms that it takes. */
int boltz_scattering_degree(int dimension, int directions, const BoltzKernel *kernel);
int boltz_scattering_terms(int dimension, int degree);

/* The caller checks `arena` for failure. */
void boltz_scattering_init(BoltzScattering *scattering, int dimension, int directions, const BoltzKernel *kernel,
                           BoltzArena *arena);

/* The scattering for a sphere that is its own mirror image along each axis a whose bit is set in `mirrors`. Its images
 * supply the other side of each mirror, so only the directions on one side are kept, at twice the weight. It borrows
 * the components of `whole`. The caller checks `arena` for failure. */
void boltz_scattering_halve(const BoltzScattering *whole, int mirrors, BoltzScattering *half, BoltzArena *arena);

/* The total rate. It is zero at g = 0, where a collision changes nothing. */
static inline double boltz_scattering_rate(const BoltzScattering *scattering, double g) {
    if (g == 0)
        return 0;
    const double rate = scattering->constant_rate + scattering->rate_per_speed * g;
    return rate > 0 ? rate : boltz_kernel_total(scattering->kernel, g);
}

/* parts[term][direction] for a pair with this (v - v*)/2. Each term's parts sum to 1 over a whole rule. The result is
 * `buffer`, which has room for that many, or an array of the scattering's own. */
const double *boltz_scattering_parts(const BoltzScattering *scattering, const double *half_gaps, double radius,
                                     double *buffer);

#endif
