/* The loops of ring.h. Included by one file per instruction set, which defines BOLTZ_LANES, at most 4.
 *
 * The scratch holds the coordinates of all points: for each azimuth every distance from the axis, then every x ahead,
 * then every x behind. Each product's factor at those points follows, and last the two sides of the sum over pairs. */
#include "core/base/lanes.h"
#include "core/collision/polar/rings/ring.h"

#include <math.h>

/* out[j * stride + i] is factor j at point i. Four points go at once, since each waits on its own polynomial. */
static void interpolate(const BoltzFactorTable *table, int padded, int count, const double *points, size_t stride,
                        double *out) {
    const double per_width = 1 / table->width;
    for (int first = 0; first < count; first += BOLTZ_RING_BLOCK) {
        const double *rows[BOLTZ_RING_BLOCK];
        double local[BOLTZ_RING_BLOCK];
        for (int i = 0; i < BOLTZ_RING_BLOCK; i++) {
            const double place = (points[first + i] - table->start) * per_width;
            const int cell = place >= 0 && place < table->cells ? (int)place : table->cells;
            local[i] = 2 * (place - cell) - 1;
            rows[i] = table->values + (size_t)cell * table->powers * padded;
        }
        for (int j = 0; j < padded; j += BOLTZ_LANES) {
            Lanes sums[BOLTZ_RING_BLOCK] = {{0}};
            for (int at = (table->powers - 1) * padded + j; at >= 0; at -= padded)
                for (int i = 0; i < BOLTZ_RING_BLOCK; i++)
                    sums[i] = sums[i] * local[i] + LANES_AT(rows[i] + at);
            for (int lane = 0; lane < BOLTZ_LANES; lane++)
                for (int i = 0; i < BOLTZ_RING_BLOCK; i++)
                    out[(j + lane) * stride + first + i] = sums[i][lane];
        }
    }
}

static void sample(const BoltzProducts *f, const BoltzRingCentres *centres, double radius, const BoltzRing *ring,
                   double *scratch) {
    const int padded = boltz_ring_padded(f->count), around = ring->azimuths.count * centres->columns;
    const size_t stride = (size_t)around + 2 * (size_t)centres->rows;
    const double offset = radius * ring->across;
    double *points = scratch, *values = scratch + stride;
    for (int azimuth = 0; azimuth < ring->azimuths.count; azimuth++) {
        const double cosine = ring->azimuths.cosines[azimuth], aside = offset * offset * (1 - cosine * cosine);
        for (int i = 0; i < centres->columns; i++) {
            const double outwards = centres->across[i] + offset * cosine;
            *points++ = sqrt(outwards * outwards + aside);
        }
    }
    interpolate(&f->across, padded, around, scratch, stride, values);
    for (int i = 0; i < centres->rows; i++)
        if (centres->along) {
            points[i] = centres->along[i] + radius * ring->along;
            points[centres->rows + i] = centres->along[i] - radius * ring->along;
        } else {
            values[around + i] = values[around + centres->rows + i] = i == 0;
        }
    if (centres->along)
        interpolate(&f->along, padded, 2 * centres->rows, points, stride, values + around);
}

UNROLLED void add_tile(int vectors, int rows, int inner, int columns, const double *left, const double *right,
                       double *out) {
    Lanes sums[BOLTZ_RING_BLOCK][3];
    for (int r = 0; r < BOLTZ_RING_BLOCK; r++)
        for (int v = 0; v < vectors; v++)
            sums[r][v] = LANES_AT(out + r * columns + v * BOLTZ_LANES);
    for (int k = 0; k < inner; k++, left += rows, right += columns)
        for (int r = 0; r < BOLTZ_RING_BLOCK; r++)
            for (int v = 0; v < vectors; v++)
                sums[r][v] += left[r] * LANES_AT(right + v * BOLTZ_LANES);
    for (int r = 0; r < BOLTZ_RING_BLOCK; r++)
        for (int v = 0; v < vectors; v++)
            LANES_AT(out + r * columns + v * BOLTZ_LANES) = sums[r][v];
}

