#include "core/initial/grid/spline.h"

#include <gsl/gsl_interp.h>

/* The node that `index` is a mirror image of, and where that image lies. */
static int mirror(const BoltzSpline *spline, int index, double *knot) {
    const int last = spline->points - 1;
    double offset = 0, sign = 1;
    while (index < 0 || index > last) {
        const int end = index < 0 ? 0 : last;
        offset += 2 * sign * spline->nodes[end];
        sign = -sign;
        index = 2 * end - index;
    }
    *knot = offset + sign * spline->nodes[index];
    return index;
}

static int clamp(int value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

/* By de Boor's recurrence. Each B-spline belongs to the node at its middle. */
BoltzStencil boltz_spline_stencil(const BoltzSpline *spline, double at) {
    const int degree = spline->degree, cell = (int)gsl_interp_bsearch(spline->nodes, at, 0, spline->points - 1);
    double left[BOLTZ_MAX_SPLINE_DEGREE], right[BOLTZ_MAX_SPLINE_DEGREE], basis[BOLTZ_MAX_SPLINE_DEGREE + 1] = {1};
    for (int order = 0; order < degree; order++) {
        mirror(spline, cell - order, &left[order]);
        mirror(spline, cell + order + 1, &right[order]);
        double carried = 0;
        for (int i = 0; i <= order; i++) {
            const double share = basis[i] / (right[i] - left[order - i]);
            basis[i] = carried + (right[i] - at) * share;
            carried = (at - left[order - i]) * share;
        }
        basis[order + 1] = carried;
    }
    BoltzStencil stencil = {.count = clamp(degree + 1, 0, spline->points)};
    stencil.first = clamp(cell - degree / 2, 0, spline->points - stencil.count);
    for (int i = 0; i <= degree; i++) {
        double knot;
        stencil.weights[mirror(spline, cell - degree / 2 + i, &knot) - stencil.first] += basis[i];
    }
    return stencil;
}

static double *entry(const BoltzSpline *spline, int row, int column) {
    return spline->factors + (size_t)row * spline->degree + (column - row + spline->degree / 2);
}

static int band_start(const BoltzSpline *spline, int row) {
    return clamp(row - spline->degree / 2, 0, row);
}

static int band_end(const BoltzSpline *spline, int row) {
    return clamp(row + spline->degree / 2 + 1, row, spline->points);
}

/* The matrix is totally positive, so elimination needs no pivoting. */
bool boltz_spline_init(BoltzSpline *spline, int points, const double *nodes, int degree, BoltzArena *arena) {
    *spline = (BoltzSpline){points, degree, nodes, boltz_arena_doubles(arena, (size_t)points * degree)};
    if (!spline->factors)
        return false;
    for (int row = 0; row < points; row++) {
        const BoltzStencil stencil = boltz_spline_stencil(spline, nodes[row]);
        for (int column = band_start(spline, row); column < band_end(spline, row); column++)
            *entry(spline, row, column) = stencil.weights[column - stencil.first];
        for (int pivot = band_start(spline, row); pivot < row; pivot++) {
            const double factor = *entry(spline, row, pivot) /= *entry(spline, pivot, pivot);
            for (int column = pivot + 1; column < band_end(spline, pivot); column++)
                *entry(spline, row, column) -= factor * *entry(spline, pivot, column);
        }
    }
    return true;
}

/* out = scale (out + sign * the weighted sum of `count` rows). */
static inline void combine(const double *weights, int count, const double *restrict rows, size_t after, double sign,
                           double scale, double *restrict out) {
    if (after == 1) {
        double sum = 0;
        for (int row = 0; row < count; row++)
            sum += weights[row] * rows[row];
        *out = scale * (*out + sign * sum);
        return;
    }
    for (int row = 0; row < count; row++, rows += after)
        for (size_t i = 0; i < after; i++)
            out[i] += sign * weights[row] * rows[i];
    for (size_t i = 0; i < after && scale != 1; i++)
        out[i] *= scale;
}

void boltz_spline_fit(const BoltzSpline *spline, size_t before, size_t after, double *values) {
    for (size_t slab = 0; slab < before; slab++, values += spline->points * after) {
        for (int row = 1; row < spline->points; row++) {
            const int start = band_start(spline, row);
            combine(entry(spline, row, start), row - start, values + start * after, after, -1, 1, values + row * after);
        }
        for (int row = spline->points - 1; row >= 0; row--)
            combine(entry(spline, row, row + 1), band_end(spline, row) - row - 1, values + (row + 1) * after, after, -1,
                    1 / *entry(spline, row, row), values + row * after);
    }
}

void boltz_apply_stencils(const BoltzStencil *stencils, int count, int points, size_t before, size_t after,
                          const double *coefficients, double *values) {
    for (size_t slab = 0; slab < before; slab++, coefficients += points * after)
        for (const BoltzStencil *stencil = stencils; stencil < stencils + count; stencil++, values += after) {
            for (size_t i = 0; i < after; i++)
                values[i] = 0;
            combine(stencil->weights, stencil->count, coefficients + stencil->first * after, after, 1, 1, values);
        }
}
