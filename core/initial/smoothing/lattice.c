#include "core/initial/smoothing/lattice.h"

#include <math.h>

enum { STENCIL = BOLTZ_LATTICE_STENCIL };

/* These bound the time of smoothing, to about a second. */
static const double MOST_NODES = 1e6, MOST_POINTS = 1500;

/* The splines then miss the kernel by about 1e-5 of its peak with three axes, and 1e-7 with fewer. */
double boltz_lattice_spacing(int rank, double width) {
    return width / (rank == 3 ? 2.5 : 4);
}

/* Nodes are whole multiples of the spacing, so that mirrored data stays mirrored. */
BoltzLatticeAxis boltz_lattice_axis(double low, double high, double spacing) {
    const double first = floor(low / spacing) - STENCIL / 2.0, last = ceil(high / spacing) + STENCIL / 2.0;
    return (BoltzLatticeAxis){(int)(last - first) + 1, first * spacing, spacing};
}

BoltzStatus boltz_lattice_allocate(BoltzLattice *lattice, double width, BoltzError *error) {
    const double wanted = boltz_lattice_spacing(lattice->rank, width);
    double volume = 1, spacing = wanted;
    for (int axis = 0; axis < lattice->rank; axis++)
        spacing = fmax(spacing, (lattice->high[axis] - lattice->low[axis]) / MOST_POINTS);
    for (int axis = 0; axis < lattice->rank; axis++)
        volume *= lattice->high[axis] - lattice->low[axis] + STENCIL * spacing;
    spacing = fmax(spacing, pow(volume / MOST_NODES, 1.0 / lattice->rank));
    lattice->at_size_limit = spacing > wanted;
    lattice->least_width = width * (spacing / wanted);
    size_t size = 1;
    for (int axis = 0; axis < lattice->rank; axis++) {
        lattice->axes[axis] = boltz_lattice_axis(lattice->low[axis], lattice->high[axis], spacing);
        size *= lattice->axes[axis].points;
    }
    lattice->masses = boltz_arena_doubles(&lattice->arena, size);
    return lattice->masses ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

int boltz_lattice_stencil(const BoltzLatticeAxis *axis, double x, double weights[BOLTZ_LATTICE_STENCIL]) {
    /* pieces[p][i] is the coefficient of t^p in the B-spline of degree 7 on node i, times 7!. */
    static const double pieces[STENCIL][STENCIL] = {
        {1, 120, 1191, 2416, 1191, 120, 1, 0},  {-7, -392, -1715, 0, 1715, 392, 7, 0},
        {21, 504, 315, -1680, 315, 504, 21, 0}, {-35, -280, 665, 0, -665, 280, 35, 0},
        {35, 0, -315, 560, -315, 0, 35, 0},     {-21, 84, -105, 0, 105, -84, 21, 0},
        {7, -42, 105, -140, 105, -42, 7, 0},    {-1, 7, -21, 35, -35, 21, -7, 1}};
    const double position = (x - axis->start) / axis->spacing - (STENCIL / 2.0 - 1);
    if (!(position >= 0 && position < axis->points - STENCIL + 1))
        return -1;
    const int first = (int)position;
    const double t = position - first;
    for (int i = 0; i < STENCIL; i++) {
        double sum = 0;
        for (int power = STENCIL - 1; power >= 0; power--)
            sum = sum * t + pieces[power][i];
        weights[i] = sum * (1.0 / 5040);
    }
    return first;
}

/* The nodes around a point, as rows along the last axis. Axes that the rank lacks come first, with one node. */
typedef struct {
    int counts[2];
    size_t offset, strides[2];
    double weights[3][STENCIL];
} Patch;

static bool find_patch(int rank, const BoltzLatticeAxis *axes, const double *point, Patch *patch) {
    size_t stride = 1;
    patch->offset = 0;
    for (int slot = 2, axis = rank - 1; slot >= 0; slot--, axis--) {
        patch->weights[slot][0] = 1;
        const int first = axis < 0 ? 0 : boltz_lattice_stencil(&axes[axis], point[axis], patch->weights[slot]);
        if (first < 0)
            return false;
        if (slot < 2) {
            patch->counts[slot] = axis < 0 ? 1 : STENCIL;
            patch->strides[slot] = stride;
        }
        patch->offset += first * stride;
        stride *= axis < 0 ? 1 : axes[axis].points;
    }
    return true;
}

void boltz_lattice_add(BoltzLattice *lattice, const double *point, double mass) {
    Patch patch = {0};
    if (!find_patch(lattice->rank, lattice->axes, point, &patch))
        return;
    for (int i = 0; i < patch.counts[0]; i++)
        for (int j = 0; j < patch.counts[1]; j++) {
            double *row = lattice->masses + patch.offset + i * patch.strides[0] + j * patch.strides[1];
            const double share = mass * patch.weights[0][i] * patch.weights[1][j];
            for (int k = 0; k < STENCIL; k++)
                row[k] += share * patch.weights[2][k];
        }
}

double boltz_lattice_evaluate(int rank, const BoltzLatticeAxis *axes, const double *coefficients, const double *point) {
    Patch patch;
    double sums[STENCIL] = {0};
    if (!find_patch(rank, axes, point, &patch))
        return 0;
    for (int i = 0; i < patch.counts[0]; i++)
        for (int j = 0; j < patch.counts[1]; j++) {
            const double *row = coefficients + patch.offset + i * patch.strides[0] + j * patch.strides[1];
            for (int k = 0; k < STENCIL; k++)
                sums[k] += patch.weights[0][i] * patch.weights[1][j] * row[k];
        }
    return boltz_dot(sums, patch.weights[2], STENCIL);
}
