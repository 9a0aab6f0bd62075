/* The window that spreads a point over a few cells of the grid: an exponential B-spline.
 *
 * A window errs at a frequency by its response one sampling rate away. This one, w cells wide, is the convolution of w
 * boxes of one cell, each carrying a wave, so it makes no error at the w frequencies of those waves. They are the
 * Chebyshev points of the band of modes, which keeps the error small between them too. */
#ifndef BOLTZ_NUFFT_WINDOW_H
#define BOLTZ_NUFFT_WINDOW_H

#include "core/numerics/nufft/polynomial.h"

enum { BOLTZ_NARROWEST_WINDOW = 1, BOLTZ_WIDEST_WINDOW = 15 };

/* Cells of the grid for each mode. A finer grid needs narrower windows, but more memory and a longer transform. In
 * collisions at N = 32 (2D) and 12 (3D), coarser grids were slower by 7% or more, and finer ones gained under 10%. */
static inline int boltz_oversampling(int dimension) {
    return dimension == 2 ? 4 : 3;
}

/* Piece i is the window at i - (width - 1)/2 + x/2 cells from its centre, for x in [-1, 1], and has a degree of at most
 * `width`. Only the first half is kept, since piece width - 1 - i is piece i at -x. */
typedef struct {
    int width;
    BoltzPolynomial pieces[(BOLTZ_WIDEST_WINDOW + 1) / 2];
} BoltzWindow;

void boltz_window_fit(int dimension, int width, BoltzWindow *window);

/* Its Fourier transform at a frequency in radians per cell. */
double boltz_window_response(int dimension, int width, double frequency);

/* The largest error that spreading one point of unit weight leaves in any mode. */
double boltz_window_error(int dimension, int width);

/* The narrowest window whose error is within `tolerance`, or else the widest. */
int boltz_window_width(int dimension, double tolerance);

#endif
