/* How to interpolate along one axis of a grid, chosen by trial on the data. */
#ifndef BOLTZ_INITIAL_GRID_AXIS_H
#define BOLTZ_INITIAL_GRID_AXIS_H

#include "core/base/error.h"
#include "core/initial/grid/spline.h"
#include "core/space/axis.h"

typedef struct {
    const double *coordinates;
    bool by_index; /* the spline runs over the index, not the coordinate */
    BoltzSpline spline;
    double error; /* of interpolation, or the noise, in the data's units */
} BoltzGridAxis;

/* `values` is [before][points][after]. The coordinates are borrowed; the rest lives in `arena`. */
BoltzStatus boltz_grid_axis_choose(int points, const double *coordinates, size_t before, size_t after,
                                   const double *values, BoltzArena *arena, BoltzGridAxis *axis, BoltzError *error);

/* At any coordinate, inside or not. */
BoltzStencil boltz_grid_axis_stencil(const BoltzGridAxis *axis, double coordinate);

/* rows[BOLTZ_POWERS][points], zero on entry: the integrals of the coordinate's powers times each B-spline. */
BoltzStatus boltz_grid_axis_moments(const BoltzGridAxis *axis, double *rows, BoltzError *error);

#endif
