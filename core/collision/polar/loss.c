/* Pairs that matter are at most the top speed apart. The total rate is cut off there and the box is twice as long, so
 * the periodic convolution is the true one for all of them. Where f is negligible the frequency is held at its value on
 * the edge: that damps the tails without making the equation stiff. */
#include "core/collision/polar/loss.h"

#include "core/collision/polar/waves.h"
#include "core/numerics/bessel.h"
#include "core/numerics/quadrature/sphere.h"
#include "core/space/integrals.h"

#include <math.h>

/* The frequency is smooth, so few more nodes than modes keep its product with f free of aliasing. */
static const BoltzNodeCount PRODUCT_NODES = {1.25, 3};

struct BoltzLoss {
    BoltzInstructions instructions;
    BoltzSpace space;
    double centre[3];           /* of g */
    BoltzIntegrator integrator; /* of g */
    bool constant;              /* the frequency is the density times `edge_rate` */
    double edge_rate, edge_squared;
    BoltzWaves waves;
    BoltzNodal nodal;
    BoltzMatrix to_waves[3], waves_to_nodes[3], from_nodes[3];
    double *multipliers, *spectrum, *frequency, *term, *scratch;
};

/* The fastest wave turns through bandwidth * top_speed radians over the speeds. A Gauss rule in g^2 needs a node for
 * every 4 of them, and a margin. */
static int speed_count(const BoltzLossSetup *setup) {
    return (int)(0.3 * setup->bandwidth * setup->top_speed) + 16;
}

BoltzCost boltz_loss_cost(const BoltzLossSetup *setup) {
    const BoltzSpace *space = &setup->space;
    const double rank = boltz_space_rank(space), nodes = boltz_nodal_size(space, PRODUCT_NODES);
    if (boltz_kernel_has_constant_rate(setup->kernel))
        return (BoltzCost){.operations = 20.0 * boltz_space_size(space)};
    /* Two transforms between waves and nodes, and two between nodes and modes. */
    const double waves = boltz_waves_size(space, setup->top_speed, setup->bandwidth);
    const double side = (pow(waves, 1 / rank) + pow(nodes, 1 / rank)) / 2, per_sine = 500;
    return (BoltzCost){4 * rank * (pow(side, rank + 1) + pow(nodes, 1 + 1 / rank)),
                       per_sine * boltz_waves_levels(space, setup->top_speed, setup->bandwidth) * speed_count(setup),
                       sizeof(double) * (4 * fmax(waves, nodes) + 5 * nodes)};
}

static BoltzStatus transform_total_rate(BoltzLoss *loss, const BoltzLossSetup *setup, BoltzArena *arena,
                                        BoltzError *error) {
    const int dimension = setup->space.dimension;
    const int count = boltz_kernel_radial_count(setup->kernel, speed_count(setup));
    double *speeds = boltz_arena_doubles(arena, count), *weights = boltz_arena_doubles(arena, count);
    loss->multipliers = boltz_arena_doubles(arena, loss->waves.level_count + 1);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(
        boltz_kernel_radial_rule(setup->kernel, dimension, count, loss->waves.half_period, 0, speeds, weights, error));
    /* Stretching the scales of an expansion divides each axis's trial functions by the square. */
    const double amplitude = pow(setup->partner.speed, 2 * loss->waves.rank - dimension);
    for (int i = 0; i < count; i++) {
        const double rate = amplitude * weights[i] * boltz_sphere_measure(dimension);
        for (int level = 0; level < loss->waves.level_count; level++)
            loss->multipliers[level] += rate * boltz_sphere_mean(dimension, speeds[i] * loss->waves.lengths[level]);
    }
    return BOLTZ_OK;
}

static BoltzStatus waves_to_points(const BoltzLoss *loss, const int *points, const double *const *axes,
                                   BoltzArena *arena, BoltzMatrix *matrices, BoltzError *error) {
    for (int axis = 0; axis < loss->nodal.rank; axis++) {
        double *matrix = boltz_arena_doubles(arena, (size_t)points[axis] * loss->waves.axes[axis].count);
        double *relative = boltz_arena_doubles(arena, points[axis]);
        if (!matrix || !relative)
            return BOLTZ_FAIL_MEMORY(error);
        for (int i = 0; i < points[axis]; i++)
            relative[i] = axes[axis][i] - loss->centre[axis];
        boltz_waves_synthesis(&loss->waves, axis, points[axis], relative, matrix);
        matrices[axis] = (BoltzMatrix){points[axis], loss->waves.axes[axis].count, matrix};
    }
    return BOLTZ_OK;
}

