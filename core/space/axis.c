#include "core/space/axis.h"

#include "core/numerics/quadrature/panel.h"
#include "core/numerics/quadrature/sphere.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

typedef struct {
    double cosine, sine, stretch; /* cos z, sin z, mu^2 */
    double envelope;              /* of the trial functions, over mu^2 */
} Mapped;

static Mapped map(const BoltzAxis *axis, double velocity) {
    const double x = velocity / axis->scale;
    if (axis->basis == BOLTZ_LOGARITHMIC) {
        const double sine = 1 / cosh(x);
        return (Mapped){tanh(x), sine, sine / axis->scale, sine / axis->scale};
    }
    const double sine = 1 / hypot(1, x), stretch = sine * sine / axis->scale;
    return (Mapped){isinf(x) ? copysign(1, x) : x * sine, sine, stretch,
                    stretch * (axis->radial > 1 ? sine * sine : 1)};
}

/* Points whose recurrences run side by side, since each alone would wait on its own result. */
enum { BLOCK = 8 };

/* factor cos(kz) / sqrt(c_k) for every degree, by rotation: its rounding error grows only linearly with k. */
static void write_cosines(const BoltzAxis *axis, int count, const Mapped *at, const double *factors, double *out,
                          size_t degree_stride, size_t point_stride) {
    double turn_cosine[BLOCK] = {0}, turn_sine[BLOCK] = {0}, cosine[BLOCK] = {0}, sine[BLOCK] = {0};
    for (int i = 0; i < count; i++) {
        turn_cosine[i] = axis->radial ? (at[i].cosine - at[i].sine) * (at[i].cosine + at[i].sine) : at[i].cosine;
        turn_sine[i] = axis->radial ? 2 * at[i].sine * at[i].cosine : at[i].sine;
        cosine[i] = factors[i] * boltz_axis_norm(1);
        out[i * point_stride] = factors[i] * boltz_axis_norm(0);
    }
    for (int k = 1, width = boltz_axis_width(axis); k < width; k++) {
        for (int i = 0; i < BLOCK; i++) {
            const double next = cosine[i] * turn_cosine[i] - sine[i] * turn_sine[i];
            sine[i] = sine[i] * turn_cosine[i] + cosine[i] * turn_sine[i];
            cosine[i] = next;
        }
        for (int i = 0; i < count; i++)
            out[k * degree_stride + i * point_stride] = cosine[i];
    }
}

static void write_functions(const BoltzAxis *axis, bool trial, int count, const double *velocities,
                            const double *weights, double *matrix) {
    const size_t degree_stride = trial ? 1 : count, point_stride = trial ? boltz_axis_width(axis) : 1;
    for (int first = 0; first < count; first += BLOCK) {
        const int size = count - first < BLOCK ? count - first : BLOCK;
        Mapped at[BLOCK];
        double factors[BLOCK];
        for (int i = 0; i < size; i++) {
            at[i] = map(axis, velocities[first + i]);
            factors[i] = trial ? at[i].stretch * at[i].envelope : (weights ? weights[first + i] : 1) / at[i].envelope;
        }
        write_cosines(axis, size, at, factors, matrix + first * point_stride, degree_stride, point_stride);
    }
}

static void write_interpolants(const BoltzAxis *axis, double velocity, double *row) {
    const int count = axis->modes;
    if (!(fabs(velocity) <= axis->scale)) {
        memset(row, 0, count * sizeof *row);
        return;
    }
    const double position = (velocity / axis->scale + 1) * count / 2;
    const int nearest = (int)lround(position);
    const double offset = position - nearest, wave = sin(M_PI * offset) / count;
    for (int j = 0; j < count; j++) {
        const int whole = (nearest - j + count + count / 2) % count - count / 2;
        row[j] = whole == 0 && offset == 0 ? 1 : (whole % 2 ? -wave : wave) / tan(M_PI * (whole + offset) / count);
    }
}

int boltz_axis_width(const BoltzAxis *axis) {
    return (axis->radial ? axis->modes / 2 : axis->modes) + (axis->basis != BOLTZ_PERIODIC);
}

