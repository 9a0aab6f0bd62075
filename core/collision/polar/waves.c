#include "core/collision/polar/waves.h"

#include "core/numerics/bessel.h"
#include "core/numerics/quadrature/gauss.h"
#include "core/numerics/quadrature/sphere.h"

#include <math.h>
#include <stdlib.h>

/* A function fades out over this many of its shortest waves. From the accuracy sweep. */
static const double FADE_WAVES = 2;

double boltz_waves_fade(double bandwidth) {
    return FADE_WAVES * 2 * M_PI / bandwidth;
}

int boltz_waves_width(double half_period, double bandwidth) {
    return 2 * (int)ceil(bandwidth * half_period / M_PI) + 1;
}

double boltz_waves_size(const BoltzSpace *space, double half_period, double bandwidth) {
    double size = 1;
    for (int axis = 0; axis < boltz_space_rank(space); axis++)
        size *= boltz_waves_width(half_period, bandwidth) * (space->axes[axis].radial ? 0.5 : 1);
    return size;
}

double boltz_waves_levels(const BoltzSpace *space, double half_period, double bandwidth) {
    const double width = boltz_waves_width(half_period, bandwidth);
    return boltz_space_rank(space) == 1 ? width / 2 : width * width / 5;
}

static void make_axis(BoltzWaves *waves, int radial, double *numbers, double *weights, BoltzWaveAxis *axis) {
    *axis = (BoltzWaveAxis){radial ? waves->highest : 2 * waves->highest + 1, radial, numbers, weights};
    for (int j = 0; j < axis->count; j++) {
        const BoltzRadialPoint point = radial ? boltz_radial_point(radial, waves->step, j)
                                              : (BoltzRadialPoint){waves->step * (j - waves->highest), waves->step};
        numbers[j] = point.distance;
        weights[j] = point.volume / pow(2 * M_PI, radial ? radial : 1);
    }
}

/* Waves with the same key have the same length. With three axes every wave number is a multiple of half a step, and
 * the key is the sum of their squares in that unit. */
static int key_of(const BoltzWaves *waves, const int *index, double square) {
    if (waves->rank == 3 || !waves->axes[waves->rank - 1].radial)
        return (int)lround(4 * square / (waves->step * waves->step));
    return waves->rank == 1 ? index[0] : abs(index[0] - waves->highest) * waves->highest + index[1];
}

static BoltzStatus sort_into_levels(BoltzWaves *waves, BoltzArena *arena, BoltzError *error) {
    const int most_keys = 4 * (waves->highest + 1) * (waves->highest + 1), outside = -1, last = waves->rank - 1;
    const double ball = (waves->highest * (waves->highest + 1.0) + 0.1) * waves->step * waves->step;
    int *levels = boltz_arena_alloc(arena, waves->size, sizeof *levels);
    int *level_of_key = boltz_arena_alloc(arena, waves->rank == 1 ? waves->size : (size_t)most_keys, sizeof(int));
    double *lengths = boltz_arena_doubles(arena, waves->rank == 1 ? waves->size : (size_t)most_keys);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    int index[3] = {0};
    for (size_t i = 0; i < waves->size; i++) {
        double square = 0;
        for (int axis = 0; axis <= last; axis++)
            square += pow(waves->axes[axis].numbers[index[axis]], 2);
        levels[i] = outside;
        if (square <= ball) {
            int *known = &level_of_key[key_of(waves, index, square)];
            if (!*known) {
                lengths[waves->level_count] = sqrt(square);
                *known = ++waves->level_count;
            }
            levels[i] = *known - 1;
        }
        for (int axis = last; axis >= 0 && ++index[axis] == waves->axes[axis].count; axis--)
            index[axis] = 0;
    }
    for (size_t i = 0; i < waves->size; i++)
        levels[i] = levels[i] == outside ? waves->level_count : levels[i];
    waves->levels = levels;
    waves->lengths = lengths;
    return BOLTZ_OK;
}

