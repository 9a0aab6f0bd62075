/* The direct algorithm of Hu, Huang, Shen and Yang: the gain of the pair quadrature as a precomputed tensor, which
 * grows as N^3d. It holds every test function summed over every shell, so symmetry makes it 32 times (2D) or 64 times
 * (3D) smaller than one over all pairs. An evaluation multiplies it by the weights of the shells' images. */
#include "core/base/tensor.h"
#include "core/collision/pairs/pairs.h"

#include <stdlib.h>
#include <string.h>

/* Rows of the tensor in one matrix product: few enough for the processor to stream each from memory. */
enum { BATCH = 16 };

typedef struct {
    double *tensor;           /* [shell][term][coefficient], padded with zeros to whole batches */
    double *images, *product; /* [image][coefficient]: the sum so far, and one batch's part of it */
    double *velocities, *tests, *parts, *left, *right; /* scratch for filling the tensor */
} Worker;

typedef struct {
    BoltzArena arena;
    BoltzPairs pairs;
    Worker *workers;
} Plan;

static BoltzStatus direct_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error) {
    BOLTZ_TRY(boltz_pairs_check(setup, error));
    const BoltzSpace *space = &setup->space;
    const int degree = boltz_scattering_degree(space->dimension, setup->directions, setup->kernel);
    const double shells = boltz_pairs_shell_count(space), size = (double)boltz_space_size(space);
    const double entries = shells * boltz_scattering_terms(space->dimension, degree) * size;
    const double scratch = (BATCH + 2 * BOLTZ_IMAGES + (double)setup->directions / space->modes) * size;
    cost->operations = 20 * entries + 1000 * shells;
    cost->setup_operations = (60 + 1.5 * setup->directions) * entries + 300 * shells * setup->directions * space->modes;
    cost->memory_bytes = (entries + setup->machine.threads * scratch) * sizeof(double) + boltz_pairs_memory(setup);
    return BOLTZ_OK;
}

static void direct_destroy(void *opaque) {
    Plan *plan = opaque;
    boltz_arena_release(&plan->arena);
    free(plan);
}

static Worker allocate_worker(const BoltzPairs *pairs, int thread, BoltzArena *arena) {
    const BoltzScattering *scattering = &pairs->scattering;
    const size_t size = boltz_space_size(&pairs->space), width = boltz_space_width(&pairs->space);
    const size_t rows = boltz_pairs_shells_of(pairs, thread) * scattering->terms + BATCH;
    const size_t coordinates = (size_t)scattering->dimension * scattering->component_count;
    return (Worker){.tensor = boltz_arena_alloc(arena, rows, size * sizeof(double)),
                    .images = boltz_arena_doubles(arena, BOLTZ_IMAGES * size),
                    .product = boltz_arena_doubles(arena, BOLTZ_IMAGES * size),
                    .velocities = boltz_arena_doubles(arena, coordinates),
                    .tests = boltz_arena_doubles(arena, coordinates * width),
                    .parts = boltz_arena_doubles(arena, (size_t)scattering->terms * scattering->directions),
                    .left = boltz_arena_doubles(arena, scattering->terms * width * scattering->directions),
                    .right = boltz_arena_doubles(arena, scattering->directions * size / width)};
}

/* The sum over directions is a matrix product: test functions of the first axis on the left, of the rest on the right.
 */
static void fill_shell(const BoltzPairs *pairs, const BoltzShell *shell, const Worker *worker, double *entries) {
    const BoltzScattering *scattering = &pairs->scattering;
    const int dimension = scattering->dimension, directions = scattering->directions;
    const int width = boltz_space_width(&pairs->space), stride = dimension * scattering->component_count;
    boltz_shell_coordinates(pairs, shell, worker->velocities);
    boltz_space_test(&pairs->space, stride, worker->velocities, NULL, worker->tests);
    const double *parts = boltz_scattering_parts(scattering, shell->half_gaps, shell->radius, worker->parts);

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
                   worker->left, worker->right, entries);
}

