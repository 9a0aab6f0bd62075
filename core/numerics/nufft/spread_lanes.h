/* The spreader on vectors. Included by one file per instruction set, which defines BOLTZ_LANES.
 * Windows are evaluated with coordinates as lanes; points are spread with images as lanes. */
#include "core/numerics/nufft/select_lanes.h"
#include "core/numerics/nufft/spread.h"

#include <math.h>

typedef int LaneIntegers __attribute__((vector_size(BOLTZ_LANES * sizeof(int)), aligned(sizeof(int)), may_alias));

enum { BLOCK = BOLTZ_COORDINATE_BLOCK, PER_BLOCK = BLOCK / BOLTZ_LANES, PER_CELL = BOLTZ_IMAGES / BOLTZ_LANES };

/* A coordinate's window values lie BLOCK apart, interleaved with those of the rest of its block. */
UNROLLED double *window_of(int width, double *windows, unsigned coordinate) {
    return windows + coordinate / BLOCK * BLOCK * width + coordinate % BLOCK;
}

static void place_windows(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid) {
    const int width = window->width, top = window->degree | 1, coordinates = cloud->coordinates;
    const double resolution = grid->resolution, shift = grid->margin + (1 - width) / 2.0;
    for (int block = 0; block < coordinates; block += BLOCK) {
        Lanes x[PER_BLOCK], square[PER_BLOCK], amplitude[PER_BLOCK];
        for (int v = 0, c = block; v < PER_BLOCK; v++, c += BOLTZ_LANES) {
            const Lanes cells = LANES_AT(cloud->angles + c) * (resolution / M_PI);
            const LaneMask mirrored = cells > resolution / 2;
            const Lanes start = LANES_SELECT(mirrored, resolution - cells, cells) + shift;
            const LaneIntegers first = __builtin_convertvector(start, LaneIntegers);
            *(LaneIntegers *)(grid->first + c) = first;
            *(LaneIntegers *)(grid->mirrored + c) = -__builtin_convertvector(mirrored, LaneIntegers);
            x[v] = 1 - 2 * (start - __builtin_convertvector(first, Lanes));
            square[v] = x[v] * x[v];
            amplitude[v] = LANES_AT(cloud->amplitudes + c);
        }
        /* The even and odd parts of a piece give its mirror piece too. */
        double *values = window_of(width, grid->windows, block);
        for (int i = 0; 2 * i < width; i++) {
            const double *coefficients = window->pieces[i].coefficients;
            Lanes even[PER_BLOCK], odd[PER_BLOCK];
            for (int v = 0; v < PER_BLOCK; v++) {
                even[v] = coefficients[top - 1] - (Lanes){0};
                odd[v] = coefficients[top] - (Lanes){0};
            }
            for (int p = top - 2; p > 0; p -= 2)
                for (int v = 0; v < PER_BLOCK; v++) {
                    even[v] = even[v] * square[v] + coefficients[p - 1];
                    odd[v] = odd[v] * square[v] + coefficients[p];
                }
            for (int v = 0; v < PER_BLOCK; v++) {
                LANES_AT(values + i * BLOCK + v * BOLTZ_LANES) = amplitude[v] * (even[v] + x[v] * odd[v]);
                LANES_AT(values + (width - 1 - i) * BLOCK + v * BOLTZ_LANES) = amplitude[v] * (even[v] - x[v] * odd[v]);
            }
        }
    }
}

/* For each set of mirrored axes, the weights as a point folded along them carries them. */
typedef BoltzImages FoldedWeights[BOLTZ_MAX_TERMS][BOLTZ_IMAGES];