BoltzStatus boltz_waves_create(const BoltzSpace *space, double half_period, double bandwidth, BoltzArena *arena,
                               BoltzWaves *waves, BoltzError *error) {
    const int width = boltz_waves_width(half_period, bandwidth);
    *waves =
        (BoltzWaves){space->dimension, boltz_space_rank(space), width / 2, .size = 1, half_period, M_PI / half_period};
    for (int axis = 0; axis < waves->rank; axis++) {
        double *numbers = boltz_arena_doubles(arena, 2 * (size_t)width);
        if (!numbers)
            return BOLTZ_FAIL_MEMORY(error);
        make_axis(waves, space->axes[axis].radial, numbers, numbers + width, &waves->axes[axis]);
        waves->size *= waves->axes[axis].count;
    }
    return sort_into_levels(waves, arena, error);
}

/* Every wave of an axis at one point, times `factor`. Even steps of the angle are taken by rotation. */
static void write_waves(const BoltzWaves *waves, const BoltzWaveAxis *axis, double point, double factor, double *out,
                        ptrdiff_t stride) {
    if (axis->radial == 2 || (axis->radial == 3 && point == 0)) {
        for (int j = 0; j < axis->count; j++)
            out[j * stride] = factor * boltz_sphere_mean(axis->radial, axis->numbers[j] * point);
        return;
    }
    const double turn_cosine = cos(waves->step * point), turn_sine = sin(waves->step * point);
    const double first = axis->radial ? axis->numbers[0] * point : 0;
    double cosine = factor * cos(first), sine = factor * sin(first);
    for (int j = 0; j < (axis->radial ? axis->count : waves->highest + 1); j++) {
        if (axis->radial) {
            out[j * stride] = axis->radial == 1 ? cosine : sine / (axis->numbers[j] * point);
        } else {
            out[(waves->highest + j) * stride] = cosine + sine;
            out[(waves->highest - j) * stride] = cosine - sine;
        }
        const double next = cosine * turn_cosine - sine * turn_sine;
        sine = sine * turn_cosine + cosine * turn_sine;
        cosine = next;
    }
}

void boltz_waves_analysis(const BoltzWaves *waves, int axis, int count, const double *points, const double *volumes,
                          double *matrix) {
    for (int i = 0; i < count; i++)
        write_waves(waves, &waves->axes[axis], points[i], volumes[i], matrix + i, count);
}

void boltz_waves_synthesis(const BoltzWaves *waves, int axis, int count, const double *points, double *matrix) {
    const BoltzWaveAxis *own = &waves->axes[axis];
    for (int i = 0; i < count; i++, matrix += own->count) {
        write_waves(waves, own, points[i], 1, matrix, 1);
        for (int j = 0; j < own->count; j++)
            matrix[j] *= own->weights[j];
    }
}

typedef struct {
    int count;
    double *nodes, *weights, *waves, *functions;
} Overlap;

/* 32 Gauss points integrate 44 radians of a wave to rounding. The poles of a mapping act like 16 more modes. */
enum { PANEL = 32, PANEL_RADIANS = 44, POLE_MODES = 16 };

static void add_panels(Overlap *overlap, const double *rule, double from, double to, double frequency) {
    const int panels = (int)ceil((to - from) * frequency / PANEL_RADIANS);
    for (int i = 0; i < panels * PANEL; i++, overlap->count++) {
        const int panel = i / PANEL;
        overlap->nodes[overlap->count] = from + (to - from) * (panel + rule[i % PANEL]) / panels;
        overlap->weights[overlap->count] = (to - from) * rule[PANEL + i % PANEL] / panels;
    }
}

/* Panels over the box that are short enough for the fastest wave times the fastest basis function. The weights are for
 * the whole line, and fade. */
static BoltzStatus prepare_overlap(const BoltzWaves *waves, int index, const BoltzAxis *axis, double fade,
                                   BoltzArena *arena, Overlap *overlap, BoltzError *error) {
    const double frequency = waves->step * waves->highest + (axis->modes + POLE_MODES) / axis->scale;
    const double end = waves->half_period, start = axis->radial ? 0 : fade - end;
    const size_t most = PANEL * (size_t)(4 + (axis->radial ? 1 : 2) * end * frequency / PANEL_RADIANS);
    *overlap = (Overlap){0, boltz_arena_doubles(arena, most), boltz_arena_doubles(arena, most),
                         boltz_arena_doubles(arena, most * waves->axes[index].count),
                         boltz_arena_doubles(arena, most * boltz_axis_width(axis))};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    double rule[2 * PANEL];
    BOLTZ_TRY(boltz_gauss(PANEL, 0, 1, 0, rule, rule + PANEL, error));
    add_panels(overlap, rule, start, end - fade, frequency);
    const int full = overlap->count;
    add_panels(overlap, rule, end - fade, end, frequency);
    add_panels(overlap, rule, -end, axis->radial ? -end : start, frequency);
    for (int i = 0; i < overlap->count; i++)
        overlap->weights[i] *=
            (axis->radial ? 2 : 1) * (i < full ? 1 : pow(sin(M_PI_2 * (end - fabs(overlap->nodes[i])) / fade), 2));
    return BOLTZ_OK;
}

