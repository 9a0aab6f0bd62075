/* Values on the nodes of a space: the way from a function to its coefficients, and to the size of an expansion. */
#ifndef BOLTZ_SPACE_NODAL_H
#define BOLTZ_SPACE_NODAL_H

#include "core/base/arena.h"
#include "core/base/tensor.h"
#include "core/space/space.h"

/* An axis gets per_mode * modes + extra nodes, made odd so that one lies at the centre, where peaks tend to be. */
typedef struct {
    double per_mode;
    int extra;
} BoltzNodeCount;

typedef struct {
    BoltzSpace space;
    int rank, counts[3];
    const double *nodes[3];
    const double *weights[3], *volumes[3]; /* for a line, and for all the dimensions of the axis */
    size_t size;
    double *values;
    BoltzMatrix trial[3];
    double *scratch;
} BoltzNodal;

/* How many values such nodes have. */
double boltz_nodal_size(const BoltzSpace *space, BoltzNodeCount count);

BoltzStatus boltz_nodal_create(const BoltzSpace *space, BoltzNodeCount count, BoltzArena *arena, BoltzNodal *nodal,
                               BoltzError *error);

/* Nodes that are just enough to show the extremes of an expansion. */
#define BOLTZ_NODES_FOR_EXTREMES ((BoltzNodeCount){1.25, 2})

/* Sets the values to those of an expansion in the nodes' own space, and returns the largest in size, or NaN. */
double boltz_nodal_evaluate(const BoltzNodal *nodal, const double *coefficients);

/* The most negative value, or 0. */
double boltz_nodal_lowest(const BoltzNodal *nodal);

/* The nodes come in lines along the last axis. */
typedef struct {
    double square; /* of its distance from a point, across that axis */
    double area;   /* the product of its volumes on the other axes */
} BoltzNodalLine;

BoltzNodalLine boltz_nodal_line(const BoltzNodal *nodal, size_t line, const double *point);

/* Projects the values. A Chebyshev space may have other modes than the nodes' own. */
BoltzStatus boltz_nodal_project(const BoltzNodal *nodal, const BoltzExpansion *expansion, BoltzError *error);

/* The matrix of each axis in that projection. */
BoltzStatus boltz_nodal_tests(const BoltzNodal *nodal, const BoltzSpace *space, BoltzArena *arena,
                              BoltzMatrix matrices[3], BoltzError *error);

/* The largest difference between the values and an expansion with any basis, modes and scales. */
BoltzStatus boltz_nodal_distance(const BoltzNodal *nodal, const BoltzExpansion *expansion, double *distance,
                                 BoltzError *error);

BoltzStatus boltz_expansion_create(const BoltzSpace *space, BoltzArena *arena, BoltzExpansion *expansion,
                                   BoltzError *error);

/* Writes the projection of `from` on the space of `to`. The two have the same radial axes. */
BoltzStatus boltz_expansion_transfer(const BoltzExpansion *from, const BoltzExpansion *to, BoltzError *error);

/* The largest difference of two expansions, on nodes that resolve the first. */
BoltzStatus boltz_expansion_distance(const BoltzExpansion *fine, const BoltzExpansion *other, double *distance,
                                     BoltzError *error);

/* The largest value on the outermost points of a periodic cube, over the peak; 0 for other spaces. */
double boltz_periodic_edge(const BoltzSpace *space, const double *values);

#endif
