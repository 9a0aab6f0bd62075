/* The fast algorithm of Hu, Huang, Shen and Yang. A test function is an amplitude times cosines of the angles z(v'),
 * so the gain of the pair quadrature is one non-uniform cosine transform of all the points v'. Each thread grades and
 * spreads its spheres, and then the threads share out the transforms, one for each width of window. */
#include "core/base/threads.h"
#include "core/collision/nufft/angles.h"
#include "core/collision/nufft/grading.h"
#include "core/numerics/nufft/transform.h"

#include <string.h>

typedef struct {
    unsigned char *widths; /* of the thread's spheres, row after row */
    double *velocities, *angles, *amplitudes, *parts;
} Worker;

typedef struct {
    BoltzPairs pairs;
    BoltzGrading grading;
    BoltzNufft *nufft;
    BoltzMapAngles *map_angles;
    BoltzAngleMap maps[BOLTZ_WIDEST_WINDOW + 1]; /* by width */
    int coordinates;                             /* of a sphere: every component on every axis, padded */
    Worker *workers;
    double mass; /* of the f that is being collided */
} Plan;

static int padded_coordinates(int dimension, int components) {
    return (dimension * components + BOLTZ_ANGLE_BLOCK - 1) / BOLTZ_ANGLE_BLOCK * BOLTZ_ANGLE_BLOCK;
}

static BoltzNufftShape nufft_shape(const BoltzOperatorSetup *setup, int coordinates) {
    return (BoltzNufftShape){.dimension = setup->space.dimension,
                             .modes = setup->space.axes->modes,
                             .widest = boltz_grading_widest(setup->space.dimension, setup->quadrature.tolerance),
                             .coordinates = coordinates,
                             .workers = setup->machine.threads,
                             .instructions = setup->machine.instructions};
}

static BoltzStatus nufft_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error) {
    BOLTZ_TRY(boltz_pairs_check(setup, error));
    if (!(setup->quadrature.tolerance > 0 && setup->quadrature.tolerance < 1))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/nufft_tolerance", "the tolerance must lie between 0 and 1");
    const int dimension = setup->space.dimension;
    const BoltzNufftShape shape = nufft_shape(setup, padded_coordinates(dimension, setup->quadrature.directions));
    const double spheres = boltz_pairs_sphere_count(&setup->space);
    /* Fitted to timings of beams and of lopsided data. The more spheres there are, the lighter each is. */
    const double digits = fmin(-log10(setup->quadrature.tolerance), 14);
    const double mean_width = fmax(0.6 * digits + 3.6 - 2 * log10(spheres) / dimension, 1.5);
    const int degree = boltz_scattering_degree(dimension, setup->quadrature.directions, setup->kernel);
    const double angular = degree ? boltz_scattering_terms(dimension, degree) * (30 + 3.0 * degree) : 0;
    const double per_point = (dimension == 2 ? 40 : 48) * pow(mean_width, dimension) + angular;
    cost->operations = spheres * (300 + setup->quadrature.directions * per_point) + 400 * boltz_nufft_cells(&shape);
    cost->setup_operations = 1e7 + 1e6 * shape.widest;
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
    plan->workers = boltz_arena_alloc(arena, pairs->machine.threads, sizeof(Worker));
    for (int t = 0; t < pairs->machine.threads && !arena->failed; t++)
        plan->workers[t] =
            (Worker){.widths = boltz_arena_alloc(arena, boltz_pairs_spheres_of(pairs, t), 1),
                     .velocities = boltz_arena_doubles(arena, plan->coordinates),
                     .angles = boltz_arena_doubles(arena, plan->coordinates),
                     .amplitudes = boltz_arena_doubles(arena, plan->coordinates),
                     .parts = boltz_arena_doubles(arena, (size_t)scattering->terms * scattering->directions)};
}

