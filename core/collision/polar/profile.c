#include "core/collision/polar/profile.h"

#include "core/collision/polar/waves.h"

#include <float.h>
#include <math.h>

static void fill_bins(int dimension, int count, const double *nodes, const double *weights, const double *values,
                      BoltzProfile *profile) {
    const bool solid = dimension == 3;
    for (int i = 0; i < (solid ? count : 1); i++)
        for (int j = 0; j < count; j++)
            for (int k = 0; k < count; k++, values++) {
                if (fabs(*values) < 4 * DBL_EPSILON * profile->peak)
                    continue;
                const double square = (solid ? nodes[i] * nodes[i] : 0) + nodes[j] * nodes[j] + nodes[k] * nodes[k];
                const double mass = fabs(*values) * (solid ? weights[i] : 1) * weights[j] * weights[k];
                /* Bins widen with speed, to hold heavy tails: the last starts at 76 thermal speeds. */
                const double speed = sqrt(square);
                const int bin = (int)((BOLTZ_PROFILE_BINS - 1) * fmin(speed / (speed + 8) * 1.105, 1));
                profile->mass[bin] += mass;
                profile->square[bin] += mass * square;
            }
    for (int bin = 0; bin < BOLTZ_PROFILE_BINS; bin++) {
        profile->density += profile->mass[bin];
        if (profile->mass[bin] > 0)
            profile->square[bin] /= profile->mass[bin];
    }
}

void boltz_profile_of_values(int dimension, int count, const double *nodes, const double *weights, const double *values,
                             const BoltzKernel *kernel, BoltzProfile *profile) {
    *profile = (BoltzProfile){.peak = boltz_largest(values, boltz_power(count, dimension)), .farthest = nodes[0]};
    fill_bins(dimension, count, nodes, weights, values, profile);
    /* The frequency of a particle in the bulk; the offset stands for its own speed. */
    for (int bin = 0; bin < BOLTZ_PROFILE_BINS; bin++)
        if (profile->mass[bin] > 0)
            profile->rate += profile->mass[bin] * boltz_kernel_total(kernel, sqrt(profile->square[bin] + 0.25));
    profile->rate /= profile->density;
}

BoltzStatus boltz_profile_measure(const BoltzExpansion *probe, const BoltzKernel *kernel, BoltzProfile *profile,
                                  BoltzError *error) {
    const int dimension = probe->space.dimension, count = probe->space.modes + 9;
    double nodes[BOLTZ_MAX_WIDTH + 9], weights[BOLTZ_MAX_WIDTH + 9];
    boltz_space_lobatto(&probe->space, count, nodes, weights);
    BoltzArena arena = {0};
    double *values = boltz_arena_doubles(&arena, boltz_power(count, dimension));
    const BoltzStatus status =
        values ? boltz_space_evaluate(&probe->space, probe->coefficients, (int[]){count, count, count},
                                      (const double *[]){nodes, nodes, nodes}, values, error)
               : BOLTZ_FAIL_MEMORY(error);
    if (status == BOLTZ_OK)
        boltz_profile_of_values(dimension, count, nodes, weights, values, kernel, profile);
    boltz_arena_release(&arena);
    return status;
}

double boltz_profile_reach(const BoltzProfile *profile, const BoltzKernel *kernel, double share, bool by_energy) {
    /* |c|^2 + s^2 is half the sum of the two squared speeds, whatever the angle between them. */
    enum { STEPS = 512 };
    const double unit = 4, top = 60;
    double pairs[STEPS] = {0};
    for (int i = 0; i < BOLTZ_PROFILE_BINS; i++)
        for (int j = 0; profile->mass[i] > 0 && j <= i; j++) {
            const double reach = fmin(sqrt((profile->square[i] + profile->square[j]) / 2), top);
            pairs[(int)(STEPS * reach / (reach + unit))] += (j < i ? 2 : 1) * profile->mass[i] * profile->mass[j];
        }
    double outside = 0;
    for (int step = STEPS - 2; step > 0; step--) {
        const double reach = unit * (step + 1) / (STEPS - step - 1);
        if (pairs[step] > 0)
            outside += pairs[step] * boltz_kernel_total(kernel, M_SQRT2 * reach) * (by_energy ? reach * reach : 1);
        if (outside > share * profile->rate * profile->density * profile->density)
            return reach;
    }
    return unit / STEPS;
}

static BoltzStatus sum_waves(const BoltzExpansion *probe, const BoltzWaves *waves, BoltzArena *arena,
                             BoltzSpectrum *spectrum, BoltzError *error) {
    BoltzMatrix matrix;
    BOLTZ_TRY(boltz_waves_from_space(waves, &probe->space, arena, &matrix, error));
    double *integrals = boltz_arena_doubles(arena, waves->size);
    double *sums = boltz_arena_doubles(arena, waves->level_count + 1);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_transform(waves->dimension, (BoltzMatrix[]){matrix, matrix, matrix}, probe->coefficients, integrals,
                              error));
    for (size_t i = 0; i < waves->size; i++)
        sums[waves->levels[i]] += fabs(integrals[i]);
    const double volume = pow(2 * waves->half_period, waves->dimension);
    *spectrum = (BoltzSpectrum){.step = waves->lengths[waves->level_count - 1] / (BOLTZ_PROFILE_BINS - 1)};
    for (int level = 0; level < waves->level_count; level++)
        spectrum->above[lround(waves->lengths[level] / spectrum->step)] += sums[level] / volume;
    for (int bin = BOLTZ_PROFILE_BINS - 2; bin >= 0; bin--)
        spectrum->above[bin] += spectrum->above[bin + 1];
    return BOLTZ_OK;
}

BoltzStatus boltz_spectrum_measure(const BoltzExpansion *probe, double extent, double limit, BoltzSpectrum *spectrum,
                                   BoltzError *error) {
    BoltzArena arena = {0};
    BoltzWaves waves;
    BoltzStatus status = boltz_waves_create(probe->space.dimension, extent, limit, &arena, &waves, error);
    if (status == BOLTZ_OK)
        status = sum_waves(probe, &waves, &arena, spectrum, error);
    boltz_arena_release(&arena);
    return status;
}

double boltz_spectrum_bandwidth(const BoltzSpectrum *spectrum, double amplitude) {
    int bin = BOLTZ_PROFILE_BINS - 1;
    while (bin > 1 && spectrum->above[bin] < amplitude)
        bin--;
    return bin * spectrum->step;
}
