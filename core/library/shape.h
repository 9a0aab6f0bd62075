/* What a quick look at the samples of a cell tells of the resolution that it needs. */
#ifndef BOLTZ_LIBRARY_SHAPE_H
#define BOLTZ_LIBRARY_SHAPE_H

#include "core/collision/speeds.h"
#include "core/library/grid.h"

/* In thermal units. Cells with the same shape share their operators, so its lengths are rounded. */
typedef struct {
    int radial;   /* the axes after the first, if f may depend on the distance along them alone; else 0 */
    double reach; /* of the pairs that matter, in the sense of polar/rule.h */
    double width; /* of the sharpest peak */
} BoltzShape;

/* The kernel and the speeds are in the units too. */
BoltzStatus boltz_shape_measure(const BoltzGrid *grid, const double *f, const BoltzState *units,
                                const BoltzKernel *kernel, double accuracy, BoltzArena *scratch, BoltzShape *shape,
                                BoltzSpeeds *speeds, BoltzError *error);

/* The nearest power of 2^(1/steps). */
double boltz_round_to_steps(double value, int steps);

#endif
