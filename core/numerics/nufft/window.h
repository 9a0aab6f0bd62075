/* The "exponential of semicircle" window of Barnett, Magland and af Klinteberg (2019), for a grid twice as fine as
 * the modes need. Each cell of width buys about one digit. */
#ifndef BOLTZ_NUFFT_WINDOW_H
#define BOLTZ_NUFFT_WINDOW_H

#include "core/numerics/nufft/polynomial.h"

enum { BOLTZ_NARROWEST_WINDOW = 2, BOLTZ_WIDEST_WINDOW = 16 };

/* Piece i is the window at i - (width - 1)/2 + x/2 cells from its centre, for x in [-1, 1]. Only the first half is
 * kept, since piece width - 1 - i is piece i at -x. */
typedef struct {
    int width, degree;
    BoltzPolynomial pieces[BOLTZ_WIDEST_WINDOW / 2];
} BoltzWindow;

void boltz_window_fit(int width, BoltzWindow *window);

/* The window at this many cells from its centre. */
double boltz_window_value(int width, double cells);

/* Its Fourier transform at `count` frequencies 0, step, 2 step, ..., in radians per cell. */
void boltz_window_response(int width, int count, double step, double *response);

/* The largest error that spreading one point of unit weight leaves in any mode. */
double boltz_window_error(int dimension, int width);

/* The narrowest window whose error is within `tolerance`, or else the widest. */
int boltz_window_width(int dimension, double tolerance);

#endif
