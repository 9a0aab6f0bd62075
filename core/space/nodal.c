#include "core/space/nodal.h"

#include <math.h>
#include <string.h>

static int line_count(const BoltzAxis *axis, BoltzNodeCount count) {
    return axis->basis == BOLTZ_PERIODIC ? axis->modes : ((int)(count.per_mode * axis->modes) + count.extra) | 1;
}

double boltz_nodal_size(const BoltzSpace *space, BoltzNodeCount count) {
    double size = 1;
    for (int axis = 0; axis < boltz_space_rank(space); axis++)
        size *= line_count(&space->axes[axis], count) * (space->axes[axis].radial ? 0.5 : 1);
    return size;
}

BoltzStatus boltz_nodal_create(const BoltzSpace *space, BoltzNodeCount count, BoltzArena *arena, BoltzNodal *nodal,
                               BoltzError *error) {
    *nodal = (BoltzNodal){*space, boltz_space_rank(space), .size = 1};
    for (int i = 0; i < nodal->rank; i++) {
        const BoltzAxis *axis = &space->axes[i];
        const int most = line_count(axis, count), width = boltz_axis_width(axis);
        double *nodes = boltz_arena_doubles(arena, (size_t)most * (3 + width));
        if (!nodes)
            return BOLTZ_FAIL_MEMORY(error);
        double *weights = nodes + most, *volumes = weights + most, *trial = volumes + most;
        const int made = nodal->counts[i] = boltz_axis_nodes(axis, most, nodes, weights);
        boltz_axis_volumes(axis, made, nodes, memcpy(volumes, weights, made * sizeof *weights));
        boltz_axis_trial(axis, made, nodes, trial);
        nodal->nodes[i] = nodes;
        nodal->weights[i] = weights;
        nodal->volumes[i] = volumes;
        nodal->trial[i] = (BoltzMatrix){made, width, trial};
        nodal->size *= made;
    }
    nodal->values = boltz_arena_doubles(arena, nodal->size);
    nodal->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(nodal->rank, nodal->trial));
    return nodal->values && nodal->scratch ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

double boltz_nodal_evaluate(const BoltzNodal *nodal, const double *coefficients) {
    boltz_along_axes(boltz_instructions_best(), nodal->rank, nodal->trial, coefficients, nodal->values, nodal->scratch);
    return boltz_largest(nodal->values, nodal->size);
}

double boltz_nodal_lowest(const BoltzNodal *nodal) {
    double lowest = 0;
    for (size_t i = 0; i < nodal->size; i++)
        lowest = nodal->values[i] < lowest ? nodal->values[i] : lowest;
    return lowest;
}

BoltzNodalLine boltz_nodal_line(const BoltzNodal *nodal, size_t line, const double *point) {
    BoltzNodalLine found = {.area = 1};
    for (int axis = nodal->rank - 2; axis >= 0; line /= nodal->counts[axis--]) {
        found.square += pow(nodal->nodes[axis][line % nodal->counts[axis]] - point[axis], 2);
        found.area *= nodal->volumes[axis][line % nodal->counts[axis]];
    }
    return found;
}

