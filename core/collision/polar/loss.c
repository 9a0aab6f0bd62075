/* Pairs that matter are at most 2 * reach apart. The total rate is cut off there and the box is twice as long, so the
 * periodic convolution is the true one for all of them. Where f is negligible the frequency is held at its value on
 * the edge: that damps the tails without making the equation stiff. */
#include "core/collision/polar/loss.h"

#include "core/collision/polar/waves.h"
#include "core/numerics/quadrature/sphere.h"

#include <math.h>

struct BoltzLoss {
    BoltzSpace space;
    BoltzInstructions instructions;
    bool constant; /* the frequency is the density */
    double edge_rate, edge_squared;
    BoltzWaves waves;
    BoltzMatrix mass[3], to_waves[3], waves_to_nodes[3], to_nodes[3], from_nodes[3];
    double *nodes, *multipliers, *spectrum, *frequency, *values, *term, *scratch;
};

static bool has_constant_rate(const BoltzKernel *kernel) {
    return boltz_kernel_traits(kernel)->power_law && boltz_kernel_traits(kernel)->exponent == 0;
}

/* The frequency is smooth, so few more nodes than modes keep the product free of aliasing. */
static int node_count(const BoltzSpace *space) {
    return space->modes + space->modes / 4 + 4;
}

static int speed_count(const BoltzPolarRule *rule) {
    return (int)(0.6 * rule->bandwidth * rule->reach) + 16;
}

BoltzCost boltz_loss_cost(const BoltzOperatorSetup *setup) {
    const int dimension = setup->space.dimension;
    if (has_constant_rate(setup->kernel))
        return (BoltzCost){.operations = 8.0 * boltz_space_size(&setup->space)};
    const double waves = boltz_waves_width(2 * setup->rule->reach, setup->rule->bandwidth);
    const double nodes = node_count(&setup->space), side = (waves + nodes) / 2;
    return (BoltzCost){.operations = 4 * dimension * (pow(side, dimension + 1) + pow(nodes, dimension + 1)),
                       .setup_operations = 100 * waves * waves * speed_count(setup->rule),
                       .memory_bytes = 8 * (4 * pow(fmax(waves, nodes), dimension) + 3 * pow(nodes, dimension))};
}

static BoltzStatus transform_total_rate(BoltzLoss *loss, const BoltzOperatorSetup *setup, BoltzArena *arena,
                                        BoltzError *error) {
    const int dimension = setup->space.dimension,
              count = boltz_kernel_radial_count(setup->kernel, speed_count(setup->rule));
    double *speeds = boltz_arena_doubles(arena, count), *weights = boltz_arena_doubles(arena, count);
    loss->multipliers = boltz_arena_doubles(arena, loss->waves.level_count + 1);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(
        boltz_kernel_radial_rule(setup->kernel, dimension, count, loss->waves.half_period, 0, speeds, weights, error));
    for (int i = 0; i < count; i++) {
        double factor;
        const double rate = weights[i] * boltz_sphere_measure(dimension) / pow(2 * loss->waves.half_period, dimension);
        for (int level = 0; level < loss->waves.level_count; level++) {
            boltz_waves_sphere_factors(dimension, speeds[i] * loss->waves.lengths[level], 0, &factor);
            loss->multipliers[level] += rate * factor;
        }
    }
    return BOLTZ_OK;
}

static void repeat(BoltzMatrix *matrices, BoltzMatrix matrix) {
    matrices[0] = matrices[1] = matrices[2] = matrix;
}

