/* The direct algorithm of Hu, Huang, Shen and Yang: the gain of the pair quadrature as a precomputed tensor, which
 * grows as N^3d. It holds every test function summed over every sphere, so symmetry makes it 32 times (2D) or 64 times
 * (3D) smaller than one over all pairs. An evaluation multiplies it by the weights of the spheres' images. */
#include "core/base/tensor.h"
#include "core/base/threads.h"
#include "core/collision/pairs/pairs.h"

#include <string.h>

/* The tensor has a row for each term of each sphere, and a column for each coefficient. It is stored in tiles of BATCH
 * rows and SPAN columns, padded with zeros, so that an evaluation reads memory once and in order. */
enum { BATCH = 32, SPAN = 24, TILE = BATCH * SPAN };

typedef struct {
    double *tensor;
    double *images;                                           /* [span][image][column]: the gain so far */
    double *velocities, *tests, *parts, *left, *right, *rows; /* scratch for filling the tensor */
} Worker;

typedef struct {
    BoltzPairs pairs;
    Worker *workers;
} Plan;

static size_t span_count(const BoltzSpace *space) {
    return (boltz_space_size(space) + SPAN - 1) / SPAN;
}

static BoltzStatus direct_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error) {
    BOLTZ_TRY(boltz_pairs_check(setup, error));
    const BoltzSpace *space = &setup->space;
    const int degree = boltz_scattering_degree(space->dimension, setup->quadrature.directions, setup->kernel);
    const double spheres = boltz_pairs_sphere_count(space), size = (double)span_count(space) * SPAN;
    const double entries = spheres * boltz_scattering_terms(space->dimension, degree) * size;
    const double scratch =
        (BATCH + BOLTZ_IMAGES + BOLTZ_MAX_EXCHANGES + (double)setup->quadrature.directions / space->axes->modes) * size;
    cost->operations = 20 * entries + 1000 * spheres;
    cost->setup_operations = (110 + 2.5 * setup->quadrature.directions) * entries +
                             50 * spheres * setup->quadrature.directions * space->axes->modes;
    cost->memory_bytes = (entries + setup->machine.threads * scratch) * sizeof(double) + boltz_pairs_memory(setup);
    return BOLTZ_OK;
}

static Worker allocate_worker(const BoltzPairs *pairs, int thread, BoltzArena *arena) {
    const BoltzScattering *scattering = &pairs->scattering;
    const size_t size = boltz_space_size(&pairs->space), width = boltz_axis_width(pairs->space.axes);
    const size_t rows = boltz_pairs_spheres_of(pairs, thread) * scattering->terms + BATCH;
    const size_t coordinates = (size_t)scattering->dimension * scattering->component_count;
    return (Worker){.tensor = boltz_arena_alloc(arena, rows, span_count(&pairs->space) * SPAN * sizeof(double)),
                    .images = boltz_arena_doubles(arena, span_count(&pairs->space) * BOLTZ_IMAGES * SPAN),
                    .rows = boltz_arena_doubles(arena, scattering->terms * size),
                    .velocities = boltz_arena_doubles(arena, coordinates),
                    .tests = boltz_arena_doubles(arena, coordinates * width),
                    .parts = boltz_arena_doubles(arena, (size_t)scattering->terms * scattering->directions),
                    .left = boltz_arena_doubles(arena, scattering->terms * width * scattering->directions),
                    .right = boltz_arena_doubles(arena, scattering->directions * size / width)};
}

/* The sum over directions is a matrix product: test functions of the first axis on the left, of the rest on the right.
 */
static void sum_sphere(const BoltzPairs *pairs, const BoltzSphere *sphere, const Worker *worker) {
    const BoltzScattering *scattering = &pairs->scattering;
    const int dimension = scattering->dimension, directions = scattering->directions;
    const int width = boltz_axis_width(pairs->space.axes), stride = dimension * scattering->component_count;
    boltz_pairs_coordinates(pairs, sphere, worker->velocities);
    boltz_axis_test(pairs->space.axes, stride, worker->velocities, NULL, worker->tests);
    const double *parts = boltz_scattering_parts(scattering, sphere->half_gaps, sphere->radius, worker->parts);

    const int outer = dimension == 3 ? width : 1;
    double *right = worker->right;
    for (int j = 0; j < directions; j++) {
        const int *pick = scattering->picks[j];
        for (int t = 0; t < scattering->terms; t++)
            for (int k = 0; k < width; k++)
                worker->left[(t * width + k) * directions + j] =
                    parts[t * directions + j] * worker->tests[k * stride + pick[0]];
        for (int middle = 0; middle < outer; middle++) {
            const double factor = dimension == 3 ? worker->tests[middle * stride + pick[1]] : 1;
            for (int k = 0; k < width; k++)
                *right++ = factor * worker->tests[k * stride + pick[dimension - 1]];
        }
    }
    boltz_multiply(pairs->machine.instructions, (size_t)scattering->terms * width, directions, (size_t)outer * width,
                   worker->left, worker->right, worker->rows);
}

