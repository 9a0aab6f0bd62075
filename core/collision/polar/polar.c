/* The polar algorithm as an operator: see rule.h. The directions of all radii, in order, are cut into runs of equal
 * cost, one per thread of each rank. The cut is fixed by the plan, so every evaluation sums in the same order. */
#include "core/base/threads.h"
#include "core/collision/polar/angular.h"
#include "core/collision/polar/loss.h"
#include "core/collision/polar/radius.h"

#include <math.h>
#include <string.h>

typedef struct {
    double from, to; /* its run, in operations from the start of the first radius */
    double *shell, *spectrum, *sum, *q, *scratch;
} Worker;

typedef struct {
    BoltzSpace space;
    BoltzMachine machine;
    int radius_count;
    BoltzRadius *radii;
    BoltzWaves waves;
    BoltzMatrix to_space[3];
    BoltzAngular *angular; /* NULL for an isotropic kernel */
    BoltzLoss *loss;
    double *mixed; /* room for a state and its gain */
    Worker *workers;
} Plan;

typedef struct {
    size_t shell, spectrum, scratch;
} Buffers;

static Buffers size_buffers(const BoltzOperatorSetup *setup, const BoltzShell *widest) {
    const int dimension = setup->space.dimension;
    const bool angular = boltz_kernel_traits(setup->kernel)->degree > 0;
    const int waves = boltz_waves_width(boltz_polar_extent(&setup->quadrature), setup->quadrature.bandwidth);
    const int side = (int)fmax(fmax(waves, widest->centres), boltz_space_finest(&setup->space)->modes + 1);
    const size_t shell = boltz_shell_scratch(widest, angular), transform = dimension * boltz_power(side, dimension);
    return (Buffers){boltz_power(widest->centres, dimension) << (angular ? dimension - 1 : 0),
                     boltz_power(waves, dimension), shell > transform ? shell : transform};
}

static BoltzStatus tally(const BoltzOperatorSetup *setup, BoltzCost *cost, double *flops, BoltzError *error) {
    if (setup->space.axes->basis == BOLTZ_PERIODIC || setup->quadrature.radii < 1)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/algorithm", "polar needs a Chebyshev space and a rule");
    BoltzArena arena = {0};
    BoltzRadius *radii;
    const BoltzStatus status = boltz_radii_create(setup, &arena, &radii, error);
    if (status == BOLTZ_OK) {
        const Buffers buffers = size_buffers(setup, &radii[0].shell);
        const double waves = boltz_waves_width(boltz_polar_extent(&setup->quadrature), setup->quadrature.bandwidth);
        const double levels = waves * waves / 5;
        *cost = boltz_loss_cost(setup);
        *flops = 0;
        for (int i = 0; i < setup->quadrature.radii; i++) {
            *flops += radii[i].flops;
            cost->operations += radii[i].operations;
            cost->setup_operations += levels * (radii[i].degree ? 1e4 : 1e3);
            cost->memory_bytes += 8 * (levels * (radii[i].degree / 2.0 + 1) + waves * radii[i].shell.centres);
        }
        const double worker =
            buffers.shell + 2.0 * buffers.spectrum + buffers.scratch + boltz_space_size(&setup->space);
        cost->memory_bytes += 8 * worker * setup->machine.threads + (radii[0].degree ? 28.0 : 4.0) * buffers.spectrum;
    }
    boltz_arena_release(&arena);
    return status;
}

static BoltzStatus polar_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error) {
    double flops;
    return tally(setup, cost, &flops, error);
}

double boltz_polar_flops(const BoltzOperatorSetup *setup) {
    BoltzCost cost;
    double flops;
    return tally(setup, &cost, &flops, NULL) == BOLTZ_OK ? flops : NAN;
}

