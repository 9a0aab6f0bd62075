/* Averages over cells, as a histogram holds them. */
#ifndef BOLTZ_INITIAL_GRID_CELLS_H
#define BOLTZ_INITIAL_GRID_CELLS_H

#include "core/base/arena.h"
#include "core/base/error.h"
#include "core/problem.h"

typedef struct {
    double mass, variances[3]; /* the second with Sheppard's correction, which is exact among even cells */
    double lowest;             /* the most negative average over the largest, or 0 */
    double error;              /* of the values at points, in the data's units */
} BoltzCellFacts;

/* Values at points of the f that has these averages, and is zero outside the cells. `points` lives in `arena`, and has
 * a few more on each side. */
BoltzStatus boltz_cells_to_points(const BoltzSamples *cells, int dimension, BoltzArena *arena, BoltzSamples *points,
                                  BoltzCellFacts *facts, BoltzError *error);

#endif
