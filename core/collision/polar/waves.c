#include "core/collision/polar/waves.h"

#include "core/numerics/quadrature/gauss.h"
#include "core/physics/kernel/kernel.h"

#include <math.h>

int boltz_waves_width(double half_period, double bandwidth) {
    return 2 * (int)ceil(bandwidth * half_period / M_PI) + 1;
}

static void write_squares(const BoltzWaves *waves, int *squares) {
    const int highest = waves->highest, outer = waves->dimension == 3 ? highest : 0;
    for (int i = -outer; i <= outer; i++)
        for (int j = -highest; j <= highest; j++)
            for (int k = -highest; k <= highest; k++)
                *squares++ = i * i + j * j + k * k;
}

BoltzStatus boltz_waves_create(int dimension, double half_period, double bandwidth, BoltzArena *arena,
                               BoltzWaves *waves, BoltzError *error) {
    const int width = boltz_waves_width(half_period, bandwidth), highest = width / 2, ball = highest * (highest + 1);
    *waves =
        (BoltzWaves){dimension, highest, width, boltz_power(width, dimension), half_period, .step = M_PI / half_period};
    int *levels = boltz_arena_alloc(arena, waves->size, sizeof *levels);
    int *level_of_square = boltz_arena_alloc(arena, ball + 1, sizeof *level_of_square);
    double *lengths = boltz_arena_doubles(arena, ball + 1);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    write_squares(waves, levels);
    for (size_t i = 0; i < waves->size; i++)
        if (levels[i] <= ball)
            level_of_square[levels[i]] = 1;
    for (int square = 0; square <= ball; square++)
        if (level_of_square[square]) {
            lengths[waves->level_count] = waves->step * sqrt(square);
            level_of_square[square] = waves->level_count++;
        }
    for (size_t i = 0; i < waves->size; i++)
        levels[i] = levels[i] <= ball ? level_of_square[levels[i]] : waves->level_count;
    waves->levels = levels;
    waves->lengths = lengths;
    return BOLTZ_OK;
}

void boltz_waves_at(const BoltzWaves *waves, int count, const double *points, bool transposed, double *matrix) {
    const ptrdiff_t wave_stride = transposed ? 1 : count, point_stride = transposed ? waves->width : 1;
    for (int i = 0; i < count; i++) {
        double *middle = matrix + i * point_stride + waves->highest * wave_stride;
        const double turn_cosine = cos(waves->step * points[i]), turn_sine = sin(waves->step * points[i]);
        double cosine = 1, sine = 0;
        for (int j = 0; j <= waves->highest; j++) {
            middle[j * wave_stride] = cosine + sine;
            middle[-j * wave_stride] = cosine - sine;
            const double next = cosine * turn_cosine - sine * turn_sine;
            sine = sine * turn_cosine + cosine * turn_sine;
            cosine = next;
        }
    }
}

typedef struct {
    int count;
    double *nodes, *weights, *waves, *functions;
} Overlap;

/* Gauss panels over the box that are short enough for the fastest wave times the fastest basis function, and for
 * the mapping's poles, which act like 16 more modes. 32 points integrate 44 radians of a wave to rounding. */
static BoltzStatus prepare_overlap(const BoltzWaves *waves, const BoltzAxis *axis, BoltzArena *arena, Overlap *overlap,
                                   BoltzError *error) {
    enum { PANEL = 32, PANEL_RADIANS = 44, POLE_MODES = 16 };
    const double frequency = waves->step * waves->highest + (axis->modes + POLE_MODES) / axis->scale;
    const int panels = (int)ceil(2 * waves->half_period * frequency / PANEL_RADIANS);
    const size_t count = (size_t)panels * PANEL;
    *overlap = (Overlap){(int)count, boltz_arena_doubles(arena, count), boltz_arena_doubles(arena, count),
                         boltz_arena_doubles(arena, count * waves->width),
                         boltz_arena_doubles(arena, count * boltz_axis_width(axis))};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    const double length = 2 * waves->half_period / panels;
    double nodes[PANEL], weights[PANEL];
    BOLTZ_TRY(boltz_gauss(PANEL, 0, length, 0, nodes, weights, error));
    for (int panel = 0; panel < panels; panel++)
        for (int i = 0; i < PANEL; i++) {
            overlap->nodes[panel * PANEL + i] = -waves->half_period + panel * length + nodes[i];
            overlap->weights[panel * PANEL + i] = weights[i];
        }
    return BOLTZ_OK;
}

