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
    double error;      /* of interpolation, or the noise, in the data's units */
    double peak_error; /* the same for Gaussians as narrow as the peaks, which sees what falls between the samples */
} BoltzGridAxis;

/* `values` is [before][points][after]. The coordinates are borrowed; the rest lives in `arena`. */
BoltzStatus boltz_grid_axis_choose(int points, const double *coordinates, size_t before, size_t after,
                                   const double *values, BoltzArena *arena, BoltzGridAxis *axis, BoltzError *error);

/* Sets `peak_error` from values[points][lines]. False if memory ran out. */
bool boltz_grid_axis_try_peaks(BoltzGridAxis *axis, int lines, const double *values, BoltzArena *scratch);

/* At any coordinate, inside or not. */
BoltzStencil boltz_grid_axis_stencil(const BoltzGridAxis *axis, double coordinate);

typedef struct {
    BoltzSpline spline;
    int count;
    BoltzStencil *stencils;
} BoltzTripLeg;

/* The trial of one axis as it was chosen, for other data: to the middles of the cells and back. */
typedef struct {
    BoltzTripLeg legs[2];
    double *doubts; /* of the stretch, in the cell before each point */
} BoltzRoundTrip;

BoltzStatus boltz_round_trip_create(const BoltzGridAxis *axis, BoltzArena *arena, BoltzRoundTrip *trip,
                                    BoltzError *error);

/* Sets `largest` to the `error` that the axis has on these values. */
BoltzStatus boltz_round_trip_error(const BoltzRoundTrip *trip, size_t before, size_t after, const double *values,
                                   double *largest, BoltzError *error);
/* Visits the nodes of a Gauss rule on every cell, cut into pieces no longer than `longest`. */
typedef void BoltzNodeVisitor(void *context, double at, double weight, const BoltzStencil *stencil);
BoltzStatus boltz_grid_axis_nodes(const BoltzGridAxis *axis, double longest, BoltzNodeVisitor *visit, void *context,
                                  BoltzError *error);

/* rows[BOLTZ_POWERS][points], zero on entry: the integrals of the coordinate's powers times each B-spline. */
BoltzStatus boltz_grid_axis_moments(const BoltzGridAxis *axis, double *rows, BoltzError *error);

#endif
