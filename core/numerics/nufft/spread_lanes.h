/* The spreader on vectors. Included by one file per instruction set, which defines BOLTZ_LANES and KEPT_IMAGES.
 * Windows are evaluated with coordinates as lanes; points are spread with images as lanes. A narrow window is added to
 * the grid at once. A wide one would be bound by stores, so its point waits in a bin for others on the same cells. */
#include "core/base/tensor.h"
#include "core/numerics/nufft/bin_lanes.h"
#include "core/numerics/nufft/select_lanes.h"

#include <math.h>

typedef int LaneIntegers __attribute__((vector_size(BOLTZ_LANES * sizeof(int)), aligned(sizeof(int)), may_alias));

/* Sets the keys of the coordinates from c on, in a cube of this side, and returns their offsets. */
UNROLLED Lanes locate(int dimension, int width, int side, const BoltzCloud *cloud, const BoltzSpreadGrid *grid,
                      size_t c) {
    const double resolution = grid->resolution;
    const Lanes cells = LANES_AT(cloud->angles + c) * (resolution * M_1_PI);
    const LaneMask mirrored = cells > resolution / 2;
    const Lanes start = LANES_SELECT(mirrored, resolution - cells, cells) + (grid->margin + (1 - width) / 2.0);
    const Lanes first = __builtin_convertvector(__builtin_convertvector(start, LaneIntegers), Lanes);
    double stride = BOLTZ_IMAGES;
    for (int a = dimension - 1; a >= 0; a--, stride *= side) {
        const Lanes key = first * stride + LANES_SELECT(mirrored, (1 << a) - (Lanes){0}, (Lanes){0});
        *(LaneIntegers *)(grid->keys + (size_t)a * cloud->coordinates + c) = __builtin_convertvector(key, LaneIntegers);
    }
    return 1 - 2 * (start - first);
}

UNROLLED unsigned key_of(int dimension, const BoltzCloud *cloud, const BoltzSpreadGrid *grid, int point) {
    unsigned key = 0;
    for (int a = 0; a < dimension; a++)
        key += (grid->keys + (size_t)a * cloud->coordinates)[cloud->picks[point][a]];
    return key;
}

/* For each set of mirrored axes, the weights as a point folded along them carries them. */
typedef BoltzImages FoldedWeights[BOLTZ_MAX_TERMS][BOLTZ_IMAGES];

UNROLLED void fold_weights(int dimension, int terms, const BoltzCloud *cloud, FoldedWeights folded) {
    const int sets = 1 << dimension;
    for (int t = 0; t < terms; t++) {
        const BoltzImages weights = cloud->weights[t];
#pragma GCC unroll 8
        for (int mirrors = 0; mirrors < sets; mirrors++)
            for (int v = 0; v < KEPT_IMAGES; v += BOLTZ_LANES) {
                Lanes moved;
                for (int lane = 0; lane < BOLTZ_LANES; lane++)
                    moved[lane] = weights.of[boltz_kept_image(dimension, KEPT_IMAGES, v + lane) ^ mirrors];
                LANES_AT(folded[t][mirrors].of + v) = moved;
            }
    }
}

UNROLLED void weigh_point(int terms, const BoltzCloud *cloud, FoldedWeights folded, int point, unsigned key,
                          double amplitude, Lanes *weight) {
    for (int v = 0; v < PER_CELL; v++)
        weight[v] = amplitude * cloud->factors[point] * LANES_AT(folded[0][key % BOLTZ_IMAGES].of + v * BOLTZ_LANES);
#pragma GCC unroll 1
    for (int t = 1; t < terms; t++)
        for (int v = 0; v < PER_CELL; v++)
            weight[v] += amplitude * cloud->factors[t * cloud->points + point] *
                         LANES_AT(folded[t][key % BOLTZ_IMAGES].of + v * BOLTZ_LANES);
}

/* One load, one multiply-add and one store for each vector of each cell. Window values lie `stride` apart. */
UNROLLED void add_square(int width, size_t side, size_t stride, const Lanes *weight, double height, const double *down,
                         const double *across, Cell *cells) {
    double row[BOLTZ_WIDEST_WINDOW];
    for (int i = 0; i < width; i++)
        row[i] = across[i * stride];
    for (int j = 0; j < width; j++, cells += side) {
        Lanes scaled[PER_CELL];
        for (int v = 0; v < PER_CELL; v++)
            scaled[v] = weight[v] * (height * down[j * stride]);
        for (int i = 0; i < width; i++)
            for (int v = 0; v < PER_CELL; v++)
                LANES_AT(cells[i].of + v * BOLTZ_LANES) += scaled[v] * row[i];
    }
}

