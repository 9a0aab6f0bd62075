/* The operator of binary.h. Its layers are dealt out to the threads of all ranks once, so every evaluation sums in the
 * same order. */
#include "core/base/threads.h"
#include "core/collision/binary/layer.h"
#include "core/collision/polar/loss.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Operations to tabulate a Bessel function: the first two orders, and each further one. */
static const double FIRST_BESSELS = 3e3, NEXT_BESSEL = 200;

typedef struct {
    double *scratch, *spectrum, *q;
    BoltzExchange exchange;
} Worker;

struct BoltzBinary {
    BoltzBinarySetup setup;
    BoltzArena arena;
    BoltzLayer *layers;
    int threads[BOLTZ_MAX_RADII]; /* of each layer; one of another rank is out of range */
    BoltzWaves waves;
    BoltzWaveHarmonics harmonics;
    BoltzMatrix to_space[3];
    BoltzLoss *loss; /* made when it is first needed, and again after a move */
    BoltzArena loss_arena;
    double first_speed; /* of the partner, which the layers' strengths are for */
    Worker *workers;
    const double *f, *g;
    BoltzBinary *slow; /* for the slow rule, if there is one */
};

static BoltzBinarySetup slow_setup(const BoltzBinarySetup *setup) {
    BoltzBinarySetup slow = *setup;
    slow.rule = setup->slow_rule;
    slow.slow_rule.radii = 0;
    return slow;
}

/* The convolution holds every speed between a particle of f and one of g. */
static BoltzLossSetup loss_setup(const BoltzBinarySetup *setup) {
    const BoltzBinaryRule *rule = &setup->rule;
    const double edge = sqrt(boltz_dot(setup->partner.centre, setup->partner.centre, 3)) + rule->own_reach;
    return (BoltzLossSetup){setup->machine.instructions, setup->space, setup->partner,           setup->kernel,
                            edge + rule->partner_reach,  edge,         rule->frequency_bandwidth};
}

static BoltzLayer largest_of(const BoltzLayer *layers, int count, size_t *scratch) {
    BoltzLayer largest = {.degree = 1};
    for (const BoltzLayer *layer = layers; layer < layers + count; layer++) {
        largest.degree = (int)fmax(largest.degree, layer->degree);
        largest.order = (int)fmax(largest.order, layer->order);
        *scratch = (size_t)fmax((double)*scratch, (double)boltz_layer_scratch(layer));
    }
    return largest;
}

static BoltzCost tally(const BoltzBinarySetup *setup, const BoltzLayer *layers) {
    const BoltzBinaryRule *rule = &setup->rule;
    const BoltzSpace *space = &setup->space;
    const double half_period = boltz_binary_half_period(rule), width = boltz_waves_width(half_period, rule->bandwidth);
    const double waves = boltz_waves_size(space, half_period, rule->bandwidth);
    const double levels = boltz_waves_levels(space, half_period, rule->bandwidth);
    const BoltzLossSetup loss = loss_setup(setup);
    BoltzCost cost = rule->loss_apart ? boltz_loss_cost(&loss) : (BoltzCost){0};
    size_t scratch = 0;
    const BoltzLayer largest = largest_of(layers, rule->radii, &scratch);
    double doubles = setup->machine.threads * ((double)scratch + 3 * waves) +
                     boltz_turn_count(space, largest.order) * boltz_turn_degrees(space, 0, largest.degree) *
                         pow(width / 2, layers->rank);
    for (const BoltzLayer *layer = layers; layer < layers + rule->radii; layer++) {
        cost.operations += layer->operations;
        cost.setup_operations += levels * (FIRST_BESSELS + NEXT_BESSEL * layer->degree);
        doubles += levels * (layer->degree + 1) + width * layer->counts[0] * (6 + layer->order / 4.0);
    }
    cost.memory_bytes += sizeof(double) * doubles;
    return cost;
}

