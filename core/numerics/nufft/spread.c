/* The reference spreader: what the vector forms compute, in plain loops. */
#include "core/numerics/nufft/spread.h"

#include <math.h>

static double piece_value(const BoltzWindow *window, int piece, double x) {
    const int mirror = window->width - 1 - piece;
    const double *coefficients = window->pieces[piece < mirror ? piece : mirror].coefficients;
    double value = 0;
    for (int p = window->degree; p >= 0; p--)
        value = value * (piece < mirror ? x : -x) + coefficients[p];
    return value;
}

static void place_windows(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid) {
    for (int c = 0; c < cloud->coordinates; c++) {
        const double cells = cloud->angles[c] * (grid->resolution / M_PI);
        grid->mirrored[c] = 2 * cells > grid->resolution;
        const double folded = grid->mirrored[c] ? grid->resolution - cells : cells;
        const double start = folded + (grid->margin + (1 - window->width) / 2.0);
        grid->first[c] = (int)start;
        for (int i = 0; i < window->width; i++)
            grid->windows[c * window->width + i] =
                cloud->amplitudes[c] * piece_value(window, i, 1 - 2 * (start - grid->first[c]));
    }
}

static void spread_point(int width, const int *pick, const BoltzImages *weight, BoltzSpreadGrid *grid) {
    const int last = grid->dimension - 1, rows = last == 1 ? width : width * width;
    int offset[3] = {0};
    for (int row = 0; row < rows; row++, boltz_next_cell(last, width, offset)) {
        size_t place = 0;
        double height = 1;
        for (int a = 0; a < last; a++) {
            place = (place + grid->first[pick[a]] + offset[a]) * grid->side;
            height *= grid->windows[pick[a] * width + offset[a]];
        }
        BoltzImages *cells = grid->cells + place + grid->first[pick[last]];
        for (int i = 0; i < width; i++) {
            const double value = height * grid->windows[pick[last] * width + i];
            for (int image = 0; image < BOLTZ_IMAGES; image++)
                cells[i].of[image] += value * weight->of[image];
        }
    }
}

static void spread(const BoltzWindow *window, const BoltzCloud *cloud, BoltzSpreadGrid *grid) {
    place_windows(window, cloud, grid);
    for (int p = 0; p < cloud->points; p++) {
        int mirrors = 0;
        for (int a = 0; a < grid->dimension; a++)
            mirrors |= grid->mirrored[cloud->picks[p][a]] << a;
        BoltzImages weight = {{0}};
        for (int t = 0; t < cloud->terms; t++)
            for (int image = 0; image < BOLTZ_IMAGES; image++)
                weight.of[image ^ mirrors] += cloud->factors[t * cloud->points + p] * cloud->weights[t].of[image];
        spread_point(window->width, cloud->picks[p], &weight, grid);
    }
}

BoltzSpread *const boltz_spread_reference = spread;
