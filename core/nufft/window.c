#include "core/nufft/window.h"

#include <math.h>

static double steepness(int width) {
    return width * (width == 2 ? 2.20 : width == 3 ? 2.26 : width == 4 ? 2.38 : 2.30);
}

static long double semicircle(int width, long double cells) {
    const long double x = 2 * cells / width, square = fminl(x * x, 1);
    return expl(-steepness(width) * square / (1 + sqrtl(1 - square)));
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
    return dimension * 15 * pow(10, -0.95 * width);
}

int boltz_window_width(int dimension, double tolerance) {
    int width = BOLTZ_NARROWEST_WINDOW;
    while (width < BOLTZ_WIDEST_WINDOW && boltz_window_error(dimension, width) > tolerance)
        width++;
    return width;
}