BoltzStatus boltz_binary_cost(const BoltzBinarySetup *setup, BoltzCost *cost, BoltzError *error) {
    BoltzArena arena = {0};
    BoltzLayer *layers;
    const BoltzStatus status = boltz_layers_plan(setup, &arena, &layers, error);
    if (status == BOLTZ_OK)
        *cost = tally(setup, layers);
    boltz_arena_release(&arena);
    if (status != BOLTZ_OK || !setup->slow_rule.radii)
        return status;
    const BoltzBinarySetup slow = slow_setup(setup);
    BoltzCost more;
    BOLTZ_TRY(boltz_binary_cost(&slow, &more, error));
    *cost = boltz_cost_sum(*cost, more);
    return BOLTZ_OK;
}

/* The dearest layer that is left goes to the worker that has least. */
static void deal(BoltzBinary *self) {
    const BoltzMachine *machine = &self->setup.machine;
    const int count = self->setup.rule.radii, ranks = machine->team.size > 1 ? machine->team.size : 1;
    const int workers = (int)fmin(machine->threads * ranks, count);
    double loads[BOLTZ_MAX_RADII] = {0};
    bool dealt[BOLTZ_MAX_RADII] = {0};
    for (int round = 0; round < count; round++) {
        int dearest = -1, idlest = 0;
        for (int i = 0; i < count; i++)
            if (!dealt[i] && (dearest < 0 || self->layers[i].operations > self->layers[dearest].operations))
                dearest = i;
        for (int worker = 1; worker < workers; worker++)
            idlest = loads[worker] < loads[idlest] ? worker : idlest;
        dealt[dearest] = true;
        loads[idlest] += self->layers[dearest].operations;
        self->threads[dearest] = idlest % ranks == machine->team.rank ? idlest / ranks : -1;
    }
}

static BoltzStatus need_loss(BoltzBinary *self, BoltzError *error) {
    const BoltzLossSetup setup = loss_setup(&self->setup);
    BoltzLoss *loss = self->loss;
    if (!loss)
        BOLTZ_TRY(boltz_loss_create(&setup, &self->loss_arena, &loss, error));
    self->loss = loss;
    return BOLTZ_OK;
}

static BoltzStatus prepare(BoltzBinary *self, BoltzError *error) {
    const BoltzBinarySetup *setup = &self->setup;
    BoltzArena *arena = &self->arena;
    BOLTZ_TRY(boltz_layers_plan(setup, arena, &self->layers, error));
    const double bytes = tally(setup, self->layers).memory_bytes, limit = setup->machine.memory_limit, gigabyte = 1e9;
    if (limit > 0 && bytes > limit)
        return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/solver/accuracy",
                          "the collisions of two species need %.3g GB of memory, and the limit is %.3g GB; ask for "
                          "less accuracy",
                          bytes / gigabyte, limit / gigabyte);
    deal(self);
    BOLTZ_TRY(boltz_binary_waves(setup, arena, &self->waves, self->to_space, error));
    for (int i = 0; i < setup->rule.radii; i++)
        if (self->threads[i] >= 0)
            BOLTZ_TRY(boltz_layer_tabulate(&self->layers[i], &self->waves, arena, error));
    size_t scratch = boltz_along_axes_scratch(self->waves.rank, self->to_space);
    const BoltzLayer largest = largest_of(self->layers, setup->rule.radii, &scratch);
    BOLTZ_TRY(boltz_wave_harmonics_create(&setup->space, &self->waves, largest.degree, largest.order, arena,
                                          &self->harmonics, error));
    self->workers = boltz_arena_alloc(arena, setup->machine.threads, sizeof *self->workers);
    for (int thread = 0; self->workers && thread < setup->machine.threads; thread++)
        self->workers[thread] =
            (Worker){boltz_arena_doubles(arena, scratch), boltz_arena_doubles(arena, self->waves.size),
                     .q = boltz_arena_doubles(arena, boltz_space_size(&setup->space))};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    const BoltzBinarySetup slow = slow_setup(setup);
    if (slow.rule.radii)
        BOLTZ_TRY(boltz_binary_create(&slow, &self->slow, error));
    return setup->rule.loss_apart ? need_loss(self, error) : BOLTZ_OK;
}