static BoltzStatus plan_convolution(BoltzLoss *loss, const BoltzLossSetup *setup, BoltzArena *arena,
                                    BoltzError *error) {
    const BoltzSpace *space = &setup->space;
    const BoltzNodal *nodal = &loss->nodal;
    BOLTZ_TRY(boltz_waves_create(space, setup->top_speed, setup->bandwidth, arena, &loss->waves, error));
    BoltzSpace stretched = setup->partner.space;
    for (int axis = 0; axis < 3; axis++)
        stretched.axes[axis].scale *= setup->partner.speed;
    BOLTZ_TRY(boltz_waves_from_space(&loss->waves, &stretched, arena, loss->to_waves, error));
    BOLTZ_TRY(transform_total_rate(loss, setup, arena, error));
    BOLTZ_TRY(boltz_nodal_create(space, PRODUCT_NODES, arena, &loss->nodal, error));
    BOLTZ_TRY(waves_to_points(loss, nodal->counts, nodal->nodes, arena, loss->waves_to_nodes, error));
    BOLTZ_TRY(boltz_nodal_tests(nodal, space, arena, loss->from_nodes, error));
    size_t scratch = 0;
    const BoltzMatrix *steps[] = {loss->to_waves, loss->waves_to_nodes, loss->from_nodes};
    for (int step = 0; step < 3; step++) {
        const size_t needed = boltz_along_axes_scratch(nodal->rank, steps[step]);
        scratch = needed > scratch ? needed : scratch;
    }
    loss->scratch = boltz_arena_doubles(arena, scratch);
    loss->spectrum = boltz_arena_doubles(arena, loss->waves.size);
    loss->frequency = boltz_arena_doubles(arena, nodal->size);
    loss->term = boltz_arena_doubles(arena, boltz_space_size(space));
    loss->edge_squared = setup->edge * setup->edge;
    loss->edge_rate = boltz_kernel_total(setup->kernel, setup->edge);
    return arena->failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

BoltzStatus boltz_loss_create(const BoltzLossSetup *setup, BoltzArena *arena, BoltzLoss **made, BoltzError *error) {
    BoltzLoss *loss = *made = boltz_arena_alloc(arena, 1, sizeof *loss);
    if (!loss)
        return BOLTZ_FAIL_MEMORY(error);
    const double *centre = setup->partner.centre;
    *loss = (BoltzLoss){setup->instructions,
                        setup->space,
                        {centre[0], centre[1], centre[2]},
                        .constant = boltz_kernel_has_constant_rate(setup->kernel),
                        .edge_rate = boltz_kernel_total(setup->kernel, 1)};
    BOLTZ_TRY(boltz_integrator_create(&setup->partner.space, arena, &loss->integrator, error));
    return loss->constant ? BOLTZ_OK : plan_convolution(loss, setup, arena, error);
}

static void transform(const BoltzLoss *loss, const BoltzMatrix *matrices, const double *in, double *out) {
    boltz_along_axes(loss->instructions, loss->nodal.rank, matrices, in, out, loss->scratch);
}

static void convolve(const BoltzLoss *loss, const double *g) {
    transform(loss, loss->to_waves, g, loss->spectrum);
    for (size_t i = 0; i < loss->waves.size; i++)
        loss->spectrum[i] *= loss->multipliers[loss->waves.levels[i]];
}

/* With a constant rate the edge is at 0, so this sets every value. */
static void hold_past_edge(const BoltzLoss *loss, const double *g, const int *points, const double *const *axes,
                           double *frequency) {
    const int last = boltz_space_rank(&loss->space) - 1;
    const double *centre = loss->centre;
    const double held = boltz_integrate(&loss->integrator, g).mass * loss->edge_rate;
    for (int i = 0; i < (last > 1 ? points[0] : 1); i++)
        for (int j = 0; j < (last > 0 ? points[last - 1] : 1); j++) {
            const double across = (last > 1 ? pow(axes[0][i] - centre[0], 2) : 0) +
                                  (last > 0 ? pow(axes[last - 1][j] - centre[last - 1], 2) : 0);
            for (int k = 0; k < points[last]; k++, frequency++)
                if (!(across + pow(axes[last][k] - centre[last], 2) < loss->edge_squared))
                    *frequency = held;
        }
}

void boltz_loss_subtract(BoltzLoss *loss, const double *f, const double *g, double *q) {
    const BoltzNodal *nodal = &loss->nodal;
    const size_t size = boltz_space_size(&loss->space);
    if (loss->constant) {
        const double frequency = boltz_integrate(&loss->integrator, g).mass * loss->edge_rate;
        for (size_t k = 0; k < size; k++)
            q[k] -= frequency * f[k];
        return;
    }
    convolve(loss, g);
    transform(loss, loss->waves_to_nodes, loss->spectrum, loss->frequency);
    hold_past_edge(loss, g, nodal->counts, nodal->nodes, loss->frequency);
    boltz_nodal_evaluate(nodal, f);
    for (size_t i = 0; i < nodal->size; i++)
        nodal->values[i] *= loss->frequency[i];
    transform(loss, loss->from_nodes, nodal->values, loss->term);
    for (size_t k = 0; k < size; k++)
        q[k] -= loss->term[k];
}

BoltzStatus boltz_loss_frequency(BoltzLoss *loss, const double *g, const int *points, const double *const *axes,
                                 double *values, BoltzError *error) {
    if (!loss->constant) {
        BoltzArena arena = {0};
        BoltzMatrix matrices[3];
        convolve(loss, g);
        BoltzStatus status = waves_to_points(loss, points, axes, &arena, matrices, error);
        if (status == BOLTZ_OK)
            status = boltz_transform(loss->nodal.rank, matrices, loss->spectrum, values, error);
        boltz_arena_release(&arena);
        BOLTZ_TRY(status);
    }
    hold_past_edge(loss, g, points, axes, values);
    return BOLTZ_OK;
}
