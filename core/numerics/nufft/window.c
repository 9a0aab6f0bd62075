#include "core/numerics/nufft/window.h"

#include <math.h>

/* The frequency of one box's wave. Those of boxes j and width - 1 - j are opposite. */
static double wave(int dimension, int width, int box) {
    return M_PI / boltz_oversampling(dimension) * sin(M_PI * (width - 1 - 2 * box) / (2 * width));
}

/* Enough for the Taylor series below to reach rounding across half the widest window. */
enum { TAYLOR_TERMS = 22 };

/* With D the derivative, the product of D - i wave over the boxes takes the window to an impulse at each edge of a
 * cell. So the window is a sum of shifted copies of that operator's response to one impulse. */
typedef struct {
    int width, piece;
    long double impulses[BOLTZ_WIDEST_WINDOW + 1]; /* from the left edge on */
    long double taylor[TAYLOR_TERMS];              /* of the response: t^(width - 1) times a series in t^2 */
} Spline;

static Spline spline_for(int dimension, int width) {
    Spline spline = {.width = width, .impulses = {1, -(width % 2)}, .taylor = {1}};
    for (int box = 0; box < width / 2; box++) {
        const long double frequency = wave(dimension, width, box), twice_cosine = 2 * cosl(frequency);
        for (int edge = width; edge > 0; edge--)
            spline.impulses[edge] +=
                (edge > 1 ? spline.impulses[edge - 2] : 0) - twice_cosine * spline.impulses[edge - 1];
        for (int term = 1; term < TAYLOR_TERMS; term++)
            spline.taylor[term] -= frequency * frequency * spline.taylor[term - 1];
    }
    long double factorial = 1;
    for (int term = 0, power = 0; term < TAYLOR_TERMS; term++) {
        while (power < width - 1 + 2 * term)
            factorial *= ++power;
        spline.taylor[term] /= factorial;
    }
    return spline;
}

static long double piece_value(long double x, const void *context) {
    const Spline *spline = context;
    long double value = 0;
    for (int edge = 0; edge <= spline->piece; edge++) {
        const long double t = spline->piece - edge + (x + 1) / 2;
        long double response = 0;
        for (int term = TAYLOR_TERMS - 1; term >= 0; term--)
            response = response * t * t + spline->taylor[term];
        for (int power = 1; power < spline->width; power++)
            response *= t;
        value += spline->impulses[edge] * response;
    }
    return value;
}

void boltz_window_fit(int dimension, int width, BoltzWindow *window) {
    *window = (BoltzWindow){.width = width};
    for (Spline spline = spline_for(dimension, width); 2 * spline.piece < width; spline.piece++)
        window->pieces[spline.piece] = boltz_polynomial_of_degree(piece_value, &spline, width);
}

double boltz_window_response(int dimension, int width, double frequency) {
    double response = 1;
    for (int box = 0; box < width; box++) {
        const double half = (frequency - wave(dimension, width, box)) / 2;
        response *= half == 0 ? 1 : sin(half) / half;
    }
    return response;
}

/* The error is largest at the edge of the band, and comes mostly from the two nearest aliases. The others add most to
 * the box of one cell, where they bring the total to 1.56 times that. */
double boltz_window_error(int dimension, int width) {
    const double all_aliases = 1.6, edge = M_PI / boltz_oversampling(dimension);
    const double nearest = fabs(boltz_window_response(dimension, width, edge - 2 * M_PI)) +
                           fabs(boltz_window_response(dimension, width, edge + 2 * M_PI));
    return dimension * all_aliases * nearest / boltz_window_response(dimension, width, edge);
}

int boltz_window_width(int dimension, double tolerance) {
    int width = BOLTZ_NARROWEST_WINDOW;
    while (width < BOLTZ_WIDEST_WINDOW && boltz_window_error(dimension, width) > tolerance)
        width++;
    return width;
}