static void fold_weights(const BoltzCloud *cloud, FoldedWeights folded) {
    for (int t = 0; t < cloud->terms; t++) {
        const BoltzImages weights = cloud->weights[t];
#pragma GCC unroll 8
        for (int mirrors = 0; mirrors < BOLTZ_IMAGES; mirrors++)
            for (int v = 0; v < BOLTZ_IMAGES; v += BOLTZ_LANES) {
                Lanes moved;
                for (int lane = 0; lane < BOLTZ_LANES; lane++)
                    moved[lane] = weights.of[(v + lane) ^ mirrors];
                LANES_AT(folded[t][mirrors].of + v) = moved;
            }
    }
}

/* The hot loop: one load, one multiply-add and one store for each vector of each cell. */
UNROLLED void spread_square(int width, size_t side, const Lanes *weight, double height, const double *down,
                            const double *across, BoltzImages *cells) {
    double row[BOLTZ_WIDEST_WINDOW];
    for (int i = 0; i < width; i++)
        row[i] = across[i * BLOCK];
    for (int j = 0; j < width; j++, cells += side) {
        Lanes scaled[PER_CELL];
        for (int v = 0; v < PER_CELL; v++)
            scaled[v] = weight[v] * (height * down[j * BLOCK]);
#pragma GCC unroll 16
        for (int i = 0; i < width; i++)
            for (int v = 0; v < PER_CELL; v++)
                LANES_AT(cells[i].of + v * BOLTZ_LANES) += scaled[v] * row[i];
    }
}

UNROLLED void spread_points(int dimension, int width, const BoltzCloud cloud, const BoltzSpreadGrid grid,
                            FoldedWeights folded) {
    const size_t side = grid.side;
    for (int p = 0; p < cloud.points; p++) {
        const double *windows[3];
        size_t place = 0;
        int mirrors = 0;
        for (int a = 0; a < dimension; a++) {
            const int c = cloud.picks[p][a];
            windows[a] = window_of(width, grid.windows, c);
            place = place * side + grid.first[c];
            mirrors += grid.mirrored[c] << a;
        }
        Lanes weight[PER_CELL];
        for (int v = 0; v < PER_CELL; v++)
            weight[v] = cloud.factors[p] * LANES_AT(folded[0][mirrors].of + v * BOLTZ_LANES);
#pragma GCC unroll 1
        for (int t = 1; t < cloud.terms; t++)
            for (int v = 0; v < PER_CELL; v++)
                weight[v] += cloud.factors[t * cloud.points + p] * LANES_AT(folded[t][mirrors].of + v * BOLTZ_LANES);
        if (dimension == 2) {
            spread_square(width, side, weight, 1, windows[0], windows[1], grid.cells + place);
            continue;
        }
#pragma GCC unroll 1
        for (int k = 0; k < width; k++, place += side * side)
            spread_square(width, side, weight, windows[0][k * BLOCK], windows[1], windows[2], grid.cells + place);
    }
}

/* Each width gets loops of its own, with their lengths known to the compiler. */
#define SPREAD_WIDTH(width)                                                                                            \
    case width:                                                                                                        \
        if (grid->dimension == 2)                                                                                      \
            spread_points(2, width, *cloud, *grid, folded);                                                            \
        else                                                                                                           \
            spread_points(3, width, *cloud, *grid, folded);                                                            \
        break;

static void spread_lanes(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid) {
    _Alignas(sizeof(BoltzImages)) FoldedWeights folded;
    fold_weights(cloud, folded);
    place_windows(window, cloud, grid);
    switch (window->width) {
        SPREAD_WIDTH(2)
        SPREAD_WIDTH(3)
        SPREAD_WIDTH(4)
        SPREAD_WIDTH(5)
        SPREAD_WIDTH(6)
        SPREAD_WIDTH(7)
        SPREAD_WIDTH(8)
        SPREAD_WIDTH(9)
        SPREAD_WIDTH(10)
        SPREAD_WIDTH(11)
        SPREAD_WIDTH(12)
        SPREAD_WIDTH(13)
        SPREAD_WIDTH(14)
        SPREAD_WIDTH(15)
        SPREAD_WIDTH(16)
    }
}
