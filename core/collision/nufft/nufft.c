/* The fast algorithm of Hu, Huang, Shen and Yang. A test function is an amplitude times cosines of the angles z(v'),
 * so the gain of the pair quadrature is one non-uniform cosine transform of all the points v'. Each thread grades and
 * spreads its spheres, and then the threads share out the transforms, one for each width of window. */
#include "core/base/threads.h"
#include "core/collision/nufft/angles.h"
#include "core/collision/nufft/grading.h"
#include "core/numerics/nufft/transform.h"

#include <string.h>

/* Spheres go through each stage in batches, so that the latency of one hides behind the others. */
enum { BATCH = 8 };
_Static_assert(BATCH *BOLTZ_COORDINATE_BLOCK % BOLTZ_ANGLE_BLOCK == 0, "a batch must hold whole blocks of angles");

typedef struct {
    unsigned char *widths;                    /* of the thread's spheres, row after row */
    double *velocities, *angles, *amplitudes; /* the coordinates of a batch, sphere after sphere */
    double *parts;
} Worker;

typedef struct {
    BoltzPairs pairs;
    BoltzScattering scatterings[BOLTZ_IMAGES]; /* by the mirrors that a sphere is its own image in */
    BoltzGrading grading;
    double tolerance;
    BoltzNufft *nufft;
    BoltzMapAngles *map_angles;
    BoltzAngleMap maps[BOLTZ_WIDEST_WINDOW + 1]; /* by width */
    int coordinates;                             /* of a sphere: every component on every axis, padded */
    Worker *workers;
    double mass; /* of the f that is being collided */
} Plan;

static int padded_coordinates(int dimension, int components) {
    return (dimension * components + BOLTZ_COORDINATE_BLOCK - 1) / BOLTZ_COORDINATE_BLOCK * BOLTZ_COORDINATE_BLOCK;
}

static BoltzNufftShape nufft_shape(const BoltzOperatorSetup *setup, int coordinates) {
    return (BoltzNufftShape){.dimension = setup->space.dimension,
                             .modes = setup->space.axes->modes,
                             .widest = boltz_grading_widest(setup->space.dimension, setup->quadrature.tolerance),
                             .coordinates = coordinates,
                             .workers = setup->machine.threads,
                             .instructions = setup->machine.instructions};
}

/* Operations, from a least-squares fit to the logarithms of 172 processor times on one core with AVX2: beams, a
 * Maxwellian and lopsided data, N from 8 to 48 in 2D and 6 to 16 in 3D, tolerances from 1e-3 to 1e-12. Nine in ten are
 * within a factor of 1.7. What is left is how much of the grid f fills, which a setup does not tell.
 * Nor does it tell that f is even, which saves a quarter or more. The angular terms and the set-up were timed apart. */
static const struct {
    /* The mean width of a window. It falls with each decade of spheres per axis, since each sphere is then lighter. */
    double width, width_per_digit, width_per_decade;
    double per_sphere, per_window_cell[4], per_grid_cell; /* the arrays are by dimension */
    double per_term, per_degree;                          /* at each point, for a kernel that depends on the angle */
    double setup[4], setup_per_width;
} fit = {.width = 2.8,
         .width_per_digit = 0.53,
         .width_per_decade = 1.5,
         .per_sphere = 970,
         .per_window_cell = {[2] = 26, [3] = 30},
         .per_grid_cell = 310,
         .per_term = 30,
         .per_degree = 3,
         .setup = {[2] = 0, [3] = 5e7},
         .setup_per_width = 5e6};

static BoltzStatus nufft_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error) {
    BOLTZ_TRY(boltz_pairs_check(setup, error));
    if (!(setup->quadrature.tolerance > 0 && setup->quadrature.tolerance < 1))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/nufft_tolerance", "the tolerance must lie between 0 and 1");
    const int dimension = setup->space.dimension;
    const BoltzNufftShape shape = nufft_shape(setup, padded_coordinates(dimension, setup->quadrature.directions));
    const double spheres = boltz_pairs_sphere_count(&setup->space);
    const double digits = fmin(-log10(setup->quadrature.tolerance), 14);
    const double mean_width =
        fmax(fit.width + fit.width_per_digit * digits - fit.width_per_decade * log10(spheres) / dimension,
             BOLTZ_NARROWEST_WINDOW);
    const int degree = boltz_scattering_degree(dimension, setup->quadrature.directions, setup->kernel);
    const double angular =
        degree ? boltz_scattering_terms(dimension, degree) * (fit.per_term + fit.per_degree * degree) : 0;
    const double per_point = fit.per_window_cell[dimension] * pow(mean_width, dimension) + angular;
    cost->operations = spheres * (fit.per_sphere + setup->quadrature.directions * per_point) +
                       fit.per_grid_cell * boltz_nufft_cells(&shape);
    cost->setup_operations = fit.setup[dimension] + fit.setup_per_width * shape.widest;
    cost->memory_bytes = sizeof(Plan) + spheres + boltz_pairs_memory(setup) + boltz_nufft_memory(&shape);
    return BOLTZ_OK;
}

