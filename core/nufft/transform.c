#include "core/nufft/transform.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    BoltzSpreadGrid grid;
    double *unfolded; /* the whole of [0, pi] on each axis, one number per cell */
} Worker;

struct BoltzNufft {
    BoltzNufftShape shape;
    BoltzArena arena;
    BoltzSpread *spread;
    BoltzWindow windows[BOLTZ_WIDEST_WINDOW + 1]; /* by width */
    double *corrections[BOLTZ_WIDEST_WINDOW + 1]; /* by width, then by mode */
    Worker *workers;
    fftw_plan transform;
};

/* At least twice the modes, room for a window, and a size that FFTW likes. */
static int resolution_for(const BoltzNufftShape *shape) {
    for (int size = (int)fmax(2 * shape->modes, shape->widest + shape->widest % 2);; size += 2) {
        int rest = size;
        for (int factor = 2; factor <= 7; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return size;
    }
}

static BoltzSpreadGrid grid_for(const BoltzNufftShape *shape) {
    const int resolution = resolution_for(shape), margin = (shape->widest + 1) / 2;
    /* With an odd side, the rows under a window do not compete for the same cache sets. */
    return (BoltzSpreadGrid){.dimension = shape->dimension,
                             .resolution = resolution,
                             .margin = margin,
                             .side = (resolution / 2 + 2 * margin) | 1};
}

double boltz_nufft_cells(const BoltzNufftShape *shape) {
    return pow(grid_for(shape).side, shape->dimension);
}

double boltz_nufft_memory(const BoltzNufftShape *shape) {
    const double doubles = BOLTZ_IMAGES * boltz_nufft_cells(shape) + pow(resolution_for(shape), shape->dimension) +
                           shape->coordinates * (shape->widest + 1.0);
    return sizeof(BoltzNufft) + shape->workers * doubles * sizeof(double);
}

static void allocate(BoltzNufft *nufft) {
    const BoltzNufftShape *shape = &nufft->shape;
    BoltzArena *arena = &nufft->arena;
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++)
        nufft->corrections[width] = boltz_arena_doubles(arena, shape->modes + 1);
    nufft->workers = boltz_arena_alloc(arena, shape->workers, sizeof(Worker));
    for (int w = 0; w < shape->workers && !arena->failed; w++) {
        BoltzSpreadGrid grid = grid_for(shape);
        grid.cells = boltz_arena_alloc(arena, boltz_power(grid.side, grid.dimension), sizeof(BoltzImages));
        grid.first = boltz_arena_alloc(arena, shape->coordinates, sizeof(int));
        grid.mirrored = boltz_arena_alloc(arena, shape->coordinates, sizeof(int));
        grid.windows = boltz_arena_doubles(arena, (size_t)shape->coordinates * shape->widest);
        nufft->workers[w] = (Worker){grid, boltz_arena_doubles(arena, boltz_power(grid.resolution, grid.dimension))};
    }
}

static bool prepare(BoltzNufft *nufft) {
    const BoltzNufftShape *shape = &nufft->shape;
    const int resolution = resolution_for(shape);
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++) {
        double *correction = nufft->corrections[width];
        boltz_window_fit(width, &nufft->windows[width]);
        boltz_window_response(width, shape->modes + 1, M_PI / resolution, correction);
        for (int k = 0; k <= shape->modes; k++)
            correction[k] = 0.5 / correction[k]; /* FFTW's DCT doubles each sum */
    }
    const int sizes[3] = {resolution, resolution, resolution};
    const fftw_r2r_kind kinds[3] = {FFTW_REDFT10, FFTW_REDFT10, FFTW_REDFT10};
    double *values = nufft->workers[0].unfolded;
    fftw_make_planner_thread_safe();
    nufft->transform = fftw_plan_r2r(shape->dimension, sizes, values, values, kinds, FFTW_ESTIMATE);
    return nufft->transform != NULL;
}

BoltzStatus boltz_nufft_create(const BoltzNufftShape *shape, BoltzNufft **nufft, BoltzError *error) {
    BoltzSpread *const spreaders[] = {boltz_spread_reference, boltz_spread_avx2, boltz_spread_avx512};
    BoltzNufft *made = calloc(1, sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    made->shape = *shape;
    made->spread = spreaders[shape->instructions];
    allocate(made);
    if (made->arena.failed || !prepare(made)) {
        boltz_nufft_destroy(made);
        return BOLTZ_FAIL_MEMORY(error);
    }
    *nufft = made;
    return BOLTZ_OK;
}

void boltz_nufft_destroy(BoltzNufft *nufft) {
    if (!nufft)
        return;
    if (nufft->transform)
        fftw_destroy_plan(nufft->transform);
    boltz_arena_release(&nufft->arena);
    free(nufft);
}

void boltz_nufft_spread(BoltzNufft *nufft, int worker, int width, const BoltzCloud *cloud) {
    nufft->spread(&nufft->windows[width], cloud, &nufft->workers[worker].grid);
}

/* Cosines are even about 0, so a cell in the margin below it counts as its reflection. */
static int reflect(int cell) {
    return cell < 0 ? -1 - cell : cell;
}

/* Moves the images in each cell that this width can reach to their own places on the whole grid. */
static void unfold(const BoltzSpreadGrid *grid, int width, double *unfolded) {
    const int last = grid->dimension - 1, reach = (width + 1) / 2, span = grid->resolution / 2 + 2 * reach;
    memset(unfolded, 0, boltz_power(grid->resolution, grid->dimension) * sizeof *unfolded);
    int offset[3] = {0};
    for (size_t rows = boltz_power(span, last); rows--; boltz_next_cell(last, span, offset)) {
        int start[3] = {0}, next[3] = {0};
        size_t place = 0;
        for (int a = 0; a < last; a++) {
            start[a] = next[a] = reflect(offset[a] - reach);
            place = (place + offset[a] - reach + grid->margin) * grid->side;
        }
        next[last] = 1;
        BoltzImages *row = grid->cells + place + grid->margin;
        for (int image = 0; image < BOLTZ_IMAGES; image++) {
            double *line = unfolded + boltz_image_place(grid->dimension, grid->resolution, start, image);
            const ptrdiff_t step = unfolded + boltz_image_place(grid->dimension, grid->resolution, next, image) - line;
            for (int i = -reach; i < span - reach; i++)
                line[reflect(i) * step] += row[i].of[image];
        }
        memset(row - reach, 0, span * sizeof *row);
    }
}

void boltz_nufft_finish(BoltzNufft *nufft, int worker, int width, double *sums) {
    const Worker *own = &nufft->workers[worker];
    unfold(&own->grid, width, own->unfolded);
    fftw_execute_r2r(nufft->transform, own->unfolded, own->unfolded);

    const int last = own->grid.dimension - 1, count = nufft->shape.modes + 1;
    const double *correction = nufft->corrections[width];
    int mode[3] = {0};
    for (size_t rows = boltz_power(count, last); rows--; boltz_next_cell(last, count, mode), sums += count) {
        size_t place = 0;
        double factor = 1;
        for (int a = 0; a < last; a++) {
            place = (place + mode[a]) * own->grid.resolution;
            factor *= correction[mode[a]];
        }
        for (int k = 0; k < count; k++)
            sums[k] += factor * correction[k] * own->unfolded[place + k];
    }
}
