/* The polar algorithm as an operator: see rule.h. The pieces of all radii, in order, are cut into runs of equal cost,
 * which are dealt out to the threads of all ranks. The deal is fixed by the plan, so every evaluation sums in the same
 * order. */
#include "core/base/threads.h"
#include "core/collision/polar/gain.h"
#include "core/collision/polar/loss.h"
#include "core/collision/polar/rule.h"

#include <math.h>
#include <string.h>

/* Small and large radii run at different speeds, which no count of operations quite follows. So each worker gets
 * several runs, dealt forwards and backwards in turn. */
enum { RUNS = 4 };

typedef struct {
    double from[RUNS], to[RUNS]; /* in operations from the start of the first radius */
    double *spectrum, *q, *scratch;
} Worker;

typedef struct {
    const BoltzOperatorSetup *setup;
    const BoltzGainForm *form;
    void *gain;
    BoltzRadius *radii;
    BoltzWaves waves;
    BoltzMatrix to_space[3];
    BoltzLoss *loss;
    double *mixed; /* room for a state and its gain */
    Worker *workers;
} Plan;

/* Operations to tabulate one factor of spreading, without and with harmonics. */
static const double PLAIN_FACTOR = 600, ANGULAR_FACTOR = 5e3;

static BoltzLossSetup loss_setup(const BoltzOperatorSetup *setup) {
    const BoltzQuadrature *rule = &setup->quadrature;
    return (BoltzLossSetup){
        setup->machine.instructions, setup->space,        {setup->space, .speed = 1}, setup->kernel, 2 * rule->reach,
        boltz_polar_extent(rule),    rule->loss_bandwidth};
}

static BoltzCost loss_cost(const BoltzOperatorSetup *setup) {
    const BoltzLossSetup loss = loss_setup(setup);
    return boltz_loss_cost(&loss);
}