static BoltzStatus plan_convolution(BoltzLoss *loss, const BoltzOperatorSetup *setup, BoltzArena *arena,
                                    BoltzError *error) {
    const BoltzSpace *space = &setup->space;
    const int dimension = space->dimension, width = space->modes + 1, count = node_count(space);
    BOLTZ_TRY(
        boltz_waves_create(dimension, 2 * setup->rule->reach, setup->rule->bandwidth, arena, &loss->waves, error));
    BOLTZ_TRY(boltz_waves_from_space(&loss->waves, space, arena, loss->to_waves, error));
    BOLTZ_TRY(transform_total_rate(loss, setup, arena, error));
    double *weights = boltz_arena_doubles(arena, count), *trial = boltz_arena_doubles(arena, count * width);
    double *test = boltz_arena_doubles(arena, count * width);
    double *waves = boltz_arena_doubles(arena, count * loss->waves.width);
    loss->nodes = boltz_arena_doubles(arena, count);
    loss->spectrum = boltz_arena_doubles(arena, loss->waves.size);
    loss->frequency = boltz_arena_doubles(arena, boltz_power(count, dimension));
    loss->values = boltz_arena_doubles(arena, boltz_power(count, dimension));
    loss->term = boltz_arena_doubles(arena, boltz_space_size(space));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_space_lobatto(space, count, loss->nodes, weights);
    boltz_space_trial(space, count, loss->nodes, trial);
    boltz_space_test(space, count, loss->nodes, weights, test);
    boltz_waves_at(&loss->waves, count, loss->nodes, true, waves);
    repeat(loss->to_waves, loss->to_waves[0]);
    repeat(loss->waves_to_nodes, (BoltzMatrix){count, loss->waves.width, waves});
    repeat(loss->to_nodes, (BoltzMatrix){count, width, trial});
    repeat(loss->from_nodes, (BoltzMatrix){width, count, test});
    loss->edge_squared = 2 * setup->rule->reach * setup->rule->reach;
    loss->edge_rate = boltz_kernel_total(setup->kernel, sqrt(loss->edge_squared));
    return BOLTZ_OK;
}

BoltzStatus boltz_loss_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzLoss **made, BoltzError *error) {
    const int width = setup->space.modes + 1;
    BoltzLoss *loss = *made = boltz_arena_alloc(arena, 1, sizeof *loss);
    double *mass = boltz_arena_doubles(arena, width);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *loss = (BoltzLoss){setup->space, setup->machine.instructions, .constant = has_constant_rate(setup->kernel),
                        .edge_rate = boltz_kernel_total(setup->kernel, 1)};
    boltz_space_power_row(&setup->space, 0, mass);
    repeat(loss->mass, (BoltzMatrix){1, width, mass});
    if (!loss->constant)
        BOLTZ_TRY(plan_convolution(loss, setup, arena, error));
    const BoltzMatrix *steps[] = {loss->mass, loss->to_waves, loss->waves_to_nodes, loss->to_nodes, loss->from_nodes};
    size_t scratch = 0;
    for (int step = 0; step < (loss->constant ? 1 : 5); step++) {
        const size_t needed = boltz_along_axes_scratch(setup->space.dimension, steps[step]);
        scratch = needed > scratch ? needed : scratch;
    }
    loss->scratch = boltz_arena_doubles(arena, scratch);
    return loss->scratch ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

static void transform(const BoltzLoss *loss, const BoltzMatrix *matrices, const double *in, double *out) {
    boltz_along_axes(loss->instructions, loss->space.dimension, matrices, in, out, loss->scratch);
}

static void multiply_by_frequency(const BoltzLoss *loss, double edge_frequency) {
    const int count = loss->to_nodes->rows;
    const bool solid = loss->space.dimension == 3;
    const double *nodes = loss->nodes;
    size_t index = 0;
    for (int i = 0; i < (solid ? count : 1); i++)
        for (int j = 0; j < count; j++) {
            const double left = loss->edge_squared - nodes[j] * nodes[j] - (solid ? nodes[i] * nodes[i] : 0);
            for (int k = 0; k < count; k++, index++)
                loss->values[index] *= nodes[k] * nodes[k] < left ? loss->frequency[index] : edge_frequency;
        }
}

void boltz_loss_subtract(BoltzLoss *loss, const double *f, double *q) {
    const size_t size = boltz_space_size(&loss->space);
    double density;
    transform(loss, loss->mass, f, &density);
    if (loss->constant) {
        for (size_t k = 0; k < size; k++)
            q[k] -= density * loss->edge_rate * f[k];
        return;
    }
    transform(loss, loss->to_waves, f, loss->spectrum);
    for (size_t i = 0; i < loss->waves.size; i++)
        loss->spectrum[i] *= loss->multipliers[loss->waves.levels[i]];
    transform(loss, loss->waves_to_nodes, loss->spectrum, loss->frequency);
    transform(loss, loss->to_nodes, f, loss->values);
    multiply_by_frequency(loss, density * loss->edge_rate);
    transform(loss, loss->from_nodes, loss->values, loss->term);
    for (size_t k = 0; k < size; k++)
        q[k] -= loss->term[k];
}