BoltzStatus boltz_nodal_tests(const BoltzNodal *nodal, const BoltzSpace *space, BoltzArena *arena,
                              BoltzMatrix matrices[3], BoltzError *error) {
    for (int i = 0; i < nodal->rank; i++) {
        const int width = boltz_axis_width(&space->axes[i]);
        double *test = boltz_arena_doubles(arena, (size_t)nodal->counts[i] * width);
        if (!test)
            return BOLTZ_FAIL_MEMORY(error);
        boltz_axis_test(&space->axes[i], nodal->counts[i], nodal->nodes[i], nodal->weights[i], test);
        matrices[i] = (BoltzMatrix){width, nodal->counts[i], test};
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_nodal_project(const BoltzNodal *nodal, const BoltzExpansion *expansion, BoltzError *error) {
    BoltzArena arena = {0};
    BoltzMatrix matrices[3];
    BoltzStatus status = boltz_nodal_tests(nodal, &expansion->space, &arena, matrices, error);
    if (status == BOLTZ_OK)
        status = boltz_transform(nodal->rank, matrices, nodal->values, expansion->coefficients, error);
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_nodal_distance(const BoltzNodal *nodal, const BoltzExpansion *expansion, double *distance,
                                 BoltzError *error) {
    BoltzArena arena = {0};
    double *values = boltz_arena_doubles(&arena, nodal->size);
    const BoltzStatus status = values ? boltz_space_evaluate(&expansion->space, expansion->coefficients, nodal->counts,
                                                             nodal->nodes, values, error)
                                      : BOLTZ_FAIL_MEMORY(error);
    if (status == BOLTZ_OK) {
        for (size_t i = 0; i < nodal->size; i++)
            values[i] -= nodal->values[i];
        *distance = boltz_largest(values, nodal->size);
    }
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_expansion_create(const BoltzSpace *space, BoltzArena *arena, BoltzExpansion *expansion,
                                   BoltzError *error) {
    *expansion = (BoltzExpansion){*space, boltz_arena_doubles(arena, boltz_space_size(space))};
    return expansion->coefficients ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

static BoltzStatus tabulate(const BoltzSpace *space, const BoltzExpansion *expansion, BoltzArena *arena,
                            BoltzNodal *nodal, BoltzError *error) {
    /* Twice the modes show every ripple. A cube of that many costs more than it tells. */
    const BoltzNodeCount count = {boltz_space_rank(space) < 3 ? 2 : 1.5, 2};
    BOLTZ_TRY(boltz_nodal_create(space, count, arena, nodal, error));
    return boltz_space_evaluate(&expansion->space, expansion->coefficients, nodal->counts, nodal->nodes, nodal->values,
                                error);
}

/* Between Chebyshev spaces that differ in their modes alone, projecting drops degrees or adds zeros. */
static bool copy_shared_degrees(const BoltzExpansion *from, const BoltzExpansion *to) {
    size_t in[3] = {1, 1, 1}, out[3] = {1, 1, 1}, shared[3] = {1, 1, 1};
    for (int axis = boltz_space_rank(&to->space) - 1, place = 2; axis >= 0; axis--, place--) {
        const BoltzAxis *a = &from->space.axes[axis], *b = &to->space.axes[axis];
        if (a->basis != b->basis || a->scale != b->scale || a->basis == BOLTZ_PERIODIC)
            return false;
        in[place] = boltz_axis_width(a);
        out[place] = boltz_axis_width(b);
        shared[place] = in[place] < out[place] ? in[place] : out[place];
    }
    memset(to->coefficients, 0, boltz_space_size(&to->space) * sizeof *to->coefficients);
    for (size_t i = 0; i < shared[0]; i++)
        for (size_t j = 0; j < shared[1]; j++)
            memcpy(to->coefficients + (i * out[1] + j) * out[2], from->coefficients + (i * in[1] + j) * in[2],
                   shared[2] * sizeof *to->coefficients);
    return true;
}

BoltzStatus boltz_expansion_transfer(const BoltzExpansion *from, const BoltzExpansion *to, BoltzError *error) {
    if (copy_shared_degrees(from, to))
        return BOLTZ_OK;
    BoltzArena arena = {0};
    BoltzNodal nodal;
    BoltzStatus status = tabulate(&to->space, from, &arena, &nodal, error);
    if (status == BOLTZ_OK)
        status = boltz_nodal_project(&nodal, to, error);
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_expansion_distance(const BoltzExpansion *fine, const BoltzExpansion *other, double *distance,
                                     BoltzError *error) {
    BoltzArena arena = {0};
    BoltzNodal nodal;
    BoltzStatus status = tabulate(&fine->space, fine, &arena, &nodal, error);
    if (status == BOLTZ_OK)
        status = boltz_nodal_distance(&nodal, other, distance, error);
    boltz_arena_release(&arena);
    return status;
}

double boltz_periodic_edge(const BoltzSpace *space, const double *values) {
    if (space->axes->basis != BOLTZ_PERIODIC)
        return 0;
    const size_t width = space->axes->modes, size = boltz_space_size(space);
    double edge = 0;
    for (size_t line = 0; line < size / width; line++) {
        const double *row = values + line * width;
        const bool outer = (line + 1) % width < 2 || (space->dimension == 3 && (line / width + 1) % width < 2);
        edge = fmax(edge, outer ? boltz_largest(row, width) : fmax(fabs(row[0]), fabs(row[width - 1])));
    }
    return edge / boltz_largest(values, size);
}