static void nufft_release(void *plan) {
    boltz_nufft_destroy(((Plan *)plan)->nufft);
}

static void allocate(Plan *plan, BoltzArena *arena) {
    const BoltzPairs *pairs = &plan->pairs;
    const BoltzScattering *scattering = &pairs->scattering;
    plan->coordinates = padded_coordinates(scattering->dimension, scattering->component_count);
    for (int mirrors = 0; mirrors < 1 << scattering->dimension && !arena->failed; mirrors++)
        boltz_scattering_halve(scattering, mirrors, &plan->scatterings[mirrors], arena);
    plan->workers = boltz_arena_alloc(arena, pairs->machine.threads, sizeof(Worker));
    for (int t = 0; t < pairs->machine.threads && !arena->failed; t++)
        plan->workers[t] =
            (Worker){.widths = boltz_arena_alloc(arena, boltz_pairs_spheres_of(pairs, t), 1),
                     .velocities = boltz_arena_doubles(arena, (size_t)BATCH * plan->coordinates),
                     .angles = boltz_arena_doubles(arena, (size_t)BATCH * plan->coordinates),
                     .amplitudes = boltz_arena_doubles(arena, (size_t)BATCH * plan->coordinates),
                     .parts = boltz_arena_doubles(arena, (size_t)scattering->terms * scattering->directions)};
}

static BoltzStatus nufft_prepare(void *opaque, const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzError *error) {
    Plan *plan = opaque;
    plan->tolerance = setup->quadrature.tolerance;
    boltz_pairs_init(&plan->pairs, setup, arena);
    boltz_grading_init(&plan->grading, &plan->pairs, setup->quadrature.tolerance, arena);
    allocate(plan, arena);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);

    BoltzMapAngles *const forms[] = {boltz_map_angles_reference, boltz_map_angles_avx2, boltz_map_angles_avx512};
    plan->map_angles = forms[setup->machine.instructions];
    /* No component of v' passes this: the outermost node on one axis, and opposite ends of the others. */
    const double reach = (1 + sqrt(setup->space.dimension - 1)) * plan->pairs.axis_pairs[0].centre;
    /* The mapping errs the same way at neighbouring points, so it must be far better than the window. */
    const double mapping_share = 0.005;
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= plan->grading.widest; width++)
        plan->maps[width] = boltz_angle_map(setup->space.axes, reach,
                                            mapping_share * boltz_window_error(setup->space.dimension, width));

    const BoltzNufftShape shape = nufft_shape(setup, plan->coordinates);
    return boltz_nufft_create(&shape, &plan->nufft, error);
}

static void spread_batch(Plan *plan, int thread, int width, const BoltzSphere *spheres, int count) {
    const BoltzPairs *pairs = &plan->pairs;
    const Worker *worker = &plan->workers[thread];
    const size_t coordinates = plan->coordinates;
    BoltzImages weights[BATCH][BOLTZ_MAX_EXCHANGES];
    for (int s = 0; s < count; s++) {
        boltz_pairs_coordinates(pairs, &spheres[s], worker->velocities + s * coordinates);
        boltz_pairs_collide(pairs, &spheres[s], weights[s], &pairs->sums[thread]);
    }
    plan->map_angles(&plan->maps[width], count * plan->coordinates, worker->velocities, worker->angles,
                     worker->amplitudes);
    for (int s = 0; s < count; s++) {
        const BoltzScattering *scattering =
            &plan->scatterings[boltz_sphere_mirrors(&spheres[s], pairs->space.dimension)];
        const BoltzCloud cloud = {
            .coordinates = plan->coordinates,
            .angles = worker->angles + s * coordinates,
            .amplitudes = worker->amplitudes + s * coordinates,
            .points = scattering->directions,
            .picks = (const int(*)[3])scattering->picks,
            .terms = scattering->terms,
            .factors = boltz_scattering_parts(scattering, spheres[s].half_gaps, spheres[s].radius, worker->parts),
            .weights = weights[s]};
        boltz_nufft_spread(plan->nufft, thread, width, &cloud);
    }
}