static BoltzStatus tally(const BoltzOperatorSetup *setup, BoltzCost *cost, double *flops, BoltzError *error) {
    const BoltzQuadrature *rule = &setup->quadrature;
    if (setup->space.axes->basis == BOLTZ_PERIODIC || rule->radii < 1)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/algorithm", "polar needs a Chebyshev space and a rule");
    BoltzArena arena = {0};
    BoltzRadius *radii;
    const BoltzStatus status = boltz_radii_create(setup, &arena, &radii, error);
    if (status == BOLTZ_OK) {
        const double waves = boltz_waves_size(&setup->space, boltz_polar_half_period(rule), rule->bandwidth);
        const double levels = boltz_waves_levels(&setup->space, boltz_polar_half_period(rule), rule->bandwidth);
        const BoltzCost loss = loss_cost(setup);
        *cost = boltz_gain_form(&setup->space)->cost(setup, radii);
        cost->operations += loss.operations;
        cost->setup_operations += loss.setup_operations;
        cost->memory_bytes +=
            loss.memory_bytes + sizeof(double) * setup->machine.threads * (3 * waves + boltz_space_size(&setup->space));
        *flops = 0;
        for (int i = 0; i < rule->radii; i++) {
            *flops += radii[i].flops;
            cost->operations += radii[i].operations;
            cost->setup_operations += levels * (radii[i].degree ? ANGULAR_FACTOR : PLAIN_FACTOR);
            cost->memory_bytes += sizeof(double) * levels * (radii[i].degree / 2.0 + 1);
        }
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

/* The piece of a radius at which `operations` of its work are done. */
static int piece_at(const BoltzRadius *radius, double operations) {
    return (int)lround(fmin(fmax(operations / radius->operations, 0), 1) * radius->pieces);
}

static double nearest_cut(const Plan *plan, double operations) {
    double cut = 0, before = 0;
    for (const BoltzRadius *radius = plan->radii; radius < plan->radii + plan->setup->quadrature.radii; radius++) {
        cut += radius->operations * piece_at(radius, operations - before) / radius->pieces;
        before += radius->operations;
    }
    return cut;
}

/* The loss is the first worker's. Each run makes up for what its worker's earlier ones were rounded by. */
static void deal_runs(const Plan *plan, int place, int everyone, double *loads, Worker *worker) {
    memset(loads, 0, everyone * sizeof *loads);
    double total = loads[0] = loss_cost(plan->setup).operations, start = 0;
    for (int i = 0; i < plan->setup->quadrature.radii; i++)
        total += plan->radii[i].operations;
    const int rounds = everyone > 1 ? RUNS : 1, runs = rounds * everyone;
    for (int run = 0; run < runs; run++) {
        const int round = run / everyone, owner = round % 2 ? everyone - 1 - run % everyone : run % everyone;
        const double wanted = fmax(total * (round + 1) / runs - loads[owner], 0);
        const double end = run + 1 < runs ? nearest_cut(plan, start + wanted) : INFINITY;
        if (owner == place) {
            worker->from[round] = start;
            worker->to[round] = end;
        }
        loads[owner] += end - start;
        start = end;
    }
}

static BoltzStatus create_workers(Plan *plan, BoltzArena *arena, BoltzError *error) {
    const BoltzMachine *machine = &plan->setup->machine;
    plan->workers = boltz_arena_alloc(arena, machine->threads, sizeof *plan->workers);
    const int everyone = machine->threads * (machine->team.size > 1 ? machine->team.size : 1);
    double *loads = boltz_arena_doubles(arena, everyone);
    for (int thread = 0; plan->workers && loads && thread < machine->threads; thread++) {
        Worker *worker = &plan->workers[thread];
        deal_runs(plan, machine->team.rank * machine->threads + thread, everyone, loads, worker);
        worker->spectrum = boltz_arena_doubles(arena, plan->waves.size);
        worker->q = boltz_arena_doubles(arena, boltz_space_size(&plan->setup->space));
        worker->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(plan->waves.rank, plan->to_space));
    }
    return arena->failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

static BoltzStatus polar_prepare(void *opaque, const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzError *error) {
    const BoltzQuadrature *rule = &setup->quadrature;
    Plan *plan = opaque;
    *plan = (Plan){setup, boltz_gain_form(&setup->space),
                   .mixed = boltz_arena_doubles(arena, 2 * boltz_space_size(&setup->space))};
    BOLTZ_TRY(boltz_gain_create(setup, arena, &plan->waves, &plan->radii, &plan->gain, error));
    BOLTZ_TRY(boltz_waves_to_space(&plan->waves, &setup->space, boltz_polar_fade(rule), arena, plan->to_space, error));
    const BoltzLossSetup loss = loss_setup(setup);
    BOLTZ_TRY(boltz_loss_create(&loss, arena, &plan->loss, error));
    return create_workers(plan, arena, error);
}

typedef struct {
    const Plan *plan;
    const double *f;
    bool lose;
} Evaluation;

/* Leaves a thread's share in its worker's `q`. */
static void collide_share(void *context, int thread) {
    const Evaluation *evaluation = context;
    const Plan *plan = evaluation->plan;
    const BoltzMachine *machine = &plan->setup->machine;
    const Worker *worker = &plan->workers[thread];
    memset(worker->spectrum, 0, plan->waves.size * sizeof *worker->spectrum);
    double before = 0;
    for (const BoltzRadius *radius = plan->radii; radius < plan->radii + plan->setup->quadrature.radii; radius++) {
        for (int run = 0; run < RUNS; run++) {
            const int first = piece_at(radius, worker->from[run] - before);
            while (run + 1 < RUNS && worker->from[run + 1] == worker->to[run])
                run++;
            const int end = piece_at(radius, worker->to[run] - before);
            if (first < end)
                plan->form->add(plan->gain, thread, radius, first, end, worker->spectrum);
        }
        before += radius->operations;
    }
    if (plan->form->finish)
        plan->form->finish(plan->gain, thread, worker->spectrum);
    boltz_along_axes(machine->instructions, plan->waves.rank, plan->to_space, worker->spectrum, worker->q,
                     worker->scratch);
    if (evaluation->lose && thread == 0 && machine->team.rank == 0)
        boltz_loss_subtract(plan->loss, evaluation->f, evaluation->f, worker->q);
}

/* This rank's share of the gain of f, and with `lose` of its loss too. */
static void collide(const Plan *plan, const double *f, bool lose, double *q) {
    const int threads = plan->setup->machine.threads;
    const size_t size = boltz_space_size(&plan->setup->space);
    plan->form->begin(plan->gain, f);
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
    const size_t size = boltz_space_size(&plan->setup->space);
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
    if (plan->setup->machine.team.rank == 0)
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
                                              .any_space = true,
                                              .fastest_speed = 7,
                                              .error_lifetimes = 1.25,
                                              .choose = boltz_polar_choose,
                                              .cost = polar_cost,
                                              .plan_size = sizeof(Plan),
                                              .prepare = polar_prepare,
                                              .apply = polar_apply,
                                              .apply_pair = polar_apply_pair,
                                              .frequency = polar_frequency};
