#include "core/numerics/nufft/window.h"

#include <math.h>

/* For each width, the steepness per cell that a scan found best, and the error on one axis with it. */
static const struct {
    double steepness, error;
} shapes[BOLTZ_WIDEST_WINDOW + 1] = {
    [2] = {1.96, 0.12},     [3] = {2.06, 1.2e-2},   [4] = {2.18, 1.6e-3},   [5] = {2.26, 1.9e-4},
    [6] = {2.28, 2.5e-5},   [7] = {2.30, 3.1e-6},   [8] = {2.32, 4.2e-7},   [9] = {2.32, 5.0e-8},
    [10] = {2.26, 5.2e-9},  [11] = {2.28, 5.5e-10}, [12] = {2.28, 8.3e-11}, [13] = {2.34, 6.0e-12},
    [14] = {2.34, 6.0e-13}, [15] = {2.34, 7.5e-14}, [16] = {2.32, 1.0e-14}};

static long double semicircle(int width, long double cells) {
    const long double x = 2 * cells / width, square = fminl(x * x, 1);
    return expl(-shapes[width].steepness * width * square / (1 + sqrtl(1 - square)));
}

double boltz_window_value(int width, double cells) {
    return (double)semicircle(width, cells);
}

typedef struct {
    int width, index;
} Piece;

static long double piece_value(long double x, const void *context) {
    const Piece *piece = context;
    return semicircle(piece->width, piece->index + (x + 1 - piece->width) / 2);
}

void boltz_window_fit(int width, BoltzWindow *window) {
    *window = (BoltzWindow){.width = width};
    for (int i = 0; 2 * i < width; i++) {
        window->pieces[i] = boltz_polynomial_fit(piece_value, &(Piece){width, i}, boltz_window_error(1, width) / 50);
        if (window->pieces[i].degree > window->degree)
            window->degree = window->pieces[i].degree;
    }
}

/* The window is smooth and falls to its own error at the ends, so the midpoint rule is as good as any. */
void boltz_window_response(int width, int count, double step, double *response) {
    enum { NODES_PER_CELL = 4 };
    for (int k = 0; k < count; k++)
        response[k] = 0;
    for (int node = width * NODES_PER_CELL / 2 - 1; node >= 0; node--) {
        const double cells = (node + 0.5) / NODES_PER_CELL, value = boltz_window_value(width, cells);
        for (int k = 0; k < count; k++)
            response[k] += 2.0 / NODES_PER_CELL * value * cos(k * step * cells);
    }
}

double boltz_window_error(int dimension, int width) {
    return dimension * shapes[width].error;
}

int boltz_window_width(int dimension, double tolerance) {
    int width = BOLTZ_NARROWEST_WINDOW;
    while (width < BOLTZ_WIDEST_WINDOW && boltz_window_error(dimension, width) > tolerance)
        width++;
    return width;
}