static void add_product(int rows, int inner, int columns, const double *left, const double *right, double *out) {
    for (int column = 0, vectors; column < columns; column += vectors * BOLTZ_LANES) {
        const int left_over = (columns - column) / BOLTZ_LANES;
        vectors = left_over == 4 ? 2 : left_over > 3 ? 3 : left_over;
        for (int row = 0; row < rows; row += BOLTZ_RING_BLOCK) {
            double *tile = out + (size_t)row * columns + column;
            if (vectors == 3)
                add_tile(3, rows, inner, columns, left + row, right + column, tile);
            else if (vectors == 2)
                add_tile(2, rows, inner, columns, left + row, right + column, tile);
            else
                add_tile(1, rows, inner, columns, left + row, right + column, tile);
        }
    }
}

/* The weighted sum over the ring of one factor ahead times each of `count` others behind, which are at the mirrored
 * azimuth. */
UNROLLED void correlate_tile(int count, int azimuths, int columns, size_t stride, const double *weights,
                             const double *ahead, const double *behind, double *out) {
    for (int i = 0; i < columns; i += BOLTZ_LANES) {
        Lanes sums[2][BOLTZ_RING_BLOCK] = {{{0}}};
        for (int near = 0, far = azimuths - 1; near < far; near++, far--) {
            const Lanes from_near = weights[near] * LANES_AT(ahead + near * columns + i);
            const Lanes from_far = weights[far] * LANES_AT(ahead + far * columns + i);
            for (int k = 0; k < count; k++) {
                sums[0][k] += from_near * LANES_AT(behind + k * stride + far * columns + i);
                sums[1][k] += from_far * LANES_AT(behind + k * stride + near * columns + i);
            }
        }
        for (int k = 0; k < count; k++)
            LANES_AT(out + k * columns + i) = sums[0][k] + sums[1][k];
    }
}

static void correlate(int count, int azimuths, int columns, size_t stride, const double *weights, const double *ahead,
                      const double *behind, double *out) {
    int k = 0;
    for (; k + BOLTZ_RING_BLOCK <= count; k += BOLTZ_RING_BLOCK)
        correlate_tile(BOLTZ_RING_BLOCK, azimuths, columns, stride, weights, ahead, behind + k * stride,
                       out + k * columns);
    for (; k < count; k++)
        correlate_tile(1, azimuths, columns, stride, weights, ahead, behind + k * stride, out + k * columns);
}

static double largest(const double *values, int count) {
    double most = 0;
#pragma omp simd reduction(max : most)
    for (int i = 0; i < count; i++)
        most = fabs(values[i]) > most ? fabs(values[i]) : most;
    return most;
}

/* Exchanging two products mirrors the azimuth, so each two are summed once, with the sign of the weights. */
static double add_pairs(const BoltzProducts *f, const BoltzRingCentres *centres, int azimuths, const double *weights,
                        bool odd, double least, double *scratch, double *shell) {
    const int rows = centres->rows, columns = centres->columns, around = azimuths * columns;
    const size_t stride = (size_t)around + 2 * (size_t)rows;
    const double *values = scratch + stride;
    double *along = scratch + (boltz_ring_padded(f->count) + 1) * stride,
           *across = along + (size_t)f->pair_count * rows;
    double bound = 0;
    size_t pairs = 0;
    for (int j = 0; j < f->count; j++) {
        correlate(f->partners[j] - j - odd, azimuths, columns, stride, weights, values + j * stride,
                  values + (j + odd) * stride, across + pairs * columns);
        for (int k = j + odd; k < f->partners[j]; k++, pairs++) {
            const double *one = values + j * stride, *other = values + k * stride, sign = k == j ? 0 : odd ? -1 : 1;
            double *restrict row = along + pairs * rows;
            for (int i = 0; i < rows; i++)
                row[i] = one[around + i] * other[around + rows + i] + sign * other[around + i] * one[around + rows + i];
            if (least >= 0)
                bound += largest(row, rows) * largest(across + pairs * columns, columns);
        }
    }
    if (bound < least)
        return 0;
    add_product(rows, (int)pairs, columns, along, across, shell);
    return bound;
}