static BoltzStatus create_workers(Plan *plan, const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzError *error) {
    const BoltzMachine *machine = &plan->machine;
    const int everyone = machine->threads * (machine->team.size > 1 ? machine->team.size : 1);
    const Buffers buffers = size_buffers(setup, &plan->radii[0].shell);
    const double loss = boltz_loss_cost(setup).operations; /* the first worker's head start */
    double total = loss;
    for (int i = 0; i < plan->radius_count; i++)
        total += plan->radii[i].operations;
    plan->workers = boltz_arena_alloc(arena, machine->threads, sizeof *plan->workers);
    for (int thread = 0; plan->workers && thread < machine->threads; thread++) {
        const int place = machine->team.rank * machine->threads + thread;
        plan->workers[thread] = (Worker){total * place / everyone - loss,
                                         place + 1 < everyone ? total * (place + 1) / everyone - loss : 2 * total,
                                         boltz_arena_doubles(arena, buffers.shell),
                                         boltz_arena_doubles(arena, buffers.spectrum),
                                         boltz_arena_doubles(arena, buffers.spectrum),
                                         boltz_arena_doubles(arena, boltz_space_size(&plan->space)),
                                         boltz_arena_doubles(arena, buffers.scratch)};
    }
    return arena->failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

static BoltzStatus polar_prepare(void *opaque, const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzError *error) {
    Plan *plan = opaque;
    *plan = (Plan){.space = setup->space, .machine = setup->machine, .radius_count = setup->quadrature.radii};
    plan->mixed = boltz_arena_doubles(arena, 2 * boltz_space_size(&plan->space));
    BOLTZ_TRY(boltz_radii_create(setup, arena, &plan->radii, error));
    BOLTZ_TRY(boltz_waves_create(plan->space.dimension, boltz_polar_extent(&setup->quadrature),
                                 setup->quadrature.bandwidth, arena, &plan->waves, error));
    BOLTZ_TRY(boltz_waves_to_space(&plan->waves, &plan->space, arena, plan->to_space, error));
    for (int i = 0; i < plan->radius_count; i++)
        BOLTZ_TRY(boltz_radius_tabulate(&plan->radii[i], &plan->waves, arena, error));
    if (boltz_kernel_traits(setup->kernel)->degree > 0)
        BOLTZ_TRY(boltz_angular_create(&plan->waves, arena, &plan->angular, error));
    BOLTZ_TRY(boltz_loss_create(setup, arena, &plan->loss, error));
    return create_workers(plan, setup, arena, error);
}

static void transform(const Plan *plan, const Worker *worker, BoltzMatrix matrix, const double *in, double *out) {
    boltz_along_axes(plan->machine.instructions, plan->space.dimension, (BoltzMatrix[]){matrix, matrix, matrix}, in,
                     out, worker->scratch);
}

static void add_isotropic(const Plan *plan, const Worker *worker, const BoltzRadius *radius, int first, int end,
                          const double *f) {
    boltz_shell_sum(plan->machine.instructions)(&radius->shell, radius->octant.directions + first, end - first, false,
                                                f, worker->shell, worker->scratch);
    transform(plan, worker, radius->to_waves, worker->shell, worker->spectrum);
    for (size_t i = 0; i < plan->waves.size; i++)
        worker->sum[i] += radius->factors[plan->waves.levels[i]] * worker->spectrum[i];
}

static void add_angular(const Plan *plan, const Worker *worker, const BoltzRadius *radius, int first, int end,
                        const double *f) {
    const int last = plan->space.dimension - 1;
    const size_t size = boltz_power(radius->shell.centres, last + 1);
    for (int i = first; i < end; i++) {
        boltz_shell_sum(plan->machine.instructions)(&radius->shell, &radius->octant.directions[i], 1, true, f,
                                                    worker->shell, worker->scratch);
        for (int flip = 0; flip < 1 << last; flip++) {
            const BoltzDirection omega = boltz_shell_flip(&radius->shell, radius->octant.directions[i], flip);
            transform(plan, worker, radius->to_waves, worker->shell + flip * size, worker->spectrum);
            boltz_angular_add(plan->angular, omega.axis, radius->degree, radius->factors, worker->spectrum,
                              worker->sum);
        }
    }
}

/* The direction of a radius at which `operations` of its work are done. */
static int direction_at(const BoltzRadius *radius, double operations) {
    return (int)lround(fmin(fmax(operations / radius->operations, 0), 1) * radius->octant.count);
}

/* Leaves the worker's share of the gain of f in its `q`. */
static void run_worker(const Plan *plan, const Worker *worker, const double *f) {
    memset(worker->sum, 0, plan->waves.size * sizeof *worker->sum);
    double before = 0;
    for (const BoltzRadius *radius = plan->radii; radius < plan->radii + plan->radius_count; radius++) {
        const int first = direction_at(radius, worker->from - before), end = direction_at(radius, worker->to - before);
        if (first < end)
            (plan->angular ? add_angular : add_isotropic)(plan, worker, radius, first, end, f);
        before += radius->operations;
    }
    if (plan->angular)
        boltz_angular_finish(plan->angular, worker->sum, worker->spectrum);
    boltz_along_axes(plan->machine.instructions, plan->space.dimension, plan->to_space,
                     plan->angular ? worker->spectrum : worker->sum, worker->q, worker->scratch);
}

typedef struct {
    const Plan *plan;
    const double *f;
    bool lose;
} Evaluation;

static void collide_share(void *opaque, int thread) {
    const Evaluation *evaluation = opaque;
    const Plan *plan = evaluation->plan;
    run_worker(plan, &plan->workers[thread], evaluation->f);
    if (evaluation->lose && thread == 0 && plan->machine.team.rank == 0)
        boltz_loss_subtract(plan->loss, evaluation->f, evaluation->f, plan->workers[0].q);
}

/* This rank's share of the gain of f, and with `lose` of its loss too. */
static void collide(const Plan *plan, const double *f, bool lose, double *q) {
    const int threads = plan->machine.threads;
    const size_t size = boltz_space_size(&plan->space);
    boltz_run_shares(threads, collide_share, &(Evaluation){plan, f, lose});
    memcpy(q, plan->workers[0].q, size * sizeof *q);
    for (int thread = 1; thread < threads; thread++)
        for (size_t k = 0; k < size; k++)
            q[k] += plan->workers[thread].q[k];
}

static void polar_apply(void *plan, const double *f, double *q) {
    collide(plan, f, true, q);
}

/* The gain is symmetric in f and g, so it is a quarter of that of f + g less that of f - g. Scaling g to the size of f
 * keeps a trace of one from drowning in the rounding of the other. */
static void polar_apply_pair(void *opaque, const double *f, const double *g, double *q) {
    const Plan *plan = opaque;
    const size_t size = boltz_space_size(&plan->space);
    const double ratio = boltz_largest(f, size) / boltz_largest(g, size), scale = isnormal(ratio) ? ratio : 1;
    double *state = plan->mixed, *gain = plan->mixed + size;
    memset(q, 0, size * sizeof *q);
    for (int sign = -1; sign <= 1; sign += 2) {
        for (size_t k = 0; k < size; k++)
            state[k] = f[k] + sign * scale * g[k];
        collide(plan, state, false, gain);
        for (size_t k = 0; k < size; k++)
            q[k] += sign * gain[k] / (4 * scale);
    }
    if (plan->machine.team.rank == 0)
        boltz_loss_subtract(plan->loss, f, g, q);
}

static BoltzStatus polar_frequency(void *plan, const double *g, const int *points, const double *const *axes,
                                   double *values, BoltzError *error) {
    return boltz_loss_frequency(((Plan *)plan)->loss, g, points, axes, values, error);
}

/* The loss holds the frequency constant past about 7 thermal speeds. The errors are mostly modes that are cut off,
 * which fade fast; their lifetime was set on the jobs of the accuracy sweep. */
const BoltzAlgorithm boltz_polar_algorithm = {"polar",
                                              .measures_data = true,
                                              .own_directions = true,
                                              .fastest_speed = 7,
                                              .error_lifetimes = 1.25,
                                              .choose = boltz_polar_choose,
                                              .cost = polar_cost,
                                              .plan_size = sizeof(Plan),
                                              .prepare = polar_prepare,
                                              .apply = polar_apply,
                                              .apply_pair = polar_apply_pair,
                                              .frequency = polar_frequency};
