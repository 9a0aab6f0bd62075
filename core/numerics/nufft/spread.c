/* The reference spreader: what the vector forms compute, in plain loops. */
#include "core/numerics/nufft/spread.h"

#include <math.h>

static double piece_value(const BoltzWindow *window, int piece, double x) {
    const int mirror = window->width - 1 - piece;
    const double *coefficients = window->pieces[piece < mirror ? piece : mirror].coefficients;
    double value = 0;
    for (int p = window->width; p >= 0; p--)
        value = value * (piece < mirror ? x : -x) + coefficients[p];
    return value;
}

static void place_windows(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid) {
    const int count = cloud->coordinates;
    for (int c = 0; c < count; c++) {
        const double cells = cloud->angles[c] * (grid->resolution * M_1_PI);
        const int mirrored = 2 * cells > grid->resolution;
        const double start = (mirrored ? grid->resolution - cells : cells) + (grid->margin + (1 - window->width) / 2.0);
        const int first = (int)start;
        for (int a = grid->dimension - 1, stride = BOLTZ_IMAGES; a >= 0; stride *= a-- ? grid->side : 1)
            grid->keys[a * count + c] = first * stride + (mirrored << a);
        for (int i = 0; i < window->width; i++)
            grid->windows[i * count + c] = cloud->amplitudes[c] * piece_value(window, i, 1 - 2 * (start - first));
    }
}

/* `cells` is the first cell under the point's window. */
static void spread_point(int width, int count, const int *pick, const BoltzImages *weight, const BoltzSpreadGrid *grid,
                         double *cells) {
    const int last = grid->dimension - 1, rows = last == 1 ? width : width * width;
    int offset[3] = {0};
    for (int row = 0; row < rows; row++, boltz_next_cell(last, width, offset)) {
        size_t place = 0;
        double height = 1;
        for (int a = 0; a < last; a++) {
            place = (place + offset[a]) * grid->side;
            height *= grid->windows[offset[a] * count + pick[a]];
        }
        for (int i = 0; i < width; i++) {
            const double value = height * grid->windows[i * count + pick[last]];
            for (int sum = 0; sum < grid->images; sum++)
                cells[(place + i) * grid->images + sum] += value * weight->of[sum];
        }
    }
}

static void spread(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid) {
    place_windows(window, cloud, grid);
    for (int p = 0; p < cloud->points; p++) {
        int key = 0;
        for (int a = 0; a < grid->dimension; a++)
            key += grid->keys[a * cloud->coordinates + cloud->picks[p][a]];
        const int mirrors = key % BOLTZ_IMAGES;
        BoltzImages weight = {{0}};
        for (int t = 0; t < cloud->terms; t++)
            for (int sum = 0; sum < grid->images; sum++)
                weight.of[sum] += cloud->factors[t * cloud->points + p] *
                                  cloud->weights[t].of[boltz_kept_image(grid->dimension, grid->images, sum) ^ mirrors];
        spread_point(window->width, cloud->coordinates, cloud->picks[p], &weight, grid,
                     grid->cells + (size_t)(key / BOLTZ_IMAGES) * grid->images);
    }
}

const BoltzSpreader boltz_spreader_reference = {.spread = spread};
