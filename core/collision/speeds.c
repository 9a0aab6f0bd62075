#include "core/collision/speeds.h"

#include <float.h>
#include <math.h>

/* Bins are narrow in the bulk and widen with speed, so that they hold heavy tails. In thermal speeds: where they
 * start to widen, and where the last begins. */
static const double BULK_SPEED = 8, LAST_SPEED = 500;

/* A particle in the bulk has a speed of its own, about half a thermal one, which adds to its partners'. */
static const double OWN_SQUARED_SPEED = 0.25;

static int bin_of(double speed) {
    return (int)((BOLTZ_SPEED_BINS - 1) * fmin(speed / (speed + BULK_SPEED) * (1 + BULK_SPEED / LAST_SPEED), 1));
}

static void fill_bins(const BoltzNodal *nodal, BoltzSpeeds *speeds) {
    const int last = nodal->rank - 1, length = nodal->counts[last];
    for (size_t line = 0; line < nodal->size / length; line++) {
        const BoltzNodalLine across = boltz_nodal_line(nodal, line, (double[3]){0});
        for (int k = 0; k < length; k++) {
            const double value = fabs(nodal->values[line * length + k]);
            if (value < 4 * DBL_EPSILON * speeds->peak)
                continue;
            const double square = across.square + pow(nodal->nodes[last][k], 2);
            const double mass = value * across.area * nodal->volumes[last][k];
            const int bin = bin_of(sqrt(square));
            speeds->mass[bin] += mass;
            speeds->square[bin] += mass * square;
        }
    }
}

void boltz_speeds_measure(const BoltzNodal *nodal, const BoltzKernel *kernel, BoltzSpeeds *speeds) {
    *speeds = (BoltzSpeeds){.peak = boltz_largest(nodal->values, nodal->size)};
    for (int axis = 0; axis < nodal->rank; axis++)
        speeds->farthest = fmax(speeds->farthest, nodal->nodes[axis][0]);
    fill_bins(nodal, speeds);
    for (int bin = 0; bin < BOLTZ_SPEED_BINS; bin++)
        if (speeds->mass[bin] > 0) {
            speeds->square[bin] /= speeds->mass[bin];
            speeds->density += speeds->mass[bin];
            speeds->rate +=
                speeds->mass[bin] * boltz_kernel_total(kernel, sqrt(speeds->square[bin] + OWN_SQUARED_SPEED));
        }
    speeds->rate /= speeds->density;
}

double boltz_speeds_tail(const BoltzSpeeds *speeds, double share, int order) {
    const double bulk_square = 3;
    double outside = 0, further = 0;
    for (int bin = BOLTZ_SPEED_BINS - 1; bin >= 0; bin--) {
        if (speeds->mass[bin] == 0)
            continue;
        const double speed = sqrt(speeds->square[bin]);
        outside += speeds->mass[bin] * pow(fmax(speeds->square[bin] / bulk_square, 1), order / 2.0);
        /* Nodes are sparse in the tails, where each stands for the speeds halfway to the next. */
        if (outside > share * speeds->density)
            return fmin((speed + fmax(further, speed)) / 2, speed + 1);
        further = speed;
    }
    return further;
}

double boltz_speeds_reach(const BoltzSpeeds *speeds, const BoltzKernel *kernel, double share, int power) {
    /* Pairs are binned by reach / (reach + unit), as speeds are. */
    enum { STEPS = 512 };
    const double unit = BULK_SPEED / 2, top = 400;
    double pairs[STEPS] = {0};
    for (int i = 0; i < BOLTZ_SPEED_BINS; i++)
        for (int j = 0; speeds->mass[i] > 0 && j <= i; j++) {
            /* |c|^2 + s^2 is half the sum of the two squared speeds, whatever the angle between them. */
            const double reach = fmin(sqrt((speeds->square[i] + speeds->square[j]) / 2), top);
            pairs[(int)(STEPS * reach / (reach + unit))] += (j < i ? 2 : 1) * speeds->mass[i] * speeds->mass[j];
        }
    double outside = 0;
    for (int step = STEPS - 2; step > 0; step--) {
        const double reach = unit * (step + 1) / (STEPS - step - 1);
        if (pairs[step] > 0)
            outside += pairs[step] * boltz_kernel_total(kernel, M_SQRT2 * reach) * pow(reach, power);
        if (outside > share * speeds->rate * speeds->density * speeds->density)
            return reach;
    }
    return unit / STEPS;
}
