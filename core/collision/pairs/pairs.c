#include "core/collision/pairs/pairs.h"

#define BOLTZ_LANES 2 /* portable */
#include "core/base/lanes.h"
#include "core/base/tensor.h"

#include <string.h>

BoltzStatus boltz_pairs_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error) {
    (void)error;
    /* A test function makes up to about `modes` waves around the sphere of a pair that matters. */
    const int modes = setup->space.axes->modes;
    const int degree = modes - 1 + (int)fmin(boltz_kernel_traits(setup->kernel)->degree, modes / 4.0);
    setup->quadrature.directions =
        needs->directions ? needs->directions : boltz_sphere_rule_of_degree(setup->space.dimension, degree);
    setup->quadrature.tolerance = needs->nufft_tolerance > 0 ? needs->nufft_tolerance : needs->tolerance;
    return BOLTZ_OK;
}

BoltzStatus boltz_pairs_check(const BoltzOperatorSetup *setup, BoltzError *error) {
    const char *name = boltz_algorithm(setup->algorithm)->name;
    if (setup->space.axes->basis == BOLTZ_PERIODIC || !boltz_space_is_cube(&setup->space))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/mapping", "%s needs one Chebyshev mapping for all axes", name);
    if (boltz_kernel_traits(setup->kernel)->exponent < 0)
        return BOLTZ_FAIL(
            error, BOLTZ_INVALID, "/solver/algorithm",
            "%s cannot take a kernel that is singular at g = 0 (a negative exponent); polar and fourier can", name);
    return boltz_scattering_check(setup->space.dimension, setup->quadrature.directions, setup->kernel, error);
}

static int axis_pair_count(int nodes) {
    return (nodes + 1) * (nodes + 1) / 4;
}

double boltz_pairs_sphere_count(const BoltzSpace *space) {
    const double count = axis_pair_count(space->axes->modes);
    return space->dimension == 2 ? count * (count + 1) / 2 : count * count * count;
}

double boltz_pairs_memory(const BoltzOperatorSetup *setup) {
    const double size = (double)boltz_space_size(&setup->space), threads = setup->machine.threads;
    return size * sizeof(double) * ((BOLTZ_IMAGES + 1) * threads + BOLTZ_IMAGES + 5) +
           axis_pair_count(setup->space.axes->modes) * (double)sizeof(BoltzAxisPair);
}

static void list_axis_pairs(int nodes, const double *velocities, BoltzAxisPair *pair) {
    for (int i = 0; i < nodes; i++)
        for (int j = i; i + j < nodes; j++)
            *pair++ = (BoltzAxisPair){.nodes = {i, j},
                                      .centre = (velocities[i] + velocities[j]) / 2,
                                      .half_gap = (velocities[i] - velocities[j]) / 2,
                                      .share = (i == j ? 0.5 : 1) * (i + j == nodes - 1 ? 0.5 : 1)};
}

void boltz_pairs_init(BoltzPairs *pairs, const BoltzOperatorSetup *setup, BoltzArena *arena) {
    const BoltzSpace *space = &setup->space;
    const int nodes = space->axes->modes, width = boltz_axis_width(space->axes), count = axis_pair_count(nodes);
    const size_t size = boltz_space_size(space), node_count = boltz_power(nodes, space->dimension);
    const BoltzMatrix square[3] = {{width, width, NULL}, {width, width, NULL}, {width, width, NULL}};
    *pairs = (BoltzPairs){.space = *space,
                          .machine = setup->machine,
                          .axis_pair_count = count,
                          .rows = boltz_power(count, space->dimension - 1),
                          .node_count = node_count};
    boltz_scattering_init(&pairs->scattering, space->dimension, setup->quadrature.directions, setup->kernel, arena);
    pairs->axis_pairs = boltz_arena_alloc(arena, count, sizeof(BoltzAxisPair));
    pairs->masses = boltz_arena_alloc(arena, node_count, sizeof(BoltzImages));
    pairs->to_nodes = boltz_arena_doubles(arena, (size_t)nodes * width);
    pairs->from_nodes = boltz_arena_doubles(arena, (size_t)nodes * width);
    pairs->at_nodes = boltz_arena_doubles(arena, node_count);
    pairs->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(space->dimension, square));
    pairs->sums = boltz_arena_alloc(arena, setup->machine.threads, sizeof(BoltzPairSums));
    for (int t = 0; t < setup->machine.threads && !arena->failed; t++)
        pairs->sums[t] = (BoltzPairSums){boltz_arena_alloc(arena, node_count, sizeof(BoltzImages)),
                                         boltz_arena_doubles(arena, size)};
    double *velocities = boltz_arena_doubles(arena, nodes), *weights = boltz_arena_doubles(arena, nodes);
    if (arena->failed)
        return;

    boltz_axis_lobatto(space->axes, nodes, velocities, weights);
    list_axis_pairs(nodes, velocities, pairs->axis_pairs);
    boltz_axis_test(space->axes, nodes, velocities, NULL, pairs->from_nodes);
    boltz_axis_trial(space->axes, nodes, velocities, pairs->to_nodes);
    for (int i = 0; i < nodes * width; i++)
        pairs->to_nodes[i] *= weights[i / width];
}

