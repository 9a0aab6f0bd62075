/* The caller's velocity grid for one species, and sums over it. */
#ifndef BOLTZ_LIBRARY_GRID_H
#define BOLTZ_LIBRARY_GRID_H

#include "core/problem.h"
#include "core/space/integrals.h"

typedef struct {
    int dimension, points[3];
    const double *axes[3];
    const double *weights[3]; /* of the caller's own sums; absent: the widths */
    double mass;              /* of a particle */

    size_t size;
    double middle[3];
    BoltzMatrix powers[3]; /* the width that each point stands for, times the powers of its distance from the middle */
} BoltzGrid;

/* Copies the arrays of a grid that has its first five members, and sets the rest. */
BoltzStatus boltz_grid_complete(BoltzGrid *grid, BoltzArena *arena, BoltzError *error);

/* How many values lie before and after an axis, in the sense of spline.h. */
void boltz_grid_split(const BoltzGrid *grid, int axis, size_t *before, size_t *after);

/* Sets the centre, speed and amplitude in which f has density and temperature 1, as far as plain sums can tell. They
 * are not normal numbers if f has no mass or temperature. */
BoltzStatus boltz_grid_units(const BoltzGrid *grid, const double *f, BoltzState *units, BoltzError *error);

/* The grid in the units of a state, along the axes of a space. Where the last of those is radial, it has the distance
 * of every point across the first, so values keep their order. */
typedef struct {
    int points[3];
    const double *axes[3];
} BoltzGridView;

BoltzStatus boltz_grid_view(const BoltzGrid *grid, const BoltzState *units, int radial, BoltzArena *arena,
                            BoltzGridView *view, BoltzError *error);

/* The state at every point. */
BoltzStatus boltz_grid_field(const BoltzGrid *grid, const BoltzState *state, double *values, BoltzError *error);

/* Changes `q` by |f| times a quadratic, so that the caller's sums of each species' mass and of all their momentum are
 * zero, and that of all their energy is `heating`. The arrays hold the species in turn. */
void boltz_grids_conserve(const BoltzGrid *grids, int species, const double *f, double heating, double *q);

#endif