static void integrate_trials(const BoltzWaves *waves, const BoltzAxis *axis, const Overlap *overlap, double *product) {
    const int width = boltz_axis_width(axis);
    boltz_waves_at(waves, overlap->count, overlap->nodes, false, overlap->waves);
    boltz_axis_trial(axis, overlap->count, overlap->nodes, overlap->functions);
    for (int i = 0; i < overlap->count; i++)
        for (int k = 0; k < width; k++)
            overlap->functions[i * width + k] *= overlap->weights[i];
    boltz_multiply(boltz_instructions_best(), waves->width, overlap->count, width, overlap->waves, overlap->functions,
                   product);
}

static void integrate_tests(const BoltzWaves *waves, const BoltzAxis *axis, const Overlap *overlap, double *product) {
    boltz_waves_at(waves, overlap->count, overlap->nodes, true, overlap->waves);
    for (int i = 0; i < overlap->count; i++)
        overlap->weights[i] /= 2 * waves->half_period;
    boltz_axis_test(axis, overlap->count, overlap->nodes, overlap->weights, overlap->functions);
    boltz_multiply(boltz_instructions_best(), boltz_axis_width(axis), overlap->count, waves->width, overlap->functions,
                   overlap->waves, product);
}

static BoltzStatus link_axes(const BoltzWaves *waves, const BoltzSpace *space, bool to_space, BoltzArena *arena,
                             BoltzMatrix *matrices, BoltzError *error) {
    const bool cube = boltz_space_is_cube(space);
    for (int i = 0; i < (cube ? 1 : space->dimension); i++) {
        const BoltzAxis *axis = &space->axes[i];
        const int width = boltz_axis_width(axis);
        double *product = boltz_arena_doubles(arena, (size_t)width * waves->width);
        BoltzArena temporary = {0};
        Overlap overlap;
        const BoltzStatus status =
            product ? prepare_overlap(waves, axis, &temporary, &overlap, error) : BOLTZ_FAIL_MEMORY(error);
        if (status == BOLTZ_OK)
            (to_space ? integrate_tests : integrate_trials)(waves, axis, &overlap, product);
        boltz_arena_release(&temporary);
        BOLTZ_TRY(status);
        matrices[i] =
            to_space ? (BoltzMatrix){width, waves->width, product} : (BoltzMatrix){waves->width, width, product};
    }
    if (cube)
        matrices[1] = matrices[2] = matrices[0];
    return BOLTZ_OK;
}

BoltzStatus boltz_waves_from_space(const BoltzWaves *waves, const BoltzSpace *space, BoltzArena *arena,
                                   BoltzMatrix matrices[3], BoltzError *error) {
    return link_axes(waves, space, false, arena, matrices, error);
}

BoltzStatus boltz_waves_to_space(const BoltzWaves *waves, const BoltzSpace *space, BoltzArena *arena,
                                 BoltzMatrix matrices[3], BoltzError *error) {
    return link_axes(waves, space, true, arena, matrices, error);
}

/* Bessel functions (in 3D the spherical ones) through the ratios of neighbours, which are stable downwards. GSL's
 * own report an underflow by aborting. */
void boltz_waves_sphere_factors(int dimension, double length, int degree, double *factors) {
    factors[0] = dimension == 2 ? j0(length) : length > 0 ? sin(length) / length : 1;
    if (degree < 2)
        return;
    double ratios[BOLTZ_MAX_HARMONIC + 1] = {0}, ratio = 0;
    for (int l = (int)(fmax(degree, length) + 8 * cbrt(length)) + 16; l > 0; l--) {
        ratio = length / (2 * l + dimension - 2 - length * ratio);
        if (l <= degree)
            ratios[l] = ratio;
    }
    /* Near a zero of the first function its ratio to the second has lost its digits. */
    double bessel = factors[0] * ratios[1];
    if (fabs(ratios[1]) > 1)
        bessel = dimension == 2 ? j1(length) : (factors[0] - cos(length)) / length;
    for (int l = 2; l <= degree; l++) {
        bessel *= ratios[l];
        if (l % 2 == 0)
            factors[l / 2] = (l % 4 ? -bessel : bessel) * (dimension == 2 ? 2 : 2 * l + 1);
    }
}
