/* The sizes and the tables of a layer. */
#include "core/collision/binary/layer.h"

#include "core/collision/polar/rings/products.h"
#include "core/numerics/bessel.h"
#include "core/numerics/quadrature/gauss.h"

#include <math.h>

/* Operations for a point of a table of trial functions and for each of its entries, and for one value in a pass over
 * the centres or the waves. From timings of data with an axis. */
static const double PER_POINT = 250, PER_ENTRY = 12, PER_VALUE = 16;

double boltz_binary_window(const BoltzBinaryRule *rule, double speed) {
    return rule->width != 0 ? erfc((speed - rule->middle) / rule->width) / 2 : 1;
}

double boltz_binary_half_period(const BoltzBinaryRule *rule) {
    return rule->extent + boltz_waves_fade(rule->bandwidth) / 2;
}

BoltzStatus boltz_binary_waves(const BoltzBinarySetup *setup, BoltzArena *arena, BoltzWaves *waves,
                               BoltzMatrix to_space[3], BoltzError *error) {
    const BoltzBinaryRule *rule = &setup->rule;
    BOLTZ_TRY(boltz_waves_create(&setup->space, boltz_binary_half_period(rule), rule->bandwidth, arena, waves, error));
    return boltz_waves_to_space(waves, &setup->space, boltz_waves_fade(rule->bandwidth), arena, to_space, error);
}

static double sampling_operations(const BoltzLayer *layer, const BoltzSpace *space) {
    double values = (double)boltz_space_size(space), operations = 0;
    for (int axis = 0; axis < layer->rank; axis++) {
        const double width = boltz_axis_width(&space->axes[axis]), count = layer->counts[axis];
        const double times = axis == layer->rank - 1 ? layer->azimuths
                             : axis                  ? layer->azimuths / (2.0 - layer->setup->mirrored)
                                                     : 1;
        operations += times * count * (2 * values + PER_POINT + PER_ENTRY * width);
        values *= count / width;
    }
    return layer->rings * operations;
}

static void count_operations(BoltzLayer *layer) {
    const BoltzBinarySetup *setup = layer->setup;
    const double width = boltz_waves_width(boltz_binary_half_period(&setup->rule), setup->rule.bandwidth);
    double harmonics = 0, transform = 0, values = (double)layer->size;
    for (int turn = 0; turn < layer->turns; turn++)
        harmonics += fmax(boltz_turn_degrees(&setup->space, boltz_turn(&setup->space, turn).m, layer->degree), 0);
    for (int axis = 0; axis < layer->rank; axis++) {
        const double waves = setup->space.axes[axis].radial ? width / 2 : width;
        transform += 2 * values * waves;
        values *= waves / layer->counts[axis];
    }
    const double per_ring = layer->azimuths * (PER_VALUE / 2 + 2 * layer->turns) + 2 * harmonics;
    layer->operations = sampling_operations(layer, &setup->space) + sampling_operations(layer, &setup->partner.space) +
                        layer->rings * per_ring * (double)layer->size + harmonics * (transform + PER_VALUE * values);
}

void boltz_layer_shape(BoltzLayer *layer, BoltzBinaryShell shell) {
    const BoltzSpace *space = &layer->setup->space;
    const int rank = layer->rank = boltz_space_rank(space);
    const int half_ring = rank == 1 ? shell.rings : space->dimension == 2 ? 2 : shell.azimuths;
    /* A rule takes its degrees below the count of its nodes apart exactly, so the equilibrium has none but 0. */
    layer->degree = (int)fmin(fmin(shell.degree, shell.rings - 1), BOLTZ_MAX_HARMONIC);
    layer->order = (int)fmin(fmax(layer->degree, 1), half_ring - 1);
    layer->rings = rank == 1 ? 1 : shell.rings;
    layer->azimuths = rank == 3 && !layer->setup->mirrored ? 2 * half_ring : half_ring;
    layer->whole_rings = layer->rings;
    layer->rings = layer->setup->even ? (layer->rings + 1) / 2 : layer->rings;
    layer->turns = boltz_turn_count(space, layer->order);
    layer->size = 1;
    for (int axis = 0; axis < rank; axis++) {
        const int count = (int)((space->axes[axis].radial ? 1 : 2) * shell.reach / layer->setup->rule.spacing) + 1;
        layer->counts[axis] = axis == rank - 1 ? boltz_ring_padded(count) : count;
        layer->size *= layer->counts[axis];
    }
    count_operations(layer);
}