BoltzStatus boltz_binary_create(const BoltzBinarySetup *setup, BoltzBinary **binary, BoltzError *error) {
    BoltzBinary *made = calloc(1, sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    made->setup = *setup;
    made->first_speed = setup->partner.speed;
    const BoltzStatus status = prepare(made, error);
    if (status == BOLTZ_OK)
        *binary = made;
    else
        boltz_binary_destroy(made);
    return status;
}

void boltz_binary_destroy(BoltzBinary *binary) {
    if (!binary)
        return;
    boltz_binary_destroy(binary->slow);
    boltz_arena_release(&binary->arena);
    boltz_arena_release(&binary->loss_arena);
    free(binary);
}

void boltz_binary_move(BoltzBinary *binary, const double *centre, double speed) {
    for (BoltzBinary *part = binary; part; part = part->slow) {
        BoltzPartner *partner = &part->setup.partner;
        bool moved = partner->speed != speed;
        partner->speed = speed;
        for (int axis = 0; axis < part->waves.rank; axis++) {
            if (partner->centre[axis] == centre[axis])
                continue;
            moved = true;
            partner->centre[axis] = centre[axis];
            for (int i = 0; i < part->setup.rule.radii; i++)
                if (part->threads[i] >= 0)
                    boltz_layer_place(&part->layers[i], axis);
        }
        if (moved) {
            boltz_arena_release(&part->loss_arena);
            part->loss = NULL;
        }
    }
}

static void collide_rule(const BoltzBinary *self, const double *f, const double *g, int thread) {
    const BoltzMachine *machine = &self->setup.machine;
    Worker *worker = &self->workers[thread];
    memset(worker->spectrum, 0, self->waves.size * sizeof *worker->spectrum);
    worker->exchange = (BoltzExchange){{0}, 0};
    for (int i = 0; i < self->setup.rule.radii; i++)
        if (self->threads[i] == thread)
            boltz_layer_add(&self->layers[i], &self->harmonics, f, g, worker->scratch, worker->spectrum,
                            &worker->exchange);
    boltz_along_axes(machine->instructions, self->waves.rank, self->to_space, worker->spectrum, worker->q,
                     worker->scratch);
    if (self->setup.rule.loss_apart && thread == machine->threads - 1 && machine->team.rank == 0)
        boltz_loss_subtract(self->loss, f, g, worker->q);
}

static void collide_share(void *context, int thread) {
    const BoltzBinary *whole = context;
    for (const BoltzBinary *part = whole; part; part = part->slow)
        collide_rule(part, whole->f, whole->g, thread);
}

void boltz_binary_apply(BoltzBinary *self, const double *f, const double *g, double *q, BoltzExchange *exchange) {
    const BoltzMachine *machine = &self->setup.machine;
    const size_t size = boltz_space_size(&self->setup.space);
    const double dilution = pow(self->first_speed / self->setup.partner.speed, self->setup.space.dimension);
    double sums[4] = {0};
    self->f = f;
    self->g = g;
    boltz_run_shares(machine->threads, collide_share, self);
    memset(q, 0, size * sizeof *q);
    for (const BoltzBinary *part = self; part; part = part->slow)
        for (const Worker *worker = part->workers; worker < part->workers + machine->threads; worker++) {
            for (size_t k = 0; k < size; k++)
                q[k] += dilution * worker->q[k];
            for (int i = 0; i < 4; i++)
                sums[i] += dilution * (i < 3 ? worker->exchange.first[i] : worker->exchange.square);
        }
    if (machine->team.size > 1) {
        machine->team.sum(machine->team.context, q, size);
        machine->team.sum(machine->team.context, sums, 4);
    }
    BoltzExchange whole = {{sums[0], sums[1], sums[2]}, sums[3]};
    boltz_binary_symmetrise(&self->setup, f, q, &whole);
    if (exchange)
        *exchange = whole;
}

BoltzStatus boltz_binary_frequency(BoltzBinary *self, const double *g, const int *points, const double *const *axes,
                                   double *values, BoltzError *error) {
    BOLTZ_TRY(need_loss(self, error));
    return boltz_loss_frequency(self->loss, g, points, axes, values, error);
}
