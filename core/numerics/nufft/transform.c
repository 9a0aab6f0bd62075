#include "core/numerics/nufft/transform.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    BoltzSpreadGrid grids[BOLTZ_WIDEST_WINDOW + 1]; /* by width */
    bool used[BOLTZ_WIDEST_WINDOW + 1];
    double *unfolded; /* the whole of [0, pi] on each axis, one number per cell */
    double *modes, *scratch;
} Worker;

struct BoltzNufft {
    BoltzNufftShape shape;
    BoltzArena arena;
    const BoltzSpreader *spreader;
    BoltzWindow windows[BOLTZ_WIDEST_WINDOW + 1]; /* by width */
    double *cosines[BOLTZ_WIDEST_WINDOW + 1];     /* by width: [mode][cell], over the response of the window */
    Worker *workers;
};

/* With room for a window. It is twice an odd number: even, so that pi/2 is the edge of a cell, but no more so, or the
 * cells of a column would compete for the same cache sets. */
static int resolution_for(const BoltzNufftShape *shape) {
    const int least = (int)fmax(boltz_oversampling(shape->dimension) * shape->modes, shape->widest);
    return 2 * ((least + 1) / 2 | 1);
}

static void cosine_matrices(const BoltzNufftShape *shape, const double *cosines, BoltzMatrix *matrices) {
    for (int a = 0; a < shape->dimension; a++)
        matrices[a] = (BoltzMatrix){shape->modes + 1, resolution_for(shape), cosines};
}

static size_t scratch_size(const BoltzNufftShape *shape) {
    BoltzMatrix matrices[3];
    cosine_matrices(shape, NULL, matrices);
    return boltz_along_axes_scratch(shape->dimension, matrices);
}

static BoltzSpreadGrid grid_for(const BoltzNufftShape *shape, int width) {
    const int resolution = resolution_for(shape), margin = (width + 1) / 2;
    /* With an odd side, the rows under a window do not compete for the same cache sets. */
    return (BoltzSpreadGrid){.dimension = shape->dimension,
                             .resolution = resolution,
                             .margin = margin,
                             .side = (resolution / 2 + 2 * margin) | 1,
                             .bin_side = resolution / 2 + 2};
}

static size_t bin_count(const BoltzNufftShape *shape) {
    const int side = boltz_is_binned(shape->dimension, shape->widest) ? grid_for(shape, shape->widest).bin_side : 0;
    return boltz_power(side, shape->dimension);
}

double boltz_nufft_cells(const BoltzNufftShape *shape) {
    double cells = 0;
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++)
        cells += pow(grid_for(shape, width).side, shape->dimension);
    return cells;
}

double boltz_nufft_memory(const BoltzNufftShape *shape) {
    const double resolution = resolution_for(shape), modes = shape->modes + 1;
    const double own = BOLTZ_IMAGES * boltz_nufft_cells(shape) + pow(resolution, shape->dimension) +
                       pow(modes, shape->dimension) + (double)scratch_size(shape) +
                       shape->coordinates * (shape->widest + 2.0);
    const double shared = shape->widest * modes * resolution;
    const double bins = (double)bin_count(shape) * (sizeof(BoltzBin) + sizeof(int));
    return sizeof(BoltzNufft) + shape->workers * (sizeof(Worker) + bins) +
           (shape->workers * own + shared) * sizeof(double);
}

static void allocate_worker(const BoltzNufftShape *shape, BoltzArena *arena, Worker *worker) {
    int *keys = boltz_arena_alloc(arena, (size_t)shape->dimension * shape->coordinates, sizeof(int));
    double *windows = boltz_arena_doubles(arena, (size_t)shape->coordinates * shape->widest);
    BoltzBin *bins = boltz_arena_alloc(arena, bin_count(shape), sizeof(BoltzBin));
    int *waiting = boltz_arena_alloc(arena, bin_count(shape), sizeof(int));
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++) {
        BoltzSpreadGrid *grid = &worker->grids[width];
        *grid = grid_for(shape, width);
        grid->cells = boltz_arena_doubles(arena, boltz_power(grid->side, grid->dimension) * BOLTZ_IMAGES);
        grid->keys = keys, grid->windows = windows;
        grid->bins = bins, grid->waiting = waiting;
    }
    worker->unfolded = boltz_arena_doubles(arena, boltz_power(resolution_for(shape), shape->dimension));
    worker->modes = boltz_arena_doubles(arena, boltz_power(shape->modes + 1, shape->dimension));
    worker->scratch = boltz_arena_doubles(arena, scratch_size(shape));
}

static void allocate(BoltzNufft *nufft) {
    const BoltzNufftShape *shape = &nufft->shape;
    BoltzArena *arena = &nufft->arena;
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++)
        nufft->cosines[width] = boltz_arena_doubles(arena, (size_t)(shape->modes + 1) * resolution_for(shape));
    nufft->workers = boltz_arena_alloc(arena, shape->workers, sizeof(Worker));
    for (int w = 0; w < shape->workers && !arena->failed; w++)
        allocate_worker(shape, arena, &nufft->workers[w]);
}