BoltzStatus boltz_layers_plan(const BoltzBinarySetup *setup, BoltzArena *arena, BoltzLayer **made, BoltzError *error) {
    const BoltzBinaryRule *rule = &setup->rule;
    const BoltzKernelTraits *kernel = boltz_kernel_traits(setup->kernel);
    const int dimension = setup->space.dimension, terms = kernel->degree + 1;
    if ((kernel->degree && kernel->stride != 1) || rule->radii < 1 || setup->space.axes->basis == BOLTZ_PERIODIC ||
        (boltz_space_rank(&setup->space) > 1 && setup->space.axes->radial))
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "two species cannot collide with this kernel, rule or space");
    BoltzLayer *layers = *made = boltz_arena_alloc(arena, rule->radii, sizeof *layers);
    double speeds[BOLTZ_MAX_RADII], *weights = boltz_arena_doubles(arena, (size_t)rule->radii * terms);
    if (!layers || !weights)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_kernel_radial_rule(setup->kernel, dimension, rule->radii, rule->top_speed, kernel->degree, speeds,
                                       weights, error));
    for (int i = 0; i < rule->radii; i++, weights += terms) {
        const double amplitude = boltz_binary_window(rule, speeds[i]) / pow(setup->partner.speed, dimension);
        layers[i] = (BoltzLayer){setup, speeds[i], .deflection = amplitude * ((terms > 1 ? weights[1] : 0) - *weights)};
        for (int l = 0; l <= BOLTZ_MAX_HARMONIC; l++)
            layers[i].strengths[l] = amplitude * ((l < terms ? weights[l] : 0) - (rule->loss_apart ? 0 : weights[0]));
        boltz_layer_shape(&layers[i], rule->shells[i]);
    }
    return BOLTZ_OK;
}

static BoltzStatus tabulate_rings(BoltzLayer *layer, BoltzArena *arena, BoltzError *error) {
    const BoltzSpace *space = &layer->setup->space;
    const int count = layer->rings, degree = (int)fmax(layer->degree, 1);
    double *heights = boltz_arena_doubles(arena, layer->whole_rings),
           *weights = boltz_arena_doubles(arena, layer->whole_rings);
    layer->heights = heights;
    layer->latitudes = boltz_arena_alloc(arena, layer->turns, sizeof *layer->latitudes);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    weights[0] = 1;
    if (layer->rank > 1 && space->dimension == 3)
        BOLTZ_TRY(boltz_gauss(layer->whole_rings, -1, 1, 0, heights, weights, error));
    for (int i = 0; i < layer->whole_rings - count; i++)
        weights[i] *= 2;
    for (int i = 0; layer->rank > 1 && space->dimension == 2 && i < count; i++) {
        heights[i] = cos(M_PI * (i + 0.5) / count);
        weights[i] = M_PI / count;
    }
    for (int turn = 0; turn < layer->turns; turn++) {
        const int m = boltz_turn(space, turn).m, entries = boltz_turn_degrees(space, m, degree) * count;
        double *values = boltz_arena_doubles(arena, entries);
        if (!values)
            return BOLTZ_FAIL_MEMORY(error);
        boltz_write_latitudes(space, m, degree, count, heights, values);
        for (int i = 0; i < entries; i++)
            values[i] *= weights[i % count];
        layer->latitudes[turn] = values;
    }
    return BOLTZ_OK;
}

static BoltzStatus tabulate_azimuths(BoltzLayer *layer, BoltzArena *arena, BoltzError *error) {
    const BoltzSpace *space = &layer->setup->space;
    const int count = layer->azimuths, across = space->dimension - (layer->rank > 1);
    double *cosines = boltz_arena_doubles(arena, (size_t)count * (3 + layer->turns));
    if (!cosines)
        return BOLTZ_FAIL_MEMORY(error);
    double *sines = cosines + count, *weights = sines + count, *turns = weights + count;
    layer->cosines = cosines;
    layer->sines = sines;
    layer->turn_weights = turns;
    if (across == 3) {
        BOLTZ_TRY(boltz_gauss(count, -1, 1, 0, cosines, weights, error));
        boltz_write_latitudes(&(BoltzSpace){.dimension = 3}, 0, layer->order, count, cosines, turns);
    }
    for (int i = 0; i < count; i++) {
        const double angle = across == 1   ? M_PI * i
                             : across == 3 ? acos(cosines[i])
                             : layer->rank == 3 && !layer->setup->mirrored
                                 ? (i % 2 ? -M_PI : M_PI) * (i - i % 2 + 1) / count
                                 : M_PI * (i + 0.5) / count;
        const double weight = across == 1 ? 1 : 2 * M_PI * (across == 3 ? weights[i] : 1.0 / count);
        cosines[i] = cos(angle);
        sines[i] = sin(angle);
        for (int index = 0; index < layer->turns; index++) {
            const BoltzTurn turn = boltz_turn(space, index);
            double *entry = &turns[index * count + i];
            *entry = weight * (across == 3 ? *entry : (turn.sine ? sin : cos)(turn.m * angle));
        }
    }
    return BOLTZ_OK;
}