static BoltzStatus nufft_prepare(void *opaque, const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzError *error) {
    Plan *plan = opaque;
    boltz_pairs_init(&plan->pairs, setup, arena);
    boltz_grading_init(&plan->grading, &plan->pairs, setup->quadrature.tolerance, arena);
    allocate(plan, arena);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);

    BoltzMapAngles *const forms[] = {boltz_map_angles_reference, boltz_map_angles_avx2, boltz_map_angles_avx512};
    plan->map_angles = forms[setup->machine.instructions];
    /* No component of v' passes this: the outermost node on one axis, and opposite ends of the others. */
    const double reach = (1 + sqrt(setup->space.dimension - 1)) * plan->pairs.axis_pairs[0].centre;
    for (int width = BOLTZ_NARROWEST_WINDOW; width <= plan->grading.widest; width++)
        plan->maps[width] = boltz_angle_map(setup->space.axes, reach, boltz_window_error(1, width) / 100);

    const BoltzNufftShape shape = nufft_shape(setup, plan->coordinates);
    return boltz_nufft_create(&shape, &plan->nufft, error);
}

static void spread_sphere(Plan *plan, int thread, int width, const BoltzSphere *sphere) {
    const BoltzScattering *scattering = &plan->pairs.scattering;
    const Worker *worker = &plan->workers[thread];
    boltz_pairs_coordinates(&plan->pairs, sphere, worker->velocities);
    BoltzImages weights[BOLTZ_MAX_EXCHANGES];
    boltz_pairs_collide(&plan->pairs, sphere, weights, &plan->pairs.sums[thread]);
    plan->map_angles(&plan->maps[width], plan->coordinates, worker->velocities, worker->angles, worker->amplitudes);
    const BoltzCloud cloud = {.coordinates = plan->coordinates,
                              .angles = worker->angles,
                              .amplitudes = worker->amplitudes,
                              .points = scattering->directions,
                              .picks = (const int(*)[3])scattering->picks,
                              .terms = scattering->terms,
                              .factors =
                                  boltz_scattering_parts(scattering, sphere->half_gaps, sphere->radius, worker->parts),
                              .weights = weights};
    boltz_nufft_spread(plan->nufft, thread, width, &cloud);
}

/* One width at a time, so that only one grid is in cache. */
static void spread_spheres(Plan *plan, int thread, int width) {
    const BoltzPairs *pairs = &plan->pairs;
    const unsigned char *widths = plan->workers[thread].widths;
    for (size_t row = boltz_pairs_first_row(pairs, thread); row < pairs->rows; row += boltz_pairs_row_step(pairs)) {
        const unsigned char *end = widths + boltz_pairs_row_length(pairs, row);
        for (const unsigned char *at = widths; (at = memchr(at, width, end - at)); at++) {
            const BoltzSphere sphere = boltz_pairs_sphere(pairs, row, (int)(at - widths));
            spread_sphere(plan, thread, width, &sphere);
        }
        widths = end;
    }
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

static void nufft_apply(void *opaque, const double *f, double *q) {
    Plan *plan = opaque;
    plan->mass = boltz_pairs_begin(&plan->pairs, f);
    if (!isfinite(plan->mass * plan->mass)) { /* grading would leave out every sphere, and hide the fault */
        for (size_t k = 0; k < boltz_space_size(&plan->pairs.space); k++)
            q[k] = NAN;
        return;
    }
    boltz_run_shares(plan->pairs.machine.threads, spread_gain, plan);
    boltz_run_shares(plan->pairs.machine.threads, transform_gain, plan);
    boltz_pairs_end(&plan->pairs, q);
}

/* In 3D polar is a hundred times faster even for small jobs, so only the very smallest stay here by default. */
const BoltzAlgorithm boltz_nufft_algorithm = {"nufft",
                                              BOLTZ_PAIRS_TRAITS,
                                              .has_tolerance = true,
                                              .default_seconds = {[2] = 20, [3] = 1},
                                              .cost = nufft_cost,
                                              .plan_size = sizeof(Plan),
                                              .prepare = nufft_prepare,
                                              .release = nufft_release,
                                              .apply = nufft_apply};
