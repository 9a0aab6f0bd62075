/* Samples that are symmetric about the x axis, as a grid in 3D. */
#ifndef BOLTZ_INITIAL_GRID_REVOLVE_H
#define BOLTZ_INITIAL_GRID_REVOLVE_H

#include "core/base/arena.h"
#include "core/base/error.h"
#include "core/problem.h"

/* `grid` lives in `arena`. `added_error` is that of interpolating between the radii, in the data's units. */
BoltzStatus boltz_revolve_samples(const BoltzSamples *about_x, BoltzArena *arena, BoltzSamples *grid,
                                  double *added_error, BoltzError *error);

#endif
