#include "core/numerics/nufft/transform.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    BoltzSpreadGrid grids[BOLTZ_WIDEST_WINDOW + 1]; /* by width */
    bool used[BOLTZ_WIDEST_WINDOW + 1];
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

static BoltzSpreadGrid grid_for(const BoltzNufftShape *shape, int width) {
    const int resolution = resolution_for(shape), margin = (width + 1) / 2;
    /* With an odd side, the rows under a window do not compete for the same cache sets. */
    return (BoltzSpreadGrid){.dimension = shape->dimension,
                             .resolution = resolution,
                             .margin = margin,
                             .side = (resolution / 2 + 2 * margin) | 1};
}

double boltz_nufft_cells(const BoltzNufftShape *shape) {
    double cells = 0;
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++)
        cells += pow(grid_for(shape, width).side, shape->dimension);
    return cells;
}

double boltz_nufft_memory(const BoltzNufftShape *shape) {
    const double doubles = BOLTZ_IMAGES * boltz_nufft_cells(shape) + pow(resolution_for(shape), shape->dimension) +
                           shape->coordinates * (shape->widest + 1.0);
    return sizeof(BoltzNufft) + shape->workers * (sizeof(Worker) + doubles * sizeof(double));
}

static void allocate_worker(const BoltzNufftShape *shape, BoltzArena *arena, Worker *worker) {
    int *first = boltz_arena_alloc(arena, shape->coordinates, sizeof(int));
    int *mirrored = boltz_arena_alloc(arena, shape->coordinates, sizeof(int));
    double *windows = boltz_arena_doubles(arena, (size_t)shape->coordinates * shape->widest);
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++) {
        BoltzSpreadGrid *grid = &worker->grids[width];
        *grid = grid_for(shape, width);
        grid->cells = boltz_arena_alloc(arena, boltz_power(grid->side, grid->dimension), sizeof(BoltzImages));
        grid->first = first, grid->mirrored = mirrored, grid->windows = windows;
    }
    worker->unfolded = boltz_arena_doubles(arena, boltz_power(resolution_for(shape), shape->dimension));
}

static void allocate(BoltzNufft *nufft) {
    const BoltzNufftShape *shape = &nufft->shape;
    BoltzArena *arena = &nufft->arena;
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++)
        nufft->corrections[width] = boltz_arena_doubles(arena, shape->modes + 1);
    nufft->workers = boltz_arena_alloc(arena, shape->workers, sizeof(Worker));
    for (int w = 0; w < shape->workers && !arena->failed; w++)
        allocate_worker(shape, arena, &nufft->workers[w]);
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
    nufft->workers[worker].used[width] = true;
    nufft->spread(&nufft->windows[width], cloud, &nufft->workers[worker].grids[width]);
}

/* Moves every worker's sums of this width onto the grid of the first that has any, and returns it, or NULL. */
static const BoltzSpreadGrid *gather(BoltzNufft *nufft, int width) {
    const BoltzSpreadGrid *total = NULL;
    for (Worker *worker = nufft->workers; worker < nufft->workers + nufft->shape.workers; worker++) {
        if (!worker->used[width])
            continue;
        worker->used[width] = false;
        const BoltzSpreadGrid *grid = &worker->grids[width];
        if (!total) {
            total = grid;
            continue;
        }
        const size_t count = boltz_power(grid->side, grid->dimension);
        for (size_t c = 0; c < count; c++)
            boltz_add_images(&total->cells[c], 1, &grid->cells[c]);
        memset(grid->cells, 0, count * sizeof(BoltzImages));
    }
    return total;
}

/* Cosines are even about 0, so a cell in the margin below it counts as its reflection. */
static int reflect(int cell) {
    return cell < 0 ? -1 - cell : cell;
}

/* Moves the images in each cell to their own places on the whole grid. */
static void unfold(const BoltzSpreadGrid *grid, double *unfolded) {
    const int last = grid->dimension - 1, margin = grid->margin, span = grid->resolution / 2 + 2 * margin;
    memset(unfolded, 0, boltz_power(grid->resolution, grid->dimension) * sizeof *unfolded);
    int offset[3] = {0};
    for (size_t rows = boltz_power(span, last); rows--; boltz_next_cell(last, span, offset)) {
        int start[3] = {0}, next[3] = {0};
        size_t place = 0;
        for (int a = 0; a < last; a++) {
            start[a] = next[a] = reflect(offset[a] - margin);
            place = (place + offset[a]) * grid->side;
        }
        next[last] = 1;
        BoltzImages *row = grid->cells + place + margin;
        for (int image = 0; image < BOLTZ_IMAGES; image++) {
            double *line = unfolded + boltz_image_place(grid->dimension, grid->resolution, start, image);
            const ptrdiff_t step = unfolded + boltz_image_place(grid->dimension, grid->resolution, next, image) - line;
            for (int i = -margin; i < span - margin; i++)
                line[reflect(i) * step] += row[i].of[image];
        }
        memset(row - margin, 0, span * sizeof *row);
    }
}

void boltz_nufft_finish(BoltzNufft *nufft, int worker, int width, double *sums) {
    const BoltzSpreadGrid *grid = gather(nufft, width);
    if (!grid)
        return;
    double *unfolded = nufft->workers[worker].unfolded;
    unfold(grid, unfolded);
    fftw_execute_r2r(nufft->transform, unfolded, unfolded);

    const int last = grid->dimension - 1, count = nufft->shape.modes + 1;
    const double *correction = nufft->corrections[width];
    int mode[3] = {0};
    for (size_t rows = boltz_power(count, last); rows--; boltz_next_cell(last, count, mode), sums += count) {
        size_t place = 0;
        double factor = 1;
        for (int a = 0; a < last; a++) {
            place = (place + mode[a]) * grid->resolution;
            factor *= correction[mode[a]];
        }
        for (int k = 0; k < count; k++)
            sums[k] += factor * correction[k] * unfolded[place + k];
    }
}
