/* Emptying a bin onto the grid. Its points all cover the same cells, so a cell's sum stays in a register while they
 * are added to it, and memory is touched once for the bin, not once for each point. Images are the lanes. */
#ifndef BOLTZ_NUFFT_BIN_LANES_H
#define BOLTZ_NUFFT_BIN_LANES_H

#include "core/numerics/nufft/spread.h"
#include "core/numerics/nufft/window_lanes.h"

typedef struct {
    double of[KEPT_IMAGES];
} Cell;

/* Twelve sums leave four of AVX2's sixteen registers for the factors. */
enum { PER_CELL = KEPT_IMAGES / BOLTZ_LANES, MOST_RUN = 12 / PER_CELL };

/* One axis's windows: [cell][point]. */
typedef double BinWindows[BOLTZ_WIDEST_WINDOW][BOLTZ_BIN_POINTS];

/* The hot loop, on a run of cells along the last axis. `heights` are the points' windows on the other axes. */
UNROLLED void add_run(int length, int points, const BoltzImages *weights, const double *heights,
                      double (*across)[BOLTZ_BIN_POINTS], Cell *cells) {
    Lanes sums[MOST_RUN][PER_CELL];
    for (int i = 0; i < length; i++)
        for (int v = 0; v < PER_CELL; v++)
            sums[i][v] = LANES_AT(cells[i].of + v * BOLTZ_LANES);
#pragma GCC unroll 1
    for (int p = 0; p < points; p++) {
        Lanes scaled[PER_CELL];
        for (int v = 0; v < PER_CELL; v++)
            scaled[v] = LANES_AT(weights[p].of + v * BOLTZ_LANES) * heights[p];
        for (int i = 0; i < length; i++)
            for (int v = 0; v < PER_CELL; v++)
                sums[i][v] += scaled[v] * across[i][p];
    }
    for (int i = 0; i < length; i++)
        for (int v = 0; v < PER_CELL; v++)
            LANES_AT(cells[i].of + v * BOLTZ_LANES) = sums[i][v];
}

/* A row is cut into runs of nearly equal length, since a short one would wait on the latency of its few sums. */
UNROLLED void add_row(int width, int points, const BoltzImages *weights, const double *heights, BinWindows across,
                      Cell *cells) {
    const int runs = (width + MOST_RUN - 1) / MOST_RUN;
#pragma GCC unroll 4
    for (int run = 0; run < runs; run++) {
        const int from = width * run / runs, to = width * (run + 1) / runs;
        add_run(to - from, points, weights, heights, across + from, cells + from);
    }
}

UNROLLED void add_bin(int width, const BoltzWindow *window, const BoltzSpreadGrid *grid, const BoltzBin *bin,
                      int points, Cell *cells) {
    const int last = grid->dimension - 1;
    const size_t side = grid->side;
    _Alignas(sizeof(BoltzImages)) BinWindows windows[3], products;
    for (int a = 0; a <= last; a++)
        for (int p = 0; p < points; p += BOLTZ_LANES)
            window_values(window, width, LANES_AT(bin->offsets[a] + p), 1 - (Lanes){0}, BOLTZ_BIN_POINTS,
                          windows[last - a][0] + p);
    for (int plane = 0; plane < (last == 2 ? width : 1); plane++, cells += side * side) {
        for (int j = 0; j < width && last == 2; j++)
            for (int p = 0; p < points; p += BOLTZ_LANES)
                LANES_AT(products[j] + p) = LANES_AT(windows[2][plane] + p) * LANES_AT(windows[1][j] + p);
#pragma GCC unroll 1
        for (int j = 0; j < width; j++)
            add_row(width, points, bin->weights, last == 2 ? products[j] : windows[1][j], windows[0], cells + j * side);
    }
}

/* Each width gets loops of its own, with their lengths known to the compiler. */
#define ADD_BIN(width)                                                                                                 \
    case width:                                                                                                        \
        add_bin(width, window, grid, grid->bins + bin, points, cells);                                                 \
        break;

static void empty_bin(const BoltzWindow *window, const BoltzSpreadGrid *grid, unsigned bin) {
    const unsigned row = bin / grid->bin_side, plane = row / grid->bin_side;
    Cell *cells =
        (Cell *)grid->cells + ((size_t)plane * grid->side + row % grid->bin_side) * grid->side + bin % grid->bin_side;
    const int points = grid->waiting[bin];
    grid->waiting[bin] = 0;
    switch (window->width) {
        ADD_BIN(4)
        ADD_BIN(5)
        ADD_BIN(6)
        ADD_BIN(7)
        ADD_BIN(8)
        ADD_BIN(9)
        ADD_BIN(10)
        ADD_BIN(11)
        ADD_BIN(12)
        ADD_BIN(13)
        ADD_BIN(14)
        ADD_BIN(15)
    }
}

#endif