/* An odd harmonic comes with a factor -i, which on the waves cas(kx) turns k into -k. It also takes the sign of k. */
static void write_line_transforms(const BoltzLayer *layer, int axis, double *even, double *odd) {
    const int count = layer->counts[axis], highest = layer->waves->highest;
    boltz_waves_analysis(layer->waves, axis, count, layer->centres[axis], layer->volumes[axis], even);
    for (int j = 0; j <= 2 * highest; j++)
        for (int i = 0; i < count; i++)
            odd[j * count + i] = (j < highest ? -1 : 1) * even[(2 * highest - j) * count + i];
}

static void write_hankel_transforms(const BoltzLayer *layer, int axis, double *matrices) {
    const BoltzWaveAxis *waves = &layer->waves->axes[axis];
    const size_t count = layer->counts[axis], size = count * waves->count;
    for (size_t i = 0; i < size; i++) {
        double bessels[BOLTZ_MAX_BESSEL_ORDER + 1];
        boltz_bessels(waves->radial, waves->numbers[i / count] * layer->centres[axis][i % count], layer->order,
                      bessels);
        for (int m = 0; m <= layer->order; m++)
            matrices[m * size + i] = layer->volumes[axis][i % count] * bessels[m];
    }
}

void boltz_layer_place(const BoltzLayer *layer, int axis) {
    const BoltzBinarySetup *setup = layer->setup;
    const BoltzWaveAxis *waves = &layer->waves->axes[axis];
    const int count = layer->counts[axis];
    const double spacing = setup->rule.spacing, middle = setup->beta * setup->partner.centre[axis];
    for (int i = 0; i < count; i++) {
        const BoltzRadialPoint point = waves->radial
                                           ? boltz_radial_point(waves->radial, spacing, i)
                                           : (BoltzRadialPoint){middle + spacing * (i - (count - 1) / 2.0), spacing};
        layer->centres[axis][i] = point.distance;
        layer->volumes[axis][i] = point.volume;
    }
    double *values = layer->transforms[axis];
    if (waves->radial)
        write_hankel_transforms(layer, axis, values);
    else
        write_line_transforms(layer, axis, values, values + (size_t)count * waves->count);
}

static BoltzStatus tabulate_centres(BoltzLayer *layer, int axis, BoltzArena *arena, BoltzError *error) {
    const BoltzWaveAxis *waves = &layer->waves->axes[axis];
    const int count = layer->counts[axis], kinds = waves->radial ? layer->order + 1 : 2;
    const size_t size = (size_t)count * waves->count;
    layer->centres[axis] = boltz_arena_doubles(arena, count);
    layer->volumes[axis] = boltz_arena_doubles(arena, count);
    layer->transforms[axis] = boltz_arena_doubles(arena, kinds * size);
    BoltzMatrix *matrices = boltz_arena_alloc(arena, kinds, sizeof *matrices);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int kind = 0; kind < kinds; kind++)
        matrices[kind] = (BoltzMatrix){waves->count, count, layer->transforms[axis] + kind * size};
    layer->to_waves[axis] = matrices;
    boltz_layer_place(layer, axis);
    return BOLTZ_OK;
}

BoltzStatus boltz_layer_tabulate(BoltzLayer *layer, const BoltzWaves *waves, BoltzArena *arena, BoltzError *error) {
    const size_t stride = waves->level_count + 1;
    double *factors = boltz_arena_doubles(arena, (layer->degree + 1) * stride);
    if (!factors)
        return BOLTZ_FAIL_MEMORY(error);
    layer->waves = waves;
    layer->factors = factors;
    for (int level = 0; level < waves->level_count; level++) {
        double bessels[BOLTZ_MAX_BESSEL_ORDER + 1];
        boltz_bessels(waves->dimension, layer->setup->beta * layer->speed * waves->lengths[level], layer->degree,
                      bessels);
        for (int l = 0; l <= layer->degree; l++)
            factors[l * stride + level] =
                layer->strengths[l] * bessels[l] * (waves->dimension == 3 ? 2 * l + 1 : 1 + (l > 0));
    }
    for (int axis = 0; axis < layer->rank; axis++)
        BOLTZ_TRY(tabulate_centres(layer, axis, arena, error));
    BOLTZ_TRY(tabulate_rings(layer, arena, error));
    return tabulate_azimuths(layer, arena, error);
}
