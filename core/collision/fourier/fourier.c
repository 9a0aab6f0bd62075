#include "core/collision/fourier/fourier.h"

#include "core/collision/fourier/plan.h"

#include <math.h>

/* The Nyquist wave turns through pi modes/2 over the radii, and a Gauss rule in s^2 needs a node for every 4. */
int boltz_fourier_radii(int modes) {
    return 2 * modes / 5 + 3;
}

static BoltzStatus find_shape(const BoltzOperatorSetup *setup, FourierShape *shape, BoltzError *error) {
    const int dimension = setup->space.dimension, modes = setup->space.axes->modes;
    if (setup->space.axes->basis != BOLTZ_PERIODIC || !boltz_space_is_cube(&setup->space))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/mapping",
                          "fourier works on a periodic box; nufft, polar and direct take a mapping");
    if (modes % 2 || modes < BOLTZ_MIN_MODES || modes > BOLTZ_MAX_MODES_2D)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/modes", "fourier needs an even number of modes from %d to %d",
                          BOLTZ_MIN_MODES, BOLTZ_MAX_MODES_2D);
    if (setup->quadrature.directions < 1 ||
        boltz_sphere_rule_size(dimension, setup->quadrature.directions) != setup->quadrature.directions)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/directions", "there is no rule of %d directions in %dD",
                          setup->quadrature.directions, dimension);

    /* Past half the rule's degree, a harmonic brings in more aliasing than it removes error. */
    const int held = boltz_sphere_rule_degree(dimension, setup->quadrature.directions) / 2;
    const int degree = (int)fmin(boltz_kernel_traits(setup->kernel)->degree, fmax(held, 2));
    const int radii = setup->quadrature.radii > 0 ? setup->quadrature.radii : boltz_fourier_radii(modes);
    *shape = (FourierShape){.dimension = dimension,
                            .modes = modes,
                            .planes = dimension == 3 ? modes : 1,
                            .half = modes / 2 + 1,
                            .row = modes + 2,
                            .plane = (modes + 1) * (modes + 2),
                            .radii = boltz_kernel_radial_count(setup->kernel, radii),
                            .pairs = setup->quadrature.directions / 2,
                            .harmonics = degree / 2 + 1};
    shape->cells = (size_t)shape->planes * modes * modes;
    shape->waves = (size_t)shape->planes * modes * shape->half;
    return BOLTZ_OK;
}

/* Operations per point and axis. FFTW has straight-line code for a few sizes, and is slowest on large primes. */
static double transform_operations(int modes) {
    if (modes <= 16 || modes == 20 || (modes & (modes - 1)) == 0)
        return modes <= 64 ? 16 : 36;
    int rest = modes;
    for (int prime = 2; prime <= 13; prime++)
        while (rest % prime == 0)
            rest /= prime;
    return rest == 1 ? 52 : 60 + 6.0 * rest;
}

static BoltzStatus cost(const BoltzOperatorSetup *setup, BoltzCost *total, BoltzError *error) {
    FourierShape shape;
    BOLTZ_TRY(find_shape(setup, &shape, error));
    const double cells = (double)shape.cells, transform = shape.dimension * transform_operations(shape.modes);
    const double spheres = (double)FOURIER_GRIDS * shape.radii, pairs = spheres * shape.pairs;
    const double scatters = shape.harmonics > 1 ? pairs : spheres;
    total->operations = pairs * (cells * (transform + 26) + 5000) +
                        (scatters + 3) * cells * (0.7 * transform + 20 + 12 * (shape.harmonics - 1));

    const double entries = (double)boltz_fourier_level_bound(&shape) * shape.radii;
    total->setup_operations =
        4e6 + entries * (1200 + (shape.harmonics > 1) * 150.0 * (shape.modes + 2 * shape.harmonics));

    const double spectrum = 16.0 * shape.planes * shape.plane, worker = spectrum + 8 * cells + 32.0 * shape.waves;
    total->memory_bytes =
        FOURIER_GRIDS * spectrum + setup->machine.threads * worker + 8 * entries * shape.harmonics + 4.0 * shape.waves;
    return BOLTZ_OK;
}

