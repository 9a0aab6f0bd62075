/* Spreading weighted points, each with its eight images, on a grid over the angles [0, pi].
 *
 * A point past pi/2 on some axis is an image of one before it. So the grid stops at pi/2, plus a margin for the
 * window, and each cell holds eight sums: one per image. That keeps it in cache and fills every vector. */
#ifndef BOLTZ_NUFFT_SPREAD_H
#define BOLTZ_NUFFT_SPREAD_H

#include "core/numerics/nufft/images.h"
#include "core/numerics/nufft/window.h"

#include <stdbool.h>

enum { BOLTZ_COORDINATE_BLOCK = 8, BOLTZ_MAX_TERMS = 4 };

/* Points that draw their coordinates from one short list, so that each window is evaluated once for several. */
typedef struct {
    int coordinates;          /* a multiple of BOLTZ_COORDINATE_BLOCK */
    const double *angles;     /* in [0, pi] */
    const double *amplitudes; /* a point's weight is multiplied by those of its coordinates */
    int points;               /* at least one */
    const int (*picks)[3];    /* each point's coordinate on each axis */
    /* The images of point p weigh the sum over the terms t of factors[t * points + p] * weights[t]. */
    int terms;
    const double *factors;
    const BoltzImages *weights;
} BoltzCloud;

/* In timings of collisions, sorting a point into a bin paid once its window covered more cells than this, and bins of 8
 * or 32 points were no faster. */
enum { BOLTZ_MOST_UNBINNED_CELLS = 27, BOLTZ_BIN_POINTS = 16 };

static inline bool boltz_is_binned(int dimension, int width) {
    return width * width * (dimension == 3 ? width : 1) > BOLTZ_MOST_UNBINNED_CELLS;
}

/* Points that wait to be spread, all with the same first cell. An offset is the x of a window's pieces. */
typedef struct {
    BoltzImages weights[BOLTZ_BIN_POINTS];
    double offsets[3][BOLTZ_BIN_POINTS];
} BoltzBin;

/* If the weights are even, which is to say unchanged by mirroring every axis at once, a grid keeps only the images that
 * do not mirror the last axis. */
enum { BOLTZ_EVEN_IMAGES = BOLTZ_IMAGES / 2 };

/* The image that a cell's sum stands for, if it keeps this many. In 2D the last two of four swap the axes. */
static inline int boltz_kept_image(int dimension, int images, int sum) {
    return images == BOLTZ_EVEN_IMAGES && dimension == 2 && sum >= 2 ? BOLTZ_SWAPPED_IMAGE + sum - 2 : sum;
}

/* Cell j of an axis is centred at the angle (j - margin + 1/2) pi / resolution. */
typedef struct {
    int dimension, resolution, margin, side;
    int images;    /* kept in each cell */
    double *cells; /* [cell][image] */
    /* Scratch. keys[a][c] is what coordinate c adds to a point's key when picked for axis a. A key is the place of
     * the window's first cell times BOLTZ_IMAGES, plus the axes on which the point is past pi/2, as an image's bits.
     * windows[i][c] is the coordinate's amplitude times its window in cell i. For a bin, windows[0][c] is its offset.
     */
    int *keys;
    double *windows;
    /* A bin for each first cell that a window can have, and how many points wait in it. */
    int bin_side;
    BoltzBin *bins;
    int *waiting;
} BoltzSpreadGrid;

typedef struct {
    /* May leave points in the bins, until `flush` puts them on the grid. One that uses no bins has no `flush`. */
    void (*spread)(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid);
    void (*flush)(const BoltzWindow *window, BoltzSpreadGrid *grid);
} BoltzSpreader;

extern const BoltzSpreader boltz_spreader_reference, boltz_spreader_avx2, boltz_spreader_avx512;

/* The vector forms above keep every image, and this one half of them. The reference does either. */
extern const BoltzSpreader boltz_spreader_even_avx2;

#endif
