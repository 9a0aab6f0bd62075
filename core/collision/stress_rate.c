/* With D_l = lambda_0 - lambda_l, a pair with the relative velocity G changes the trace of the second moments at
 *     -beta (1 - 2 beta) D_1 |G|^2,   and their traceless part at   -(beta (1 - 2 beta) D_1 + beta^2 D_2) (G G).
 * As in mean_frequency.c, each factor is its value far out, which needs only the moments of f, and a rest that ends
 * within a box, which by Parseval's theorem is a sum over waves. */
#include "core/collision/stress_rate.h"

#include "core/collision/polar/waves.h"
#include "core/numerics/bessel.h"
#include "core/numerics/quadrature/gauss.h"
#include "core/numerics/quadrature/sphere.h"

#include <math.h>

enum { TRACE, TRACELESS, PARTS };

/* In units of the farthest speed: the rest fades out about the first, over the second, and the box ends at the third.
 */
static const double FADING = 1.12, FADING_WIDTH = 0.08, BOX = 1.36;
/* A radial rule has a node for each wave of an axis, and this many for the fading. */
enum { MORE_NODES = 32 };

struct BoltzStressRate {
    int dimension;
    double far[PARTS];
    BoltzWaves waves; /* none if the rate is constant */
    BoltzMatrix to_waves[3];
    double *transforms[PARTS]; /* by level; that of the traceless part over the squared wave number */
    double *spectrum, *scratch;
};

/* `harmonics` are those of the degrees 0 to 2 that the kernel holds. One without odd ones is elastic. */
static void write_factors(const BoltzStressRateSetup *setup, const double *harmonics, double *factors) {
    const int last = 2 / boltz_kernel_traits(setup->kernel)->stride;
    factors[TRACE] = -setup->beta * (1 - 2 * setup->beta) * (harmonics[0] - harmonics[1]);
    factors[TRACELESS] = factors[TRACE] - setup->beta * setup->beta * (harmonics[0] - harmonics[last]);
}

static void add_speed(BoltzStressRate *plan, double speed, double farthest, double weight, const double *factors) {
    const BoltzWaves *waves = &plan->waves;
    weight *=
        boltz_sphere_measure(plan->dimension) * speed * speed * erfc((speed / farthest - FADING) / FADING_WIDTH) / 2;
    for (int level = 0; level < waves->level_count; level++) {
        const double length = waves->lengths[level];
        double bessels[3];
        boltz_bessels(plan->dimension, speed * length, 2, bessels);
        plan->transforms[TRACE][level] += weight * factors[TRACE] * bessels[0];
        plan->transforms[TRACELESS][level] -=
            length > 0 ? weight * factors[TRACELESS] * bessels[2] / (length * length) : 0;
    }
}

static BoltzStatus transform_rests(const BoltzStressRateSetup *setup, BoltzStressRate *plan, BoltzArena *arena,
                                   BoltzError *error) {
    const int d = plan->dimension, plain = plan->waves.highest + MORE_NODES;
    const int count = boltz_kernel_radial_count(setup->kernel, plain),
              held = 2 / boltz_kernel_traits(setup->kernel)->stride + 1;
    double *speeds = boltz_arena_doubles(arena, count), *weights = boltz_arena_doubles(arena, (size_t)count * held);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_kernel_radial_rule(setup->kernel, d, count, plan->waves.half_period, 2, speeds, weights, error));
    for (int i = 0; i < count; i++) {
        double factors[PARTS];
        write_factors(setup, weights + (size_t)i * held, factors);
        add_speed(plan, speeds[i], setup->farthest, 1, factors);
    }
    BOLTZ_TRY(boltz_gauss_radial(plain, plan->waves.half_period, d - 1, speeds, weights, error));
    for (int i = 0; i < plain; i++)
        add_speed(plan, speeds[i], setup->farthest, -weights[i], plan->far);
    return BOLTZ_OK;
}