UNROLLED void add_points(int dimension, int width, int terms, const BoltzWindow *window, const BoltzCloud *cloud,
                         const BoltzSpreadGrid *grid, FoldedWeights folded) {
    const size_t side = grid->side, count = cloud->coordinates;
    for (size_t c = 0; c < count; c += BOLTZ_LANES)
        window_values(window, width, locate(dimension, width, grid->side, cloud, grid, c),
                      LANES_AT(cloud->amplitudes + c), count, grid->windows + c);
    /* A key takes two loads in a row, and everything else waits for it, so it is fetched one point ahead. */
    unsigned next_key = key_of(dimension, cloud, grid, 0);
    for (int p = 0; p < cloud->points; p++) {
        const int *pick = cloud->picks[p];
        const unsigned key = next_key;
        next_key = key_of(dimension, cloud, grid, p + 1 < cloud->points ? p + 1 : p);
        const double *down = grid->windows + pick[dimension - 2], *across = grid->windows + pick[dimension - 1];
        Lanes weight[PER_CELL];
        weigh_point(terms, cloud, folded, p, key, 1, weight);
        Cell *cells = (Cell *)grid->cells + key / BOLTZ_IMAGES;
        for (int k = 0; k < (dimension == 3 ? width : 1); k++, cells += side * side)
            add_square(width, side, count, weight, dimension == 3 ? grid->windows[k * count + pick[0]] : 1, down,
                       across, cells);
    }
}

UNROLLED void bin_points(int dimension, int terms, const BoltzWindow *window, const BoltzCloud *cloud,
                         const BoltzSpreadGrid *grid, const BoltzSpreadGrid *original, FoldedWeights folded) {
    const int width = window->width;
    for (int c = 0; c < cloud->coordinates; c += BOLTZ_LANES)
        LANES_AT(grid->windows + c) = locate(dimension, width, grid->bin_side, cloud, grid, c);
    for (int p = 0; p < cloud->points; p++) {
        const unsigned key = key_of(dimension, cloud, grid, p), place = key / BOLTZ_IMAGES;
        double amplitude = 1, offsets[3];
        for (int a = 0; a < dimension; a++) {
            amplitude *= cloud->amplitudes[cloud->picks[p][a]];
            offsets[a] = grid->windows[cloud->picks[p][a]];
        }
        Lanes weight[PER_CELL];
        weigh_point(terms, cloud, folded, p, key, amplitude, weight);
        BoltzBin *bin = grid->bins + place;
        const int slot = grid->waiting[place]++;
        for (int a = 0; a < dimension; a++)
            bin->offsets[a][slot] = offsets[a];
        for (int v = 0; v < PER_CELL; v++)
            LANES_AT(bin->weights[slot].of + v * BOLTZ_LANES) = weight[v];
        if (slot == BOLTZ_BIN_POINTS - 1)
            empty_bin(window, original, place);
    }
}

/* Each narrow width gets loops of its own, with their lengths known to the compiler. */
#define ADD_POINTS(narrow)                                                                                             \
    if (!boltz_is_binned(dimension, narrow) && width == (narrow))                                                      \
    add_points(dimension, narrow, terms, window, &cloud, &grid, folded)

/* It works on copies of the cloud and the grid, so that the compiler knows that no store changes them. */
UNROLLED void spread_cloud(int dimension, int terms, const BoltzWindow *window, const BoltzCloud cloud,
                           const BoltzSpreadGrid *original) {
    const BoltzSpreadGrid grid = *original;
    _Alignas(sizeof(BoltzImages)) FoldedWeights folded;
    fold_weights(dimension, terms, &cloud, folded);
    const int width = window->width;
    ADD_POINTS(1);
    ADD_POINTS(2);
    ADD_POINTS(3);
    ADD_POINTS(4);
    ADD_POINTS(5);
    _Static_assert(6 * 6 > BOLTZ_MOST_UNBINNED_CELLS, "every width that is not binned needs a line above");
    if (boltz_is_binned(dimension, width))
        bin_points(dimension, terms, window, &cloud, &grid, original, folded);
}

static void spread_lanes(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid) {
    if (grid->dimension == 3)
        spread_cloud(3, cloud->terms, window, *cloud, grid);
    else if (cloud->terms == 1)
        spread_cloud(2, 1, window, *cloud, grid);
    else
        spread_cloud(2, cloud->terms, window, *cloud, grid);
}

static void flush_lanes(const BoltzWindow *window, BoltzSpreadGrid *grid) {
    const unsigned bins =
        boltz_is_binned(grid->dimension, window->width) ? boltz_power(grid->bin_side, grid->dimension) : 0;
    for (unsigned bin = 0; bin < bins; bin++)
        if (grid->waiting[bin])
            empty_bin(window, grid, bin);
}