static void fill_tensor(const Plan *plan, int thread) {
    const BoltzPairs *pairs = &plan->pairs;
    double *entries = plan->workers[thread].tensor;
    for (size_t row = boltz_pairs_first_row(pairs, thread); row < pairs->rows; row += boltz_pairs_row_step(pairs))
        for (int column = 0; column < boltz_pairs_row_length(pairs, row); column++) {
            const BoltzShell shell = boltz_pairs_shell(pairs, row, column);
            fill_shell(pairs, &shell, &plan->workers[thread], entries);
            entries += pairs->scattering.terms * boltz_space_size(&pairs->space);
        }
}

static BoltzStatus direct_create(const BoltzOperatorSetup *setup, void **opaque, BoltzError *error) {
    const int threads = setup->machine.threads;
    Plan *plan = calloc(1, sizeof *plan);
    if (!plan)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_pairs_init(&plan->pairs, setup, &plan->arena);
    plan->workers = boltz_arena_alloc(&plan->arena, threads, sizeof(Worker));
    for (int thread = 0; thread < threads && !plan->arena.failed; thread++)
        plan->workers[thread] = allocate_worker(&plan->pairs, thread, &plan->arena);
    if (plan->arena.failed) {
        direct_destroy(plan);
        return BOLTZ_FAIL_MEMORY(error);
    }
#pragma omp parallel for num_threads(threads) schedule(static, 1)
    for (int thread = 0; thread < threads; thread++)
        fill_tensor(plan, thread);
    *opaque = plan;
    return BOLTZ_OK;
}

typedef struct {
    const double *rows;
    int count;
    double weights[BOLTZ_IMAGES][BATCH];
} Batch;

static void multiply_batch(const BoltzPairs *pairs, const Worker *worker, Batch *batch) {
    const size_t size = boltz_space_size(&pairs->space);
    boltz_multiply(pairs->machine.instructions, BOLTZ_IMAGES, BATCH, size, batch->weights[0], batch->rows,
                   worker->product);
    for (size_t i = 0; i < BOLTZ_IMAGES * size; i++)
        worker->images[i] += worker->product[i];
    *batch = (Batch){.rows = batch->rows + BATCH * size};
}

/* Mirroring an axis changes the sign of its odd modes, and swapping the axes transposes the coefficients. */
static void join_images(const BoltzSpace *space, const double *images, double *gain) {
    const int dimension = space->dimension, width = boltz_space_width(space);
    for (int image = 0; image < BOLTZ_IMAGES; image++) {
        const int swap = dimension == 2 ? image & BOLTZ_SWAPPED_IMAGE : 0;
        int mode[3] = {0};
        for (size_t left = boltz_space_size(space); left--; boltz_next_cell(dimension, width, mode), images++) {
            int odd = 0;
            for (int a = 0; a < dimension; a++)
                odd ^= image >> a & mode[a] & 1;
            gain[boltz_image_place(dimension, width, mode, swap)] += odd ? -*images : *images;
        }
    }
}

static void sum_gain(const Plan *plan, int thread) {
    const BoltzPairs *pairs = &plan->pairs;
    const Worker *worker = &plan->workers[thread];
    memset(worker->images, 0, BOLTZ_IMAGES * boltz_space_size(&pairs->space) * sizeof(double));
    Batch batch = {.rows = worker->tensor};
    for (size_t row = boltz_pairs_first_row(pairs, thread); row < pairs->rows; row += boltz_pairs_row_step(pairs))
        for (int column = 0; column < boltz_pairs_row_length(pairs, row); column++) {
            const BoltzShell shell = boltz_pairs_shell(pairs, row, column);
            BoltzImages weights[BOLTZ_MAX_EXCHANGES];
            boltz_pairs_collide(pairs, &shell, weights, &pairs->sums[thread]);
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
    const int threads = plan->pairs.machine.threads;
    boltz_pairs_begin(&plan->pairs, f);
#pragma omp parallel for num_threads(threads) schedule(static, 1)
    for (int thread = 0; thread < threads; thread++)
        sum_gain(plan, thread);
    boltz_pairs_end(&plan->pairs, q);
}

const BoltzAlgorithm boltz_direct_algorithm = {"direct", direct_cost, direct_create, direct_apply, direct_destroy};
