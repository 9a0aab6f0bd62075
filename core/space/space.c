#include "core/space/space.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

typedef struct {
    double cosine, sine, stretch; /* cos z, sin z, mu^2 */
} Mapped;

static Mapped map(const BoltzSpace *space, double velocity) {
    const double x = velocity / space->scale;
    if (space->basis == BOLTZ_LOGARITHMIC) {
        const double sine = 1 / cosh(x);
        return (Mapped){tanh(x), sine, sine / space->scale};
    }
    const double sine = 1 / hypot(1, x);
    return (Mapped){isinf(x) ? copysign(1, x) : x * sine, sine, sine * sine / space->scale};
}

/* factor cos(kz) / sqrt(c_k) for every degree, by rotation: its rounding error grows only linearly with k. */
static void write_cosines(int modes, Mapped at, double factor, double *out, size_t stride) {
    double cosine = factor * boltz_space_norm(1), sine = 0;
    out[0] = factor * boltz_space_norm(0);
    for (int k = 1; k <= modes; k++) {
        const double next = cosine * at.cosine - sine * at.sine;
        sine = sine * at.cosine + cosine * at.sine;
        out[k * stride] = cosine = next;
    }
}

static void write_interpolants(const BoltzSpace *space, double velocity, double *row) {
    const int count = space->modes;
    if (!(fabs(velocity) <= space->scale)) {
        memset(row, 0, count * sizeof *row);
        return;
    }
    const double position = (velocity / space->scale + 1) * count / 2;
    const int nearest = (int)lround(position);
    const double offset = position - nearest, wave = sin(M_PI * offset) / count;
    for (int j = 0; j < count; j++) {
        const int whole = (nearest - j + count + count / 2) % count - count / 2;
        row[j] = whole == 0 && offset == 0 ? 1 : (whole % 2 ? -wave : wave) / tan(M_PI * (whole + offset) / count);
    }
}

int boltz_space_width(const BoltzSpace *space) {
    return space->modes + (space->basis != BOLTZ_PERIODIC);
}

size_t boltz_space_size(const BoltzSpace *space) {
    return boltz_power(boltz_space_width(space), space->dimension);
}

double boltz_space_angle(const BoltzSpace *space, double velocity) {
    return space->basis == BOLTZ_LOGARITHMIC ? 2 * atan(exp(-velocity / space->scale)) : atan2(space->scale, velocity);
}

double boltz_space_velocity(const BoltzSpace *space, double angle) {
    return space->basis == BOLTZ_LOGARITHMIC ? -space->scale * log(tan(angle / 2)) : space->scale / tan(angle);
}

double boltz_space_stretch(const BoltzSpace *space, double velocity) {
    return map(space, velocity).stretch;
}

double boltz_space_norm(int degree) {
    return degree ? M_2_SQRTPI * M_SQRT1_2 : M_2_SQRTPI / 2;
}

void boltz_space_lobatto(const BoltzSpace *space, int count, double *velocities, double *weights) {
    const double spacing = M_PI / (count + 1);
    for (int j = 0, mirror = count - 1; j <= mirror; j++, mirror--) {
        const double velocity = j == mirror ? 0 : boltz_space_velocity(space, spacing * (j + 1));
        velocities[mirror] = -velocity;
        velocities[j] = velocity;
        weights[j] = weights[mirror] = spacing / boltz_space_stretch(space, velocity);
    }
}

int boltz_space_nodes(const BoltzSpace *space, int count, double *velocities, double *weights) {
    if (space->basis != BOLTZ_PERIODIC) {
        boltz_space_lobatto(space, count, velocities, weights);
        return count;
    }
    for (int j = 0; j < space->modes; j++) {
        velocities[j] = space->scale * (2 * j - space->modes) / space->modes;
        weights[j] = 2 * space->scale / space->modes;
    }
    return space->modes;
}

void boltz_space_trial(const BoltzSpace *space, int count, const double *velocities, double *matrix) {
    for (int i = 0; i < count; i++, matrix += boltz_space_width(space)) {
        if (space->basis == BOLTZ_PERIODIC) {
            write_interpolants(space, velocities[i], matrix);
        } else {
            const Mapped at = map(space, velocities[i]);
            write_cosines(space->modes, at, at.stretch * at.stretch, matrix, 1);
        }
    }
}

void boltz_space_test(const BoltzSpace *space, int count, const double *velocities, const double *weights,
                      double *matrix) {
    for (int i = 0; i < count; i++) {
        const Mapped at = map(space, velocities[i]);
        write_cosines(space->modes, at, (weights ? weights[i] : 1) / at.stretch, matrix + i, count);
    }
}

void boltz_space_power_rows(const BoltzSpace *space, int powers, double *rows) {
    const int width = boltz_space_width(space);
    double term[BOLTZ_MAX_WIDTH];
    if (space->basis == BOLTZ_PERIODIC) {
        boltz_space_nodes(space, width, term, rows);
        for (int power = 1; power < powers; power++)
            for (int j = 0; j < width; j++) /* the first point is both -L and L */
                rows[power * width + j] = j == 0 && power % 2 ? 0 : rows[j] * pow(term[j], power);
        return;
    }
    /* Midpoint rules over v > 0. In z it is exact for the algebraic mapping. In v it converges geometrically for the
     * logarithmic one, whose integrand has died out by 24 S. */
    const bool in_velocity = space->basis == BOLTZ_LOGARITHMIC;
    const int count = in_velocity ? 24 * (space->modes / 2 + 8) : width;
    const double spacing = (in_velocity ? 24 * space->scale : M_PI / 2) / count;
    memset(rows, 0, sizeof *rows * powers * width);
    for (int i = count - 1; i >= 0; i--) {
        const double velocity = in_velocity ? spacing * (i + 0.5) : boltz_space_velocity(space, spacing * (i + 0.5));
        const Mapped at = map(space, velocity);
        write_cosines(space->modes, at, 2 * spacing * at.stretch * (in_velocity ? at.stretch : 1), term, 1);
        double factor = 1;
        for (int power = 0; power < powers; power++, factor *= velocity)
            for (int k = power % 2; k < width; k += 2)
                rows[power * width + k] += factor * term[k];
    }
}

void boltz_space_power_row(const BoltzSpace *space, int power, double *row) {
    double rows[4 * BOLTZ_MAX_WIDTH];
    boltz_space_power_rows(space, power + 1, rows);
    memcpy(row, rows + power * boltz_space_width(space), boltz_space_width(space) * sizeof *row);
}

BoltzStatus boltz_space_evaluate(const BoltzSpace *space, const double *coefficients, const int *points,
                                 const double *const *axes, double *values, BoltzError *error) {
    const int width = boltz_space_width(space);
    BoltzArena arena = {0};
    BoltzMatrix matrices[3];
    for (int axis = 0; axis < space->dimension; axis++) {
        double *trial = boltz_arena_doubles(&arena, (size_t)points[axis] * width);
        if (trial)
            boltz_space_trial(space, points[axis], axes[axis], trial);
        matrices[axis] = (BoltzMatrix){points[axis], width, trial};
    }
    const BoltzStatus status = arena.failed ? BOLTZ_FAIL_MEMORY(error)
                                            : boltz_transform(space->dimension, matrices, coefficients, values, error);
    boltz_arena_release(&arena);
    return status;
}