int boltz_axis_span(const BoltzAxis *axis) {
    return axis->radial ? axis->radial : 1;
}

double boltz_axis_velocity(const BoltzAxis *axis, double angle) {
    return axis->basis == BOLTZ_LOGARITHMIC ? -axis->scale * log(tan(angle / 2)) : axis->scale / tan(angle);
}

double boltz_axis_stretch(const BoltzAxis *axis, double velocity) {
    return map(axis, velocity).stretch;
}

double boltz_axis_norm(int degree) {
    return degree ? M_2_SQRTPI * M_SQRT1_2 : M_2_SQRTPI / 2;
}

void boltz_axis_lobatto(const BoltzAxis *axis, int count, double *velocities, double *weights) {
    const double spacing = M_PI / (count + 1);
    for (int j = 0, mirror = count - 1; j <= mirror; j++, mirror--) {
        const double velocity = j == mirror ? 0 : boltz_axis_velocity(axis, spacing * (j + 1));
        velocities[mirror] = -velocity;
        velocities[j] = velocity;
        weights[j] = weights[mirror] = spacing / boltz_axis_stretch(axis, velocity);
    }
}

int boltz_axis_nodes(const BoltzAxis *axis, int count, double *velocities, double *weights) {
    if (axis->basis == BOLTZ_PERIODIC) {
        for (int j = 0; j < axis->modes; j++) {
            velocities[j] = axis->scale * (2 * j - axis->modes) / axis->modes;
            weights[j] = 2 * axis->scale / axis->modes;
        }
        return axis->modes;
    }
    boltz_axis_lobatto(axis, count, velocities, weights);
    for (int j = 0; axis->radial && j < count / 2; j++)
        weights[j] *= 2;
    return axis->radial ? (count + 1) / 2 : count;
}

/* Clenshaw and Curtis's weight, on [-1, 1], of the point cos(pi index/intervals). */
static double clenshaw_curtis(int intervals, int index) {
    double sum = 1;
    for (int k = 1; 2 * k <= intervals; k++)
        sum -= (2 * k == intervals ? 1 : 2) * cos(2 * M_PI * k * index / intervals) / (4.0 * k * k - 1);
    return (index % intervals ? 2 : 1) * sum / intervals;
}

void boltz_axis_volumes(const BoltzAxis *axis, int nodes, const double *velocities, double *weights) {
    for (int j = 0; axis->radial == 3 && j < nodes; j++)
        weights[j] *= 2 * M_PI * velocities[j] * velocities[j];
    /* The area 2 pi |r| has a kink at 0, but is smooth as a measure in cos 2z, where the nodes are Chebyshev points. */
    for (int j = 0; axis->radial == 2 && j < nodes; j++) {
        const Mapped at = map(axis, velocities[j]);
        const double per_cosine = velocities[j] > 0 ? velocities[j] / at.cosine : axis->scale;
        weights[j] = M_PI_2 * clenshaw_curtis(nodes, j + 1) * per_cosine / (at.stretch * at.sine);
    }
}

void boltz_axis_trial(const BoltzAxis *axis, int count, const double *velocities, double *matrix) {
    if (axis->basis != BOLTZ_PERIODIC)
        write_functions(axis, true, count, velocities, NULL, matrix);
    for (int i = 0; axis->basis == BOLTZ_PERIODIC && i < count; i++)
        write_interpolants(axis, velocities[i], matrix + (size_t)i * axis->modes);
}

