/* Spreading weighted points, each with its eight images, on a grid over the angles [0, pi].
 *
 * A point past pi/2 on some axis is an image of one before it. So the grid stops at pi/2, plus a margin for the
 * window, and each cell holds eight sums: one per image. That keeps it in cache and fills every vector. */
#ifndef BOLTZ_NUFFT_SPREAD_H
#define BOLTZ_NUFFT_SPREAD_H

#include "core/numerics/nufft/images.h"
#include "core/numerics/nufft/window.h"

enum { BOLTZ_COORDINATE_BLOCK = 8, BOLTZ_MAX_TERMS = 4 };

/* Points that draw their coordinates from one short list, so that each window is evaluated once for several. */
typedef struct {
    int coordinates;          /* a multiple of BOLTZ_COORDINATE_BLOCK */
    const double *angles;     /* in [0, pi] */
    const double *amplitudes; /* a point's weight is multiplied by those of its coordinates */
    int points;
    const int (*picks)[3]; /* each point's coordinate on each axis */
    /* The images of point p weigh the sum over the terms t of factors[t * points + p] * weights[t]. */
    int terms;
    const double *factors;
    const BoltzImages *weights;
} BoltzCloud;

/* Cell j of an axis is centred at the angle (j - margin + 1/2) pi / resolution. */
typedef struct {
    int dimension, resolution, margin, side;
    BoltzImages *cells;
    /* Scratch for each coordinate of a cloud: its first cell, whether it is past pi/2, and its window. */
    int *first, *mirrored;
    double *windows;
} BoltzSpreadGrid;

typedef void BoltzSpread(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid);

extern BoltzSpread *const boltz_spread_reference, *const boltz_spread_avx2, *const boltz_spread_avx512;

#endif