static void keep_one_of_each_pair(int count, BoltzDirection *directions) {
    for (int i = 0, kept = 0; i < count; i++) {
        const double *axis = directions[i].axis;
        if ((axis[0] != 0 ? axis[0] : axis[1] != 0 ? axis[1] : axis[2]) > 0) {
            directions[kept] = directions[i];
            directions[kept++].weight *= 2;
        }
    }
}

static BoltzStatus allocate(FourierPlan *plan, BoltzError *error) {
    const FourierShape *shape = &plan->shape;
    BoltzArena *arena = plan->arena;
    const size_t padded = (size_t)shape->planes * shape->plane;
    plan->directions = boltz_arena_alloc(arena, 2 * (size_t)shape->pairs, sizeof *plan->directions);
    for (int grid = 0; grid < FOURIER_GRIDS; grid++)
        plan->spectra[grid] = boltz_arena_alloc(arena, padded, sizeof(double complex));
    plan->workers = boltz_arena_alloc(arena, plan->machine.threads, sizeof *plan->workers);
    for (int thread = 0; plan->workers && thread < plan->machine.threads; thread++) {
        FourierWorker *worker = &plan->workers[thread];
        worker->shifted = boltz_arena_alloc(arena, padded, sizeof(double complex));
        worker->density = boltz_arena_doubles(arena, shape->cells);
        worker->transformed = boltz_arena_alloc(arena, shape->waves, sizeof(double complex));
        worker->gain = boltz_arena_alloc(arena, shape->waves, sizeof(double complex));
    }
    return plan->workers && !arena->failed ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

/* Measured plans would round differently from run to run. */
static BoltzStatus plan_transforms(FourierPlan *plan, BoltzError *error) {
    const FourierShape *shape = &plan->shape;
    const FourierWorker *worker = plan->workers;
    const int rank = shape->dimension, sizes[3] = {shape->modes, shape->modes, shape->modes};
    const int padded[3] = {shape->planes, shape->plane / shape->row, shape->row}, *layout = padded + 3 - rank;
    fftw_make_planner_thread_safe();
    plan->shift = fftw_plan_many_dft(rank, sizes, 1, worker->shifted, layout, 1, 0, worker->shifted, layout, 1, 0,
                                     FFTW_BACKWARD, FFTW_ESTIMATE);
    plan->forward = fftw_plan_dft_r2c(rank, sizes, worker->density, worker->transformed, FFTW_ESTIMATE);
    plan->backward = fftw_plan_dft_c2r(rank, sizes, worker->transformed, worker->density, FFTW_ESTIMATE);
    if (!plan->shift || !plan->forward || !plan->backward)
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "FFTW has no plan for %d modes", shape->modes);
    return BOLTZ_OK;
}

static BoltzStatus prepare(void *opaque, const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzError *error) {
    FourierPlan *plan = opaque;
    plan->arena = arena;
    plan->machine = setup->machine;
    plan->wave_number = M_PI / setup->space.axes->scale;
    BOLTZ_TRY(find_shape(setup, &plan->shape, error));
    BOLTZ_TRY(allocate(plan, error));
    boltz_sphere_rule(plan->shape.dimension, setup->quadrature.directions, plan->directions);
    keep_one_of_each_pair(setup->quadrature.directions, plan->directions);
    BOLTZ_TRY(boltz_fourier_weigh(setup, plan, error));
    return plan_transforms(plan, error);
}

static void release(void *opaque) {
    FourierPlan *plan = opaque;
    const fftw_plan transforms[] = {plan->shift, plan->forward, plan->backward};
    for (int i = 0; i < 3; i++)
        if (transforms[i])
            fftw_destroy_plan(transforms[i]);
}

/* Like the pair quadrature, it has no cap on the rate of its outermost points, and its errors are smooth. */
const BoltzAlgorithm boltz_fourier_algorithm = {"fourier",
                                                .periodic = true,
                                                .measures_data = true,
                                                .fastest_speed = 14,
                                                .error_lifetimes = 2,
                                                .choose = boltz_fourier_choose,
                                                .cost = cost,
                                                .plan_size = sizeof(FourierPlan),
                                                .prepare = prepare,
                                                .release = release,
                                                .apply = boltz_fourier_apply};
