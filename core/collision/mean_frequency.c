/* The rate is a constant, plus a part that ends at the farthest speed. By Parseval's theorem on a box of twice that
 * length, the second gives the sum over waves of its transform times the square of that of f. */
#include "core/collision/mean_frequency.h"

#include "core/collision/polar/waves.h"
#include "core/numerics/bessel.h"
#include "core/numerics/quadrature/sphere.h"
#include "core/space/shells.h"

#include <math.h>

/* The spectrum of f enters squared, so this share of the basis' fastest wave is as exact as f is. */
static const double WAVE_SHARE = 0.6;
/* By rank. This bounds an output's work to some milliseconds, and binds only for heavy tails and fast, narrow beams. */
static const double MOST_WAVES[] = {0, 400, 120, 44};

struct BoltzMeanFrequency {
    double far_rate;
    BoltzWaves waves; /* none if the rate is constant */
    BoltzMatrix to_waves[3];
    double *factors, *spectrum, *scratch;
};

/* Sets transforms[level], which start as zeros. */
static BoltzStatus transform_rate(const BoltzMeanFrequency *plan, const BoltzKernel *kernel, BoltzArena *arena,
                                  double *transforms, BoltzError *error) {
    const BoltzWaves *waves = &plan->waves;
    const int dimension = waves->dimension, count = boltz_kernel_radial_count(kernel, waves->highest + 16);
    const double farthest = waves->half_period, ball = plan->far_rate * pow(farthest, dimension);
    double *speeds = boltz_arena_doubles(arena, count), *weights = boltz_arena_doubles(arena, count);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_kernel_radial_rule(kernel, dimension, count, farthest, 0, speeds, weights, error));
    for (int level = 0; level < waves->level_count; level++) {
        const double phase = farthest * waves->lengths[level];
        double bessels[2], sum = 0;
        for (int i = 0; i < count; i++)
            sum += weights[i] * boltz_sphere_mean(dimension, speeds[i] * waves->lengths[level]);
        boltz_bessels(dimension, phase, 1, bessels);
        transforms[level] =
            boltz_sphere_measure(dimension) * (sum - ball * (phase > 0 ? bessels[1] / phase : 1.0 / dimension));
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_mean_frequency_create(const BoltzSpace *space, const BoltzKernel *kernel, double farthest,
                                        BoltzArena *arena, BoltzMeanFrequency **made, BoltzError *error) {
    BoltzMeanFrequency *plan = *made = boltz_arena_alloc(arena, 1, sizeof *plan);
    if (!plan)
        return BOLTZ_FAIL_MEMORY(error);
    plan->far_rate = boltz_kernel_total(kernel, farthest);
    if (boltz_kernel_has_constant_rate(kernel))
        return BOLTZ_OK;
    const int rank = boltz_space_rank(space);
    double bandwidth = 0;
    for (int axis = 0; axis < rank; axis++)
        bandwidth = fmax(bandwidth, WAVE_SHARE * boltz_fastest_wave(&space->axes[axis]));
    const BoltzWaves *waves = &plan->waves;
    bandwidth = fmin(bandwidth, MOST_WAVES[rank] * M_PI / farthest);
    BOLTZ_TRY(boltz_waves_create(space, farthest, bandwidth, arena, &plan->waves, error));
    BOLTZ_TRY(boltz_waves_from_space(waves, space, arena, plan->to_waves, error));
    double *transforms = boltz_arena_doubles(arena, waves->level_count + 1);
    plan->factors = boltz_arena_doubles(arena, waves->size);
    plan->spectrum = boltz_arena_doubles(arena, waves->size);
    plan->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(rank, plan->to_waves));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(transform_rate(plan, kernel, arena, transforms, error));
    for (size_t i = 0; i < waves->size; i++) {
        size_t rest = i;
        plan->factors[i] = transforms[waves->levels[i]];
        for (int axis = rank - 1; axis >= 0; rest /= waves->axes[axis--].count)
            plan->factors[i] *= waves->axes[axis].weights[rest % waves->axes[axis].count];
    }
    return BOLTZ_OK;
}

double boltz_mean_frequency(const BoltzMeanFrequency *plan, const double *coefficients, double density) {
    double sum = 0;
    if (plan->waves.size > 0)
        boltz_along_axes(boltz_instructions_best(), plan->waves.rank, plan->to_waves, coefficients, plan->spectrum,
                         plan->scratch);
    for (size_t i = 0; i < plan->waves.size; i++)
        sum += plan->factors[i] * plan->spectrum[i] * plan->spectrum[i];
    return plan->far_rate * density + sum / density;
}
