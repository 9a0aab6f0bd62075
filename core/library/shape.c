#include "core/library/shape.h"

#include <math.h>

/* In an octave. More would make for more operators, and fewer for operators that are dearer than a cell needs. */
enum { SHAPE_STEPS = 10 };

/* Samples count as mirror images up to this share of the peak: rounding, and no flow that a solver has made. */
static const double MIRRORED = 1e-10;

/* Of the accuracy, by dimension: what the first level's reach may miss. Found with the numbers of ladder.c. */
static const double MISSED_ENERGY[] = {[2] = 0.7, [3] = 2};

double boltz_round_to_steps(double value, int steps) {
    return exp2(round(steps * log2(value)) / steps);
}

static bool is_mirrored(const BoltzGrid *grid, int axis, const double *at, const double *f, double peak) {
    const size_t points = grid->points[axis];
    size_t before, after;
    boltz_grid_split(grid, axis, &before, &after);
    for (size_t i = 0; i < points / 2; i++) {
        if (fabs(at[i] + at[points - 1 - i]) > MIRRORED * at[points - 1])
            return false;
        for (const double *slab = f; slab < f + grid->size; slab += points * after)
            for (size_t k = 0; k < after; k++)
                if (fabs(slab[i * after + k] - slab[(points - 1 - i) * after + k]) > MIRRORED * peak)
                    return false;
    }
    return true;
}

/* The largest second derivative along an axis. */
static double sharpest_bend(const BoltzGrid *grid, int axis, const double *at, const double *f) {
    const size_t points = grid->points[axis];
    size_t before, after;
    boltz_grid_split(grid, axis, &before, &after);
    double largest = 0;
    for (size_t i = 1; i + 1 < points; i++) {
        const double span = (at[i + 1] - at[i - 1]) / 2;
        const double low = 1 / (span * (at[i] - at[i - 1])), high = 1 / (span * (at[i + 1] - at[i]));
        for (const double *row = f + (i - 1) * after; row < f + grid->size - 2 * after; row += points * after)
            for (size_t k = 0; k < after; k++) {
                const double middle = row[k + after];
                const double bend = fabs(low * (row[k] - middle) + high * (row[k + 2 * after] - middle));
                largest = bend > largest ? bend : largest;
            }
    }
    return largest;
}

BoltzStatus boltz_shape_measure(const BoltzGrid *grid, const double *f, const BoltzState *units,
                                const BoltzKernel *kernel, double accuracy, BoltzArena *scratch, BoltzShape *shape,
                                BoltzSpeeds *speeds, BoltzError *error) {
    BoltzGridView view;
    BOLTZ_TRY(boltz_grid_view(grid, units, 0, scratch, &view, error));
    BoltzNodal samples = {.rank = grid->dimension, .size = grid->size, .values = (double *)f};
    double farthest = 0;
    for (int axis = 0; axis < grid->dimension; axis++) {
        farthest = hypot(farthest, boltz_largest(view.axes[axis], view.points[axis]));
        samples.counts[axis] = view.points[axis];
        samples.nodes[axis] = view.axes[axis];
        samples.volumes[axis] = grid->powers[axis].values;
    }
    boltz_speeds_measure(&samples, kernel, speeds);
    const double peak = speeds->peak;
    for (int bin = 0; bin < BOLTZ_SPEED_BINS; bin++)
        speeds->mass[bin] /= speeds->density;
    speeds->density = 1;
    speeds->peak /= units->amplitude;
    speeds->farthest = farthest;

    double bend = 0;
    bool mirrored = true;
    for (int axis = 0; axis < grid->dimension; axis++) {
        bend = fmax(bend, sharpest_bend(grid, axis, view.axes[axis], f));
        mirrored = mirrored && (axis == 0 || is_mirrored(grid, axis, view.axes[axis], f, peak));
    }
    const double reach = boltz_speeds_reach(speeds, kernel, MISSED_ENERGY[grid->dimension] * accuracy, 2);
    *shape = (BoltzShape){mirrored ? grid->dimension - 1 : 0, boltz_round_to_steps(fmax(reach, 1), SHAPE_STEPS),
                          boltz_round_to_steps(fmin(sqrt(peak / bend), 1), SHAPE_STEPS)};
    return BOLTZ_OK;
}
