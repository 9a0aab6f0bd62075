/* The non-uniform cosine transform of type 1, in 2D and 3D: for every k in 0..modes along each axis,
 *     sums[k] = sum over points z and their images of weight * cos(k_0 z_0) cos(k_1 z_1) ...
 * Points are spread on a fine grid with a window. A matrix along each axis then takes the grid's cosine transform and
 * divides by the window's own, which undoes the blur. Only a few modes of a small grid are wanted, so that is quicker
 * than an FFT. A plan holds every window up to some width, so light points can take narrow ones. */
#ifndef BOLTZ_NUFFT_TRANSFORM_H
#define BOLTZ_NUFFT_TRANSFORM_H

#include "core/base/error.h"
#include "core/base/instructions.h"
#include "core/numerics/nufft/spread.h"

typedef struct BoltzNufft BoltzNufft;

typedef struct {
    int dimension, modes;
    int widest;      /* window */
    int coordinates; /* the most in one cloud */
    int workers;     /* each has its own grid for each width, and they may run at once */
    BoltzInstructions instructions;
} BoltzNufftShape;

/* Cells on one worker's grids, and the bytes of a whole plan. */
double boltz_nufft_cells(const BoltzNufftShape *shape);
double boltz_nufft_memory(const BoltzNufftShape *shape);

BoltzStatus boltz_nufft_create(const BoltzNufftShape *shape, BoltzNufft **nufft, BoltzError *error);
void boltz_nufft_destroy(BoltzNufft *nufft);

/* While the grids are empty: says whether the weights to come are unchanged by mirroring every axis at once. If so,
 * only half of their images are spread. A new plan takes any weights. */
void boltz_nufft_set_even(BoltzNufft *nufft, bool even);

void boltz_nufft_spread(BoltzNufft *nufft, int worker, int width, const BoltzCloud *cloud);

/* Ends a worker's spreading with this width. It must come before the worker takes another width, or anyone finishes. */
void boltz_nufft_flush(BoltzNufft *nufft, int worker, int width);

/* Adds to `sums` the transform of what all workers have spread with this width, and empties those grids. Once
 * spreading is over, the workers may finish different widths at once. */
void boltz_nufft_finish(BoltzNufft *nufft, int worker, int width, double *sums);

#endif
