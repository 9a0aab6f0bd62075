#include "core/collision/polar/spectrum.h"

#include "core/collision/polar/waves.h"

#include <math.h>

static BoltzStatus sum_waves(const BoltzExpansion *f, const BoltzWaves *waves, BoltzArena *arena,
                             BoltzSpectrum *spectrum, BoltzError *error) {
    BoltzMatrix matrices[3];
    BOLTZ_TRY(boltz_waves_from_space(waves, &f->space, arena, matrices, error));
    double *integrals = boltz_arena_doubles(arena, waves->size);
    double *sums = boltz_arena_doubles(arena, waves->level_count + 1);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_transform(waves->rank, matrices, f->coefficients, integrals, error));
    /* Only the weights of the last axis can vary. */
    const BoltzWaveAxis *last = &waves->axes[waves->rank - 1];
    double weight = 1;
    for (const BoltzWaveAxis *axis = waves->axes; axis < last; axis++)
        weight *= axis->weights[0];
    for (size_t i = 0; i < waves->size;)
        for (int j = 0; j < last->count; j++, i++)
            sums[waves->levels[i]] += weight * last->weights[j] * fabs(integrals[i]);
    *spectrum = (BoltzSpectrum){.step = boltz_largest(waves->lengths, waves->level_count) / (BOLTZ_SPECTRUM_BINS - 1)};
    for (int level = 0; level < waves->level_count; level++)
        spectrum->above[lround(waves->lengths[level] / spectrum->step)] += sums[level];
    for (int bin = BOLTZ_SPECTRUM_BINS - 2; bin >= 0; bin--)
        spectrum->above[bin] += spectrum->above[bin + 1];
    return BOLTZ_OK;
}

BoltzStatus boltz_spectrum_measure(const BoltzExpansion *f, double extent, double limit, BoltzSpectrum *spectrum,
                                   BoltzError *error) {
    BoltzArena arena = {0};
    BoltzWaves waves;
    BoltzStatus status = boltz_waves_create(&f->space, extent, limit, &arena, &waves, error);
    if (status == BOLTZ_OK)
        status = sum_waves(f, &waves, &arena, spectrum, error);
    boltz_arena_release(&arena);
    return status;
}

double boltz_spectrum_bandwidth(const BoltzSpectrum *spectrum, double amplitude) {
    int bin = BOLTZ_SPECTRUM_BINS - 1;
    while (bin > 1 && spectrum->above[bin] < amplitude)
        bin--;
    return bin * spectrum->step;
}