size_t boltz_pairs_spheres_of(const BoltzPairs *pairs, int thread) {
    size_t count = 0;
    for (size_t row = boltz_pairs_first_row(pairs, thread); row < pairs->rows; row += boltz_pairs_row_step(pairs))
        count += boltz_pairs_row_length(pairs, row);
    return count;
}

static void along_axes(BoltzPairs *pairs, BoltzMatrix matrix, const double *in, double *out) {
    const BoltzMatrix matrices[3] = {matrix, matrix, matrix};
    boltz_along_axes(pairs->machine.instructions, pairs->space.dimension, matrices, in, out, pairs->scratch);
}

double boltz_pairs_begin(BoltzPairs *pairs, const double *f) {
    const int dimension = pairs->space.dimension, nodes = pairs->space.axes->modes;
    along_axes(pairs, (BoltzMatrix){nodes, nodes + 1, pairs->to_nodes}, f, pairs->at_nodes);
    double total = 0;
    int index[3] = {0};
    for (size_t node = 0; node < pairs->node_count; node++, boltz_next_cell(dimension, nodes, index)) {
        total += fabs(pairs->at_nodes[node]);
        for (int image = 0; image < BOLTZ_IMAGES; image++)
            pairs->masses[node].of[image] = pairs->at_nodes[boltz_image_place(dimension, nodes, index, image)];
    }
    for (int t = 0; t < pairs->machine.threads; t++) {
        memset(pairs->sums[t].loss, 0, pairs->node_count * sizeof(BoltzImages));
        memset(pairs->sums[t].gain, 0, boltz_space_size(&pairs->space) * sizeof(double));
    }
    return total;
}

void boltz_pairs_coordinates(const BoltzPairs *pairs, const BoltzSphere *sphere, double *restrict velocities) {
    const int count = pairs->scattering.component_count;
    for (int a = 0; a < pairs->space.dimension; a++, velocities += count)
        for (int c = 0; c < count; c++)
            velocities[c] = sphere->axes[a]->centre + sphere->radius * pairs->scattering.components[c];
}

static double sphere_share(const BoltzSphere *sphere, int dimension) {
    const double share = sphere->axes[0]->share * sphere->axes[1]->share;
    if (dimension == 3)
        return share * sphere->axes[2]->share;
    return sphere->axes[0] == sphere->axes[1] ? share / 2 : share;
}

void boltz_pairs_collide(const BoltzPairs *pairs, const BoltzSphere *sphere, BoltzImages *weights,
                         BoltzPairSums *sums) {
    enum { VECTORS = BOLTZ_IMAGES / BOLTZ_LANES };
    const int terms = pairs->scattering.terms;
    const BoltzImages *masses = pairs->masses;
    BoltzImages *loss = sums->loss;
    const double rate =
        sphere_share(sphere, pairs->space.dimension) * boltz_scattering_rate(&pairs->scattering, 2 * sphere->radius);
    Lanes total[VECTORS] = {{0}};
    for (int e = 0; e < sphere->exchanges; e++) {
        const size_t one = sphere->ends[e][0], other = sphere->ends[e][1];
        for (int v = 0, image = 0; v < VECTORS; v++, image += BOLTZ_LANES) {
            const Lanes collisions = rate * (LANES_AT(masses[one].of + image) * LANES_AT(masses[other].of + image));
            LANES_AT(loss[one].of + image) += collisions;
            LANES_AT(loss[other].of + image) += collisions;
            if (terms > 1)
                total[v] = (Lanes){0};
            total[v] += collisions;
            LANES_AT(weights[terms == 1 ? 0 : e].of + image) = 2 * total[v];
        }
    }
}

void boltz_pairs_end(BoltzPairs *pairs, double *q) {
    const int dimension = pairs->space.dimension, nodes = pairs->space.axes->modes, threads = pairs->machine.threads;
    memset(pairs->at_nodes, 0, pairs->node_count * sizeof(double));
    int index[3] = {0};
    for (size_t node = 0; node < pairs->node_count; node++, boltz_next_cell(dimension, nodes, index)) {
        BoltzImages loss = {{0}};
        for (int t = 0; t < threads; t++)
            boltz_add_images(&loss, 1, &pairs->sums[t].loss[node]);
        for (int image = 0; image < BOLTZ_IMAGES; image++)
            pairs->at_nodes[boltz_image_place(dimension, nodes, index, image)] -= loss.of[image];
    }
    along_axes(pairs, (BoltzMatrix){nodes + 1, nodes, pairs->from_nodes}, pairs->at_nodes, q);
    const size_t size = boltz_space_size(&pairs->space);
    for (int t = 0; t < threads; t++)
        for (size_t k = 0; k < size; k++)
            q[k] += pairs->sums[t].gain[k];
}