static void store_row(const BoltzSpace *space, const double *values, size_t row, double *tensor) {
    const size_t size = boltz_space_size(space);
    double *target = tensor + row / BATCH * span_count(space) * TILE + row % BATCH * SPAN;
    for (size_t k = 0; k < size; k += SPAN, target += TILE)
        memcpy(target, values + k, (size - k < SPAN ? size - k : SPAN) * sizeof *values);
}

static void fill_tensor(void *opaque, int thread) {
    const Plan *plan = opaque;
    const BoltzPairs *pairs = &plan->pairs;
    const Worker *worker = &plan->workers[thread];
    size_t stored = 0;
    for (size_t row = boltz_pairs_first_row(pairs, thread); row < pairs->rows; row += boltz_pairs_row_step(pairs))
        for (int column = 0; column < boltz_pairs_row_length(pairs, row); column++) {
            const BoltzSphere sphere = boltz_pairs_sphere(pairs, row, column);
            sum_sphere(pairs, &sphere, worker);
            for (int t = 0; t < pairs->scattering.terms; t++)
                store_row(&pairs->space, worker->rows + t * boltz_space_size(&pairs->space), stored++, worker->tensor);
        }
}

static BoltzStatus direct_prepare(void *opaque, const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzError *error) {
    const int threads = setup->machine.threads;
    Plan *plan = opaque;
    boltz_pairs_init(&plan->pairs, setup, arena);
    plan->workers = boltz_arena_alloc(arena, threads, sizeof(Worker));
    for (int thread = 0; thread < threads && !arena->failed; thread++)
        plan->workers[thread] = allocate_worker(&plan->pairs, thread, arena);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_run_shares(threads, fill_tensor, plan);
    return BOLTZ_OK;
}

typedef struct {
    const double *tiles;
    int count;
    double weights[BOLTZ_IMAGES][BATCH];
} Batch;

static void multiply_batch(const BoltzPairs *pairs, const Worker *worker, Batch *batch) {
    const double *tile = batch->tiles;
    double product[BOLTZ_IMAGES * SPAN], *images = worker->images;
    for (size_t spans = span_count(&pairs->space); spans--; tile += TILE) {
        boltz_multiply(pairs->machine.instructions, BOLTZ_IMAGES, BATCH, SPAN, batch->weights[0], tile, product);
        for (int i = 0; i < BOLTZ_IMAGES * SPAN; i++)
            *images++ += product[i];
    }
    *batch = (Batch){.tiles = tile};
}

/* Mirroring an axis changes the sign of its odd modes, and swapping the axes transposes the coefficients. */
static void join_images(const BoltzSpace *space, const double *images, double *gain) {
    const int dimension = space->dimension, width = boltz_axis_width(space->axes);
    for (int image = 0; image < BOLTZ_IMAGES; image++) {
        const int swap = dimension == 2 ? image & BOLTZ_SWAPPED_IMAGE : 0;
        int mode[3] = {0};
        for (size_t k = 0; k < boltz_space_size(space); k++, boltz_next_cell(dimension, width, mode)) {
            const double value = images[(k / SPAN * BOLTZ_IMAGES + image) * SPAN + k % SPAN];
            int odd = 0;
            for (int a = 0; a < dimension; a++)
                odd ^= image >> a & mode[a] & 1;
            gain[boltz_image_place(dimension, width, mode, swap)] += odd ? -value : value;
        }
    }
}

static void sum_gain(void *opaque, int thread) {
    const Plan *plan = opaque;
    const BoltzPairs *pairs = &plan->pairs;
    const Worker *worker = &plan->workers[thread];
    memset(worker->images, 0, span_count(&pairs->space) * BOLTZ_IMAGES * SPAN * sizeof(double));
    Batch batch = {.tiles = worker->tensor};
    for (size_t row = boltz_pairs_first_row(pairs, thread); row < pairs->rows; row += boltz_pairs_row_step(pairs))
        for (int column = 0; column < boltz_pairs_row_length(pairs, row); column++) {
            const BoltzSphere sphere = boltz_pairs_sphere(pairs, row, column);
            BoltzImages weights[BOLTZ_MAX_EXCHANGES];
            boltz_pairs_collide(pairs, &sphere, weights, &pairs->sums[thread]);
            for (int t = 0; t < pairs->scattering.terms; t++, batch.count++)
                for (int image = 0; image < BOLTZ_IMAGES; image++)
                    batch.weights[image][batch.count] = weights[t].of[image];
            if (batch.count == BATCH)
                multiply_batch(pairs, worker, &batch);
        }
    multiply_batch(pairs, worker, &batch);
    join_images(&pairs->space, worker->images, pairs->sums[thread].gain);
}

static void direct_apply(void *opaque, const double *f, double *q) {
    Plan *plan = opaque;
    boltz_pairs_begin(&plan->pairs, f);
    boltz_run_shares(plan->pairs.machine.threads, sum_gain, plan);
    boltz_pairs_end(&plan->pairs, q);
}

const BoltzAlgorithm boltz_direct_algorithm = {"direct",
                                               BOLTZ_PAIRS_TRAITS,
                                               .stand_in = BOLTZ_NUFFT,
                                               .cost = direct_cost,
                                               .plan_size = sizeof(Plan),
                                               .prepare = direct_prepare,
                                               .apply = direct_apply};