static void prepare(BoltzNufft *nufft) {
    const BoltzNufftShape *shape = &nufft->shape;
    const int resolution = resolution_for(shape);
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++)
        boltz_window_fit(shape->dimension, width, &nufft->windows[width]);
    for (int k = 0; k <= shape->modes; k++) {
        double responses[BOLTZ_WIDEST_WINDOW + 1];
        for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++)
            responses[width] = boltz_window_response(shape->dimension, width, k * M_PI / resolution);
        for (int j = 0; j < resolution; j++) {
            /* Whole turns are taken off first, or the angle's rounding would grow with the mode. */
            const double cosine = cos(k * (2 * j + 1) % (4 * resolution) * M_PI / (2 * resolution));
            for (int width = BOLTZ_NARROWEST_WINDOW; width <= shape->widest; width++)
                nufft->cosines[width][k * resolution + j] = cosine / responses[width];
        }
    }
}

BoltzStatus boltz_nufft_create(const BoltzNufftShape *shape, BoltzNufft **nufft, BoltzError *error) {
    BoltzNufft *made = calloc(1, sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    made->shape = *shape;
    allocate(made);
    if (made->arena.failed) {
        boltz_nufft_destroy(made);
        return BOLTZ_FAIL_MEMORY(error);
    }
    prepare(made);
    boltz_nufft_set_even(made, false);
    *nufft = made;
    return BOLTZ_OK;
}

void boltz_nufft_destroy(BoltzNufft *nufft) {
    if (!nufft)
        return;
    boltz_arena_release(&nufft->arena);
    free(nufft);
}

void boltz_nufft_set_even(BoltzNufft *nufft, bool even) {
    static const BoltzSpreader *const spreaders[2][BOLTZ_INSTRUCTION_SETS] = {
        {&boltz_spreader_reference, &boltz_spreader_avx2, &boltz_spreader_avx512},
        {&boltz_spreader_reference, &boltz_spreader_even_avx2, &boltz_spreader_even_avx2}};
    nufft->spreader = spreaders[even][nufft->shape.instructions];
    for (int w = 0; w < nufft->shape.workers; w++)
        for (int width = BOLTZ_NARROWEST_WINDOW; width <= nufft->shape.widest; width++)
            nufft->workers[w].grids[width].images = even ? BOLTZ_EVEN_IMAGES : BOLTZ_IMAGES;
}

void boltz_nufft_spread(BoltzNufft *nufft, int worker, int width, const BoltzCloud *cloud) {
    nufft->workers[worker].used[width] = true;
    nufft->spreader->spread(&nufft->windows[width], cloud, &nufft->workers[worker].grids[width]);
}

void boltz_nufft_flush(BoltzNufft *nufft, int worker, int width) {
    if (nufft->spreader->flush && nufft->workers[worker].used[width])
        nufft->spreader->flush(&nufft->windows[width], &nufft->workers[worker].grids[width]);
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
        const size_t count = boltz_power(grid->side, grid->dimension) * grid->images;
        for (size_t i = 0; i < count; i++)
            total->cells[i] += grid->cells[i];
        memset(grid->cells, 0, count * sizeof(double));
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
    const ptrdiff_t images = grid->images;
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
        double *row = grid->cells + (place + margin) * images;
        for (int i = -margin; i < 0; i++)
            for (int sum = 0; sum < images; sum++)
                row[reflect(i) * images + sum] += row[i * images + sum];
        for (int sum = 0; sum < images; sum++) {
            const int image = boltz_kept_image(grid->dimension, grid->images, sum);
            double *line = unfolded + boltz_image_place(grid->dimension, grid->resolution, start, image);
            const ptrdiff_t step = unfolded + boltz_image_place(grid->dimension, grid->resolution, next, image) - line;
#pragma GCC unroll 4
            for (int i = 0; i < span - margin; i++)
                line[i * step] += row[i * images + sum];
        }
        memset(row - margin * images, 0, span * images * sizeof *row);
    }
}

void boltz_nufft_finish(BoltzNufft *nufft, int worker, int width, double *sums) {
    const BoltzSpreadGrid *grid = gather(nufft, width);
    if (!grid)
        return;
    const BoltzNufftShape *shape = &nufft->shape;
    const Worker *own = &nufft->workers[worker];
    unfold(grid, own->unfolded);
    BoltzMatrix matrices[3];
    cosine_matrices(shape, nufft->cosines[width], matrices);
    boltz_along_axes(shape->instructions, shape->dimension, matrices, own->unfolded, own->modes, own->scratch);
    /* Images that were not kept would double the even modes and cancel the odd ones. */
    const bool even = grid->images == BOLTZ_EVEN_IMAGES;
    const double by_parity[2] = {even ? 2 : 1, even ? 0 : 1};
    int mode[3] = {0};
    for (size_t k = 0, size = boltz_power(shape->modes + 1, shape->dimension); k < size;
         k++, boltz_next_cell(shape->dimension, shape->modes + 1, mode))
        sums[k] += by_parity[(mode[0] + mode[1] + mode[2]) & 1] * own->modes[k];
}
