/* A round trip cannot see what falls between the samples: the top of a peak, or its flank in a wide gap. But three
 * samples at a peak fix a Gaussian, and that can be interpolated on the same axis and compared with itself. */
#include "core/initial/grid/axis.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum { MOST_BELLS = 16 };

/* A sample beside a peak that is below this share of it says nothing of its width: it may be past a jump. */
static const double FAINTEST_NEIGHBOUR = 1e-9;
/* However it is sampled, a peak is not believed to rise more than this above its highest sample. */
static const double MOST_HIDDEN = 20;

typedef struct {
    double height, centre, variance;
} Bell;

static double bell_at(const Bell *bell, double x) {
    const double exponent = (x - bell->centre) * (x - bell->centre) / (2 * bell->variance);
    return exponent < 100 ? bell->height * exp(-exponent) : 0;
}

/* Through the samples before, at and after `x`. Its height is 0 unless the middle one is a peak. */
static Bell bell_through(const double *x, const double *y, ptrdiff_t stride) {
    const double before = y[-stride] / y[0], after = y[stride] / y[0];
    if (!(before > FAINTEST_NEIGHBOUR && after > FAINTEST_NEIGHBOUR && before < 1 && after <= 1))
        return (Bell){0};
    const double rise = -log(before) / (x[0] - x[-1]), fall = log(after) / (x[1] - x[0]);
    const double variance = (x[1] - x[-1]) / 2 / (rise - fall), centre = (x[-1] + x[0]) / 2 + rise * variance;
    const double hidden = exp((centre - x[0]) * (centre - x[0]) / (2 * variance));
    return (Bell){fabs(y[0]) * fmin(hidden, MOST_HIDDEN), centre, variance};
}

/* What the bell has left at the ends of the axis is no error of interpolation. */
static double bell_error(const BoltzGridAxis *axis, const Bell *bell, double *coefficients) {
    const int points = axis->spline.points;
    const double *x = axis->coordinates;
    for (int i = 0; i < points; i++)
        coefficients[i] = bell_at(bell, x[i]);
    const double ends = fmax(coefficients[0], coefficients[points - 1]);
    boltz_spline_fit(&axis->spline, 1, 1, coefficients);
    double error = 0;
    for (int i = 0; i + 1 < points; i++) {
        if (bell_at(bell, fmin(fmax(bell->centre, x[i]), x[i + 1])) <= ends)
            continue;
        for (int quarter = 0; quarter < 3; quarter++) {
            const double at = x[i] + (x[i + 1] - x[i]) * (quarter + 1) / 4;
            const BoltzStencil stencil = boltz_grid_axis_stencil(axis, at);
            double value;
            boltz_apply_stencils(&stencil, 1, points, 1, 1, coefficients, &value);
            error = fmax(error, fabs(value - bell_at(bell, at)) - ends);
        }
    }
    return error;
}

/* How poorly the wider cell beside a peak resolves it, as a logarithm, to rank the peaks by. */
static double suspicion(const Bell *bell, const double *x) {
    const double cell = fmax(x[0] - x[-1], x[1] - x[0]);
    return log(bell->height) - M_PI * M_PI / 2 * bell->variance / (cell * cell);
}

bool boltz_grid_axis_try_peaks(BoltzGridAxis *axis, int lines, const double *values, BoltzArena *scratch) {
    const size_t size = (size_t)axis->spline.points * lines;
    double *ranks = boltz_arena_doubles(scratch, size), *coefficients = boltz_arena_doubles(scratch, size / lines);
    if (scratch->failed)
        return false;
    for (size_t i = 0; i < size; i++) {
        const double *x = axis->coordinates + i / lines;
        const Bell bell = i >= (size_t)lines && i + lines < size ? bell_through(x, values + i, lines) : (Bell){0};
        ranks[i] = bell.height > 0 ? suspicion(&bell, x) : -INFINITY;
    }
    size_t worst[MOST_BELLS];
    const size_t count = size < MOST_BELLS ? size : MOST_BELLS;
    gsl_sort_largest_index(worst, count, ranks, 1, size);
    axis->peak_error = 0;
    for (size_t i = 0; i < count && isfinite(ranks[worst[i]]); i++) {
        const Bell bell = bell_through(axis->coordinates + worst[i] / lines, values + worst[i], lines);
        axis->peak_error = fmax(axis->peak_error, bell_error(axis, &bell, coefficients));
    }
    return true;
}
