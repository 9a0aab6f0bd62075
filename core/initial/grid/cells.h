/* Averages over cells, as a histogram holds them. */
#ifndef BOLTZ_INITIAL_GRID_CELLS_H
#define BOLTZ_INITIAL_GRID_CELLS_H

#include "core/base/arena.h"
#include "core/base/error.h"
#include "core/problem.h"

/* Values at points of the f that has these averages, and is zero outside the cells. `points` lives in `arena`, and has
 * a few more on each side. `mass` is that of the cells, and `added_error` that of the values, in the data's units. */
BoltzStatus boltz_cells_to_points(const BoltzSamples *cells, int dimension, BoltzArena *arena, BoltzSamples *points,
                                  double *mass, double *added_error, BoltzError *error);

#endif
