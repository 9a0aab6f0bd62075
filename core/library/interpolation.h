/* From the samples of a cell to its coefficients, by splines that were chosen once, on a typical cell. */
#ifndef BOLTZ_LIBRARY_INTERPOLATION_H
#define BOLTZ_LIBRARY_INTERPOLATION_H

#include "core/initial/grid/axis.h"
#include "core/library/grid.h"

typedef struct {
    const BoltzGrid *grid;
    BoltzGrid sampled; /* where the samples are taken to be, since coordinates may have been printed with few digits */
    double origin[3];  /* of the splines' coordinates */
    BoltzGridAxis axes[3];
    BoltzRoundTrip trips[3];
} BoltzInterpolation;

/* For cells like `typical`, whose mean is `origin`. An error of `negligible`, in the units of f, does not count. */
BoltzStatus boltz_interpolation_create(const BoltzGrid *grid, const double *typical, const double *origin,
                                       double negligible, BoltzArena *arena, BoltzInterpolation *interpolation,
                                       BoltzError *error);

/* What the samples leave uncertain of f, between them and past the edge, in its units. */
BoltzStatus boltz_interpolation_doubt(const BoltzInterpolation *interpolation, const double *f, double *doubt,
                                      BoltzError *error);

/* Replaces samples by the coefficients of their splines. */
void boltz_interpolation_fit(const BoltzInterpolation *interpolation, double *values);

/* The nodes on which the axes of a space take a function, and the matrices from its values there to coefficients. */
typedef struct {
    const double *nodes[3];
    BoltzMatrix tests[3];
} BoltzProjector;

BoltzStatus boltz_projector_create(const BoltzSpace *space, BoltzArena *arena, BoltzProjector *projector,
                                   BoltzError *error);

/* Writes the coefficients of fitted splines, in the units of a state and the space of the projector. */
BoltzStatus boltz_interpolation_project(const BoltzInterpolation *interpolation, const double *fitted,
                                        const BoltzProjector *projector, const BoltzState *units, BoltzArena *scratch,
                                        double *coefficients, BoltzError *error);

#endif
