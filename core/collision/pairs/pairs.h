/* The pair quadrature of Hu, Huang, Shen and Yang, which nufft and direct share: v and v* run over the interior
 * Lobatto nodes, and sigma over a rule on the sphere.
 *
 * A pair scatters onto the sphere v' = (v + v*)/2 + sigma |v - v*|/2. Exchanging one coordinate between v and v* leaves
 * that sphere where it is, and mirroring an axis only mirrors it. So the N^2d pairs are visited as about (N^2/4)^d
 * spheres (half that in 2D, where swapping the axes is an image too), each with one weight per image. An exchange does
 * turn v - v*, so a kernel that depends on the angle needs one term of weights for each way to exchange. */
#ifndef BOLTZ_COLLISION_PAIRS_PAIRS_H
#define BOLTZ_COLLISION_PAIRS_PAIRS_H

#include "core/base/arena.h"
#include "core/collision/operator.h"
#include "core/collision/pairs/scattering.h"
#include "core/numerics/nufft/images.h"

#include <math.h>

/* Two nodes of one axis, which also stand for their exchange and their mirror images. */
typedef struct {
    int nodes[2];
    double centre, half_gap;
    double share; /* below 1 where some of those four coincide */
} BoltzAxisPair;

enum { BOLTZ_MAX_EXCHANGES = 4 };

typedef struct {
    const BoltzAxisPair *axes[3];
    double half_gaps[3], radius;
    int exchanges;                       /* 2^(d-1): exchanging every coordinate changes nothing */
    size_t ends[BOLTZ_MAX_EXCHANGES][2]; /* the nodes v and v* after exchange e, whose bit a exchanges axis a */
} BoltzSphere;

/* What one thread sums up. */
typedef struct {
    BoltzImages *loss; /* at each node */
    double *gain;      /* in each coefficient */
} BoltzPairSums;

/* Spheres stand in rows, which are dealt out in turn to the threads of every rank. */
typedef struct {
    BoltzSpace space;
    BoltzMachine machine;
    BoltzScattering scattering;
    int axis_pair_count;
    BoltzAxisPair *axis_pairs;
    size_t rows, node_count;
    BoltzImages *masses; /* f times the weight of the node, at each image of each node */
    BoltzPairSums *sums; /* for each thread */
    double *to_nodes, *from_nodes, *at_nodes, *scratch;
} BoltzPairs;

/* The members of an algorithm's row that follow from this quadrature. Its outermost nodes collide at their full rate.
 * Its errors are smooth, and so last longer than most; the factor was set on the jobs of the accuracy sweep. */
#define BOLTZ_PAIRS_TRAITS                                                                                             \
    .suffers_from_kinks = true, .moment_errors_last = true, .fastest_speed = 14, .error_lifetimes = 2,                 \
    .choose = boltz_pairs_choose

BoltzStatus boltz_pairs_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error);

/* Refuses a setup that the pair quadrature cannot take. */
BoltzStatus boltz_pairs_check(const BoltzOperatorSetup *setup, BoltzError *error);
double boltz_pairs_sphere_count(const BoltzSpace *space);
double boltz_pairs_memory(const BoltzOperatorSetup *setup);

/* The caller checks `arena` for failure. */
void boltz_pairs_init(BoltzPairs *pairs, const BoltzOperatorSetup *setup, BoltzArena *arena);

/* Starts an evaluation: sets the masses, clears the sums, and returns the integral of |f|. */
double boltz_pairs_begin(BoltzPairs *pairs, const double *f);

/* The coordinates that the points of a sphere pick from: every component of the directions, axis after axis. */
void boltz_pairs_coordinates(const BoltzPairs *pairs, const BoltzSphere *sphere, double *restrict velocities);

/* Writes the scattering's terms of weights for a sphere's gain, and adds its loss to `sums`. */
void boltz_pairs_collide(const BoltzPairs *pairs, const BoltzSphere *sphere, BoltzImages *weights, BoltzPairSums *sums);

/* Ends it: q is every thread's gain less its loss. */
void boltz_pairs_end(BoltzPairs *pairs, double *q);

static inline size_t boltz_pairs_first_row(const BoltzPairs *pairs, int thread) {
    return (size_t)thread * (pairs->machine.team.size ? pairs->machine.team.size : 1) + pairs->machine.team.rank;
}

static inline size_t boltz_pairs_row_step(const BoltzPairs *pairs) {
    return boltz_pairs_first_row(pairs, pairs->machine.threads) - pairs->machine.team.rank;
}

static inline int boltz_pairs_row_length(const BoltzPairs *pairs, size_t row) {
    return pairs->space.dimension == 2 ? (int)row + 1 : pairs->axis_pair_count;
}

/* How many spheres a thread has. */
size_t boltz_pairs_spheres_of(const BoltzPairs *pairs, int thread);

static inline BoltzSphere boltz_pairs_sphere(const BoltzPairs *pairs, size_t row, int column) {
    const size_t nodes = pairs->space.axes->modes;
    const BoltzAxisPair *last = &pairs->axis_pairs[column];
    BoltzSphere sphere;
    if (pairs->space.dimension == 2) {
        const BoltzAxisPair *x = &pairs->axis_pairs[row];
        sphere.axes[0] = x, sphere.axes[1] = sphere.axes[2] = last;
        sphere.radius = sqrt(x->half_gap * x->half_gap + last->half_gap * last->half_gap);
        sphere.half_gaps[0] = x->half_gap, sphere.half_gaps[1] = last->half_gap, sphere.half_gaps[2] = 0;
        sphere.exchanges = 2;
        for (int e = 0; e < BOLTZ_MAX_EXCHANGES; e++)
            for (int end = 0; end < 2; end++)
                sphere.ends[e][end] = x->nodes[end ^ (e & 1)] * nodes + last->nodes[end];
        return sphere;
    }
    const BoltzAxisPair *x = &pairs->axis_pairs[row / pairs->axis_pair_count];
    const BoltzAxisPair *y = &pairs->axis_pairs[row % pairs->axis_pair_count];
    sphere.axes[0] = x, sphere.axes[1] = y, sphere.axes[2] = last;
    sphere.radius = sqrt(x->half_gap * x->half_gap + y->half_gap * y->half_gap + last->half_gap * last->half_gap);
    sphere.half_gaps[0] = x->half_gap, sphere.half_gaps[1] = y->half_gap, sphere.half_gaps[2] = last->half_gap;
    sphere.exchanges = 4;
    for (int e = 0; e < 4; e++)
        for (int end = 0; end < 2; end++)
            sphere.ends[e][end] =
                (x->nodes[end ^ (e & 1)] * nodes + y->nodes[end ^ (e >> 1)]) * nodes + last->nodes[end];
    return sphere;
}

/* Bit a is set if the sphere is its own mirror image along axis a. The nodes are symmetric to the last bit. */
static inline int boltz_sphere_mirrors(const BoltzSphere *sphere, int dimension) {
    int mirrors = 0;
    for (int a = 0; a < dimension; a++)
        mirrors |= (sphere->axes[a]->centre == 0) << a;
    return mirrors;
}

#endif