void boltz_axis_trial_columns(const BoltzAxis *axis, int count, const double *velocities, double *matrix) {
    enum { CHUNK = 64 };
    const double per_scale = 1 / axis->scale;
    for (int first = 0, width = boltz_axis_width(axis); first < count; first += CHUNK) {
        const int size = count - first < CHUNK ? count - first : CHUNK;
        double twice_cosine[CHUNK] = {0}, *row = matrix + first;
        for (int i = 0; i < size; i++) {
            const double x = velocities[first + i] * per_scale;
            Mapped at;
            if (axis->basis == BOLTZ_LOGARITHMIC) {
                const double fall = exp(-fabs(x)), inverse = 1 / (1 + fall * fall), sine = 2 * fall * inverse;
                at = (Mapped){copysign(2 * inverse - 1, x), sine, sine * per_scale, sine * per_scale};
            } else {
                at = map(axis, velocities[first + i]);
            }
            twice_cosine[i] = 2 * (axis->radial ? 1 - 2 * at.sine * at.sine : at.cosine);
            row[i] = at.stretch * at.envelope * boltz_axis_norm(1);
            row[count + i] = row[i] * twice_cosine[i] / 2;
        }
        for (int k = 2; k < width; k++) {
            double *next = row + (size_t)k * count;
#pragma omp simd
            for (int i = 0; i < size; i++)
                next[i] = twice_cosine[i] * next[i - count] - next[i - 2 * count];
        }
        for (int i = 0; i < size; i++)
            row[i] *= M_SQRT1_2;
    }
}

void boltz_axis_test(const BoltzAxis *axis, int count, const double *velocities, const double *weights,
                     double *matrix) {
    if (axis->basis != BOLTZ_PERIODIC)
        write_functions(axis, false, count, velocities, weights, matrix);
    for (int i = 0; axis->basis == BOLTZ_PERIODIC && i < count * count; i++)
        matrix[i] = i / count == i % count;
}

static void write_periodic_powers(const BoltzAxis *axis, int powers, double *rows) {
    double points[BOLTZ_MAX_WIDTH] = {0};
    const int width = boltz_axis_nodes(axis, axis->modes, points, rows);
    for (int power = 1; power < powers; power++)
        for (int j = 0; j < width; j++) /* the first point is both -L and L */
            rows[power * width + j] = j == 0 && power % 2 ? 0 : rows[j] * pow(points[j], power);
}

static void add_powers_at(const BoltzAxis *axis, int count, const double *velocities, const double *weights, int powers,
                          double *rows) {
    const int width = boltz_axis_width(axis), span = boltz_axis_span(axis);
    double trial[BLOCK * BOLTZ_MAX_WIDTH];
    boltz_axis_trial(axis, count, velocities, trial);
    for (int i = 0; i < count; i++) {
        double factor = weights[i] / boltz_axis_stretch(axis, velocities[i]) *
                        (span == 1 ? 2 : boltz_sphere_measure(span) * pow(velocities[i], span - 1));
        for (int power = 0; power < powers; power++, factor *= velocities[i])
            for (int k = axis->radial ? power % 2 * width : power % 2; k < width; k += axis->radial ? 1 : 2)
                rows[power * width + k] += factor * trial[i * width + k];
    }
}

void boltz_axis_power_rows(const BoltzAxis *axis, int powers, double *rows) {
    if (axis->basis == BOLTZ_PERIODIC) {
        write_periodic_powers(axis, powers, rows);
        return;
    }
    /* Panels in z over v > 0. A panel integrates 16 radians of a wave to rounding, and so one that ends at a quarter of
     * its distance from the singular point z = 0. The rest is below rounding once z is. */
    const double longest = 16.0 / (axis->modes + 8), last = axis->basis == BOLTZ_ALGEBRAIC ? 1e-17 : 1e-11;
    BoltzPanel panel;
    boltz_panel_init(&panel);
    memset(rows, 0, sizeof *rows * powers * boltz_axis_width(axis));
    for (double to = M_PI_2; to > last;) {
        const double length = fmin(longest, 0.75 * to);
        double velocities[BOLTZ_PANEL_POINTS], weights[BOLTZ_PANEL_POINTS];
        for (int i = 0; i < BOLTZ_PANEL_POINTS; i++) {
            velocities[i] = boltz_axis_velocity(axis, to - length * panel.nodes[i]);
            weights[i] = length * panel.weights[i];
        }
        for (int i = 0; i < BOLTZ_PANEL_POINTS; i += BLOCK)
            add_powers_at(axis, BOLTZ_PANEL_POINTS - i < BLOCK ? BOLTZ_PANEL_POINTS - i : BLOCK, velocities + i,
                          weights + i, axis->basis == BOLTZ_ALGEBRAIC && powers > 3 ? 3 : powers, rows);
        to -= length;
    }
}