/* One width at a time, so that only one grid is in cache. */
static void spread_spheres(Plan *plan, int thread, int width) {
    const BoltzPairs *pairs = &plan->pairs;
    const unsigned char *widths = plan->workers[thread].widths;
    BoltzSphere batch[BATCH];
    int count = 0;
    for (size_t row = boltz_pairs_first_row(pairs, thread); row < pairs->rows; row += boltz_pairs_row_step(pairs)) {
        const unsigned char *end = widths + boltz_pairs_row_length(pairs, row);
        for (const unsigned char *at = widths; (at = memchr(at, width, end - at)); at++) {
            batch[count++] = boltz_pairs_sphere(pairs, row, (int)(at - widths));
            if (count == BATCH) {
                spread_batch(plan, thread, width, batch, count);
                count = 0;
            }
        }
        widths = end;
    }
    spread_batch(plan, thread, width, batch, count);
    boltz_nufft_flush(plan->nufft, thread, width);
}

static void spread_gain(void *opaque, int thread) {
    Plan *plan = opaque;
    const BoltzPairs *pairs = &plan->pairs;
    unsigned char *widths = plan->workers[thread].widths;
    for (size_t row = boltz_pairs_first_row(pairs, thread); row < pairs->rows; row += boltz_pairs_row_step(pairs)) {
        boltz_grade_row(&plan->grading, pairs, plan->mass, row, widths);
        widths += boltz_pairs_row_length(pairs, row);
    }
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= plan->grading.widest; width++)
        spread_spheres(plan, thread, width);
}

static void transform_gain(void *opaque, int thread) {
    Plan *plan = opaque;
    const BoltzPairs *pairs = &plan->pairs;
    double *gain = pairs->sums[thread].gain;
    for (int width = BOLTZ_NARROWEST_WINDOW + thread; width <= plan->grading.widest; width += pairs->machine.threads)
        boltz_nufft_finish(plan->nufft, thread, width, gain);

    const int dimension = pairs->space.dimension, count = pairs->space.axes->modes + 1;
    const double norms[2] = {boltz_axis_norm(0), boltz_axis_norm(1)};
    int mode[3] = {0};
    for (size_t k = 0, size = boltz_space_size(&pairs->space); k < size; k++, boltz_next_cell(dimension, count, mode))
        for (int a = 0; a < dimension; a++)
            gain[k] *= norms[mode[a] > 0];
}

/* Whether f(-v) = f(v), but for an odd part whose effect on Q is far inside the tolerance. */
static bool is_even(const BoltzSpace *space, const double *f, double tolerance) {
    const double odd_share = 1e-3;
    double largest[2] = {0};
    int mode[3] = {0};
    for (size_t k = 0, size = boltz_space_size(space); k < size;
         k++, boltz_next_cell(space->dimension, space->axes->modes + 1, mode)) {
        const int parity = (mode[0] + mode[1] + mode[2]) & 1;
        largest[parity] = fmax(largest[parity], fabs(f[k]));
    }
    return largest[1] <= odd_share * tolerance * largest[0];
}

static void nufft_apply(void *opaque, const double *f, double *q) {
    Plan *plan = opaque;
    plan->mass = boltz_pairs_begin(&plan->pairs, f);
    if (!isfinite(plan->mass * plan->mass)) { /* grading would leave out every sphere, and hide the fault */
        for (size_t k = 0; k < boltz_space_size(&plan->pairs.space); k++)
            q[k] = NAN;
        return;
    }
    boltz_nufft_set_even(plan->nufft, is_even(&plan->pairs.space, f, plan->tolerance));
    boltz_run_shares(plan->pairs.machine.threads, spread_gain, plan);
    boltz_run_shares(plan->pairs.machine.threads, transform_gain, plan);
    boltz_pairs_end(&plan->pairs, q);
}

/* In 3D polar is a hundred times faster even for small jobs, so only the very smallest stay here by default. */
const BoltzAlgorithm boltz_nufft_algorithm = {"nufft",
                                              BOLTZ_PAIRS_TRAITS,
                                              .has_tolerance = true,
                                              .default_seconds = {[2] = 1.5, [3] = 1},
                                              .cost = nufft_cost,
                                              .plan_size = sizeof(Plan),
                                              .prepare = nufft_prepare,
                                              .release = nufft_release,
                                              .apply = nufft_apply};