BoltzStatus boltz_stress_rate_create(const BoltzStressRateSetup *setup, BoltzArena *arena, BoltzStressRate **made,
                                     BoltzError *error) {
    BoltzStressRate *plan = *made = boltz_arena_alloc(arena, 1, sizeof *plan);
    if (!plan)
        return BOLTZ_FAIL_MEMORY(error);
    double harmonics[3];
    boltz_kernel_harmonics(setup->kernel, FADING * setup->farthest, 2, harmonics);
    write_factors(setup, harmonics, plan->far);
    for (int part = 0; part < PARTS; part++)
        plan->far[part] *= pow(FADING * setup->farthest, boltz_kernel_traits(setup->kernel)->exponent);
    plan->dimension = setup->space.dimension;
    if (boltz_kernel_has_constant_rate(setup->kernel))
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_waves_create(&setup->space, BOX * setup->farthest, setup->bandwidth, arena, &plan->waves, error));
    BOLTZ_TRY(boltz_waves_from_space(&plan->waves, &setup->space, arena, plan->to_waves, error));
    for (int part = 0; part < PARTS; part++)
        plan->transforms[part] = boltz_arena_doubles(arena, plan->waves.level_count + 1);
    plan->spectrum = boltz_arena_doubles(arena, plan->waves.size);
    plan->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(plan->dimension, plan->to_waves));
    return transform_rests(setup, plan, arena, error);
}

/* The waves are products of cas. What is odd along two axes shows in a wave times its image in both. Returns its share
 * of the trace. */
static double add_wave(const BoltzStressRate *plan, ptrdiff_t place, const int *index, const ptrdiff_t *strides,
                       double squares[3][3]) {
    const BoltzWaveAxis *axes = plan->waves.axes;
    const double *wave = plan->spectrum + place;
    const int level = plan->waves.levels[place], middle = plan->waves.highest;
    double weight = *wave;
    for (int i = 0; i < plan->dimension; i++)
        weight *= axes[i].weights[index[i]];
    for (int i = 0; i < plan->dimension; i++) {
        const double factor = plan->transforms[TRACELESS][level] * weight * axes[i].numbers[index[i]];
        squares[i][i] += factor * axes[i].numbers[index[i]] * *wave;
        for (int j = i + 1; j < plan->dimension && !axes[i].radial; j++)
            squares[i][j] -= factor * axes[j].numbers[index[j]] *
                             wave[2 * ((middle - index[i]) * strides[i] + (middle - index[j]) * strides[j])];
    }
    return plan->transforms[TRACE][level] * weight * *wave;
}

/* Returns the trace. */
static double sum_waves(const BoltzStressRate *plan, double squares[3][3]) {
    const BoltzWaves *waves = &plan->waves;
    const int d = plan->dimension;
    const ptrdiff_t last = waves->axes[d - 1].count,
                    strides[3] = {d == 3 ? waves->axes[1].count * last : last, d == 3 ? last : 1, 1};
    double trace = 0;
    int index[3] = {0};
    for (ptrdiff_t k = 0; k < (ptrdiff_t)waves->size; k++) {
        const int level = waves->levels[k];
        if (level < waves->level_count)
            trace += add_wave(plan, k, index, strides, squares);
        for (int i = d - 1; i >= 0 && ++index[i] == waves->axes[i].count; i--)
            index[i] = 0;
    }
    return trace;
}

void boltz_stress_rate(const BoltzStressRate *plan, const double *coefficients, const BoltzIntegrals *integrals,
                       double rate[3][3]) {
    const int d = plan->dimension;
    double squares[3][3] = {{0}}, trace = 0, surplus = 0;
    if (plan->waves.size > 0) {
        boltz_along_axes(boltz_instructions_best(), d, plan->to_waves, coefficients, plan->spectrum, plan->scratch);
        trace = sum_waves(plan, squares);
    }
    for (int i = 0; i < d; i++)
        for (int j = i; j < d; j++) {
            const double pairs =
                2 * (integrals->mass * integrals->second[i][j] - integrals->first[i] * integrals->first[j]);
            rate[i][j] = rate[j][i] = squares[i][j] + plan->far[TRACELESS] * pairs;
            trace += (i == j) * plan->far[TRACE] * pairs;
            surplus += (i == j) * rate[i][i];
        }
    for (int i = 0; i < d; i++)
        rate[i][i] += (trace - surplus) / d;
}
