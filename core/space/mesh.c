#include "core/space/mesh.h"

#include "core/base/tensor.h"

#include <math.h>

enum { STENCIL = 8, MARGIN = STENCIL / 2 + 1 };

/* By rank: radians of the fastest wave from node to node, and the most nodes on an axis. A cube is held to 24 MB. */
static const double PHASE_PER_STEP[4] = {0, 0.4, 0.4, 1.1};
static const int MOST_NODES[4] = {0, 4096, 1200, 144};

BoltzStatus boltz_mesh_create(const BoltzSpace *space, const double *reaches, BoltzArena *arena, BoltzMesh *mesh,
                              BoltzError *error) {
    const int rank = boltz_space_rank(space);
    *mesh = (BoltzMesh){*space, rank, .size = 1};
    for (int i = 0; i < rank; i++) {
        const BoltzAxis *axis = &space->axes[i];
        const double end = asinh(reaches[i] / axis->scale), waves = axis->basis == BOLTZ_PERIODIC ? 2 : 1;
        const int most = MOST_NODES[rank] / (axis->radial ? 1 : 2) - MARGIN;
        const int steps = (int)fmin(ceil(end * waves * (axis->modes + STENCIL) / PHASE_PER_STEP[rank]), most);
        mesh->reaches[i] = reaches[i];
        mesh->steps[i] = end / steps;
        mesh->origins[i] = MARGIN + (axis->radial ? 0 : steps);
        mesh->counts[i] = mesh->origins[i] + steps + MARGIN;
        mesh->size *= mesh->counts[i];
    }
    mesh->weights = boltz_arena_doubles(arena, mesh->size);
    return mesh->weights ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

/* Lagrange's factors for the nodes around a position. Returns the first of those nodes. */
static int stencil_at(double position, double *factors) {
    static const double scales[STENCIL] = {-1. / 5040, 1. / 720, -1. / 240, 1. / 144,
                                           -1. / 144,  1. / 240, -1. / 720, 1. / 5040};
    const int first = (int)position - (STENCIL / 2 - 1);
    double before = 1, after = 1;
    for (int i = 0; i < STENCIL; before *= position - (first + i), i++)
        factors[i] = scales[i] * before;
    for (int i = STENCIL - 1; i >= 0; after *= position - (first + i), i--)
        factors[i] *= after;
    return first;
}

void boltz_mesh_add(const BoltzMesh *mesh, const double *point, double weight) {
    /* The axes take the last places, and the others have a stencil of one node. */
    double factors[3][STENCIL] = {{1}, {1}, {1}};
    size_t first = 0, counts[3] = {1, 1, 1};
    for (int i = 0, place = 3 - mesh->rank; i < mesh->rank; i++, place++) {
        const BoltzAxis *axis = &mesh->space.axes[i];
        const double x = axis->radial ? sqrt(boltz_dot(point + i, point + i, axis->radial)) : point[i];
        if (!(fabs(x) <= mesh->reaches[i]))
            return;
        counts[place] = mesh->counts[i];
        first = first * counts[place] +
                stencil_at(mesh->origins[i] + asinh(x / axis->scale) / mesh->steps[i], factors[place]);
    }
    for (int i = 0; i < (mesh->rank > 2 ? STENCIL : 1); i++)
        for (int j = 0; j < (mesh->rank > 1 ? STENCIL : 1); j++) {
            double *row = mesh->weights + first + (i * counts[1] + j) * counts[2];
            const double factor = weight * factors[0][i] * factors[1][j];
#pragma omp simd
            for (int k = 0; k < STENCIL; k++)
                row[k] += factor * factors[2][k];
        }
}

/* matrix[width][count] */
static void write_trial(const BoltzMesh *mesh, const BoltzWindow *window, int index, double *matrix) {
    const BoltzAxis *axis = &mesh->space.axes[index];
    const int count = mesh->counts[index], width = boltz_axis_width(axis);
    for (int j = 0; j < count; j++) {
        const double x = axis->scale * sinh((j - mesh->origins[index]) * mesh->steps[index]);
        const double kept = boltz_window_at(window, &mesh->space, index, x);
        double trial[BOLTZ_MAX_WIDTH];
        boltz_axis_trial(axis, 1, &x, trial);
        for (int k = 0; k < width; k++)
            matrix[k * count + j] = kept * trial[k];
    }
}

BoltzStatus boltz_mesh_apply(const BoltzMesh *mesh, const BoltzWindow *window, double *integrals, BoltzError *error) {
    BoltzArena arena = {0};
    BoltzMatrix matrices[3];
    for (int i = 0; i < mesh->rank; i++) {
        const int width = boltz_axis_width(&mesh->space.axes[i]);
        double *matrix = boltz_arena_doubles(&arena, (size_t)width * mesh->counts[i]);
        if (matrix)
            write_trial(mesh, window, i, matrix);
        matrices[i] = (BoltzMatrix){width, mesh->counts[i], matrix};
    }
    const BoltzStatus status = arena.failed ? BOLTZ_FAIL_MEMORY(error)
                                            : boltz_transform(mesh->rank, matrices, mesh->weights, integrals, error);
    boltz_arena_release(&arena);
    return status;
}
