/* A tensor grid over a space, fine enough to interpolate an expansion from a few neighbours. A rule with scattered
 * nodes becomes weights on it once, and then serves any expansion at the cost of a few matrix products. */
#ifndef BOLTZ_SPACE_MESH_H
#define BOLTZ_SPACE_MESH_H

#include "core/base/arena.h"
#include "core/space/tails.h"

/* Node j of an axis is at scale * sinh((j - origin) * step). */
typedef struct {
    BoltzSpace space;
    int rank, counts[3], origins[3];
    double steps[3], reaches[3];
    size_t size;
    double *weights;
} BoltzMesh;

/* It covers each axis out to its reach, on both sides. The weights start as zeros. */
BoltzStatus boltz_mesh_create(const BoltzSpace *space, const double *reaches, BoltzArena *arena, BoltzMesh *mesh,
                              BoltzError *error);

/* Adds a node of the rule, with a coordinate for each dimension. One beyond the reach is dropped. */
void boltz_mesh_add(const BoltzMesh *mesh, const double *point, double weight);

/* Writes what the rule gives for each trial function times the window. */
BoltzStatus boltz_mesh_apply(const BoltzMesh *mesh, const BoltzWindow *window, double *integrals, BoltzError *error);

#endif