static void integrate_trials(const BoltzWaves *waves, int index, const BoltzAxis *axis, const Overlap *overlap,
                             double *product) {
    for (int i = 0; axis->radial > 1 && i < overlap->count; i++)
        overlap->weights[i] *= boltz_sphere_measure(axis->radial) / 2 * pow(overlap->nodes[i], axis->radial - 1);
    boltz_waves_analysis(waves, index, overlap->count, overlap->nodes, overlap->weights, overlap->waves);
    boltz_axis_trial(axis, overlap->count, overlap->nodes, overlap->functions);
    boltz_multiply(boltz_instructions_best(), waves->axes[index].count, overlap->count, boltz_axis_width(axis),
                   overlap->waves, overlap->functions, product);
}

static void integrate_tests(const BoltzWaves *waves, int index, const BoltzAxis *axis, const Overlap *overlap,
                            double *product) {
    boltz_waves_synthesis(waves, index, overlap->count, overlap->nodes, overlap->waves);
    boltz_axis_test(axis, overlap->count, overlap->nodes, overlap->weights, overlap->functions);
    boltz_multiply(boltz_instructions_best(), boltz_axis_width(axis), overlap->count, waves->axes[index].count,
                   overlap->functions, overlap->waves, product);
}

static BoltzStatus link_axes(const BoltzWaves *waves, const BoltzSpace *space, bool to_space, double fade,
                             BoltzArena *arena, BoltzMatrix *matrices, BoltzError *error) {
    const bool cube = boltz_space_is_cube(space);
    for (int i = 0; i < (cube ? 1 : waves->rank); i++) {
        const BoltzAxis *axis = &space->axes[i];
        const int width = boltz_axis_width(axis), count = waves->axes[i].count;
        double *product = boltz_arena_doubles(arena, (size_t)width * count);
        BoltzArena temporary = {0};
        Overlap overlap;
        const BoltzStatus status =
            product ? prepare_overlap(waves, i, axis, fade, &temporary, &overlap, error) : BOLTZ_FAIL_MEMORY(error);
        if (status == BOLTZ_OK)
            (to_space ? integrate_tests : integrate_trials)(waves, i, axis, &overlap, product);
        boltz_arena_release(&temporary);
        BOLTZ_TRY(status);
        matrices[i] = to_space ? (BoltzMatrix){width, count, product} : (BoltzMatrix){count, width, product};
    }
    if (cube)
        matrices[1] = matrices[2] = matrices[0];
    return BOLTZ_OK;
}

BoltzStatus boltz_waves_from_space(const BoltzWaves *waves, const BoltzSpace *space, BoltzArena *arena,
                                   BoltzMatrix matrices[3], BoltzError *error) {
    return link_axes(waves, space, false, 0, arena, matrices, error);
}

BoltzStatus boltz_waves_to_space(const BoltzWaves *waves, const BoltzSpace *space, double fade, BoltzArena *arena,
                                 BoltzMatrix matrices[3], BoltzError *error) {
    return link_axes(waves, space, true, fade, arena, matrices, error);
}

void boltz_waves_sphere_factors(int dimension, double length, int degree, double *factors) {
    double bessels[BOLTZ_MAX_BESSEL_ORDER + 1];
    boltz_bessels(dimension, length, degree, bessels);
    factors[0] = bessels[0];
    for (int l = 2; l <= degree; l += 2)
        factors[l / 2] = (l % 4 ? -bessels[l] : bessels[l]) * (dimension == 2 ? 2 : 2 * l + 1);
}
