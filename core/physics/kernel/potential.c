/* A kernel from a potential: its classical scattering, tabulated once over g. */
#include "core/physics/kernel/model.h"
#include "core/physics/potential/scattering.h"

#include <math.h>

/* In log2 of g over the thermal speeds: the first pieces end at SLOW and FAST, and between them are at most WIDEST. */
enum { SLOW = -1, FAST = 3, TABLE_END = 8, WIDEST = 4, MOST_OCTAVES = 40 };

/* Shares of the accuracy: for the table over g, and for each panel of the scattering at one g. */
static const double TABLE_SHARE = 0.05, SCATTERING_SHARE = 0.02;
/* A table for this accuracy takes seconds, and has an error near 1e-8. A finer one spends minutes on the rounding
 * errors near orbits. A power law has no orbits and needs one speed, so it always gets the finest tolerance. */
static const double FINEST_ACCURACY = 1e-7, POWER_LAW_TOLERANCE = 2e-11;

typedef struct {
    BoltzPotential *potential;
    BoltzPanel panel;
    double speed, temperature, tolerance;
    const BoltzKernelTraits *traits;
} Scatterer;

/* Two particles at the thermal speed have half their mass as the reduced mass. */
static double energy_at(const Scatterer *scatterer, double log_g) {
    return scatterer->temperature * exp2(2 * log_g) / 4;
}

static BoltzStatus harmonics_at(void *context, double log_g, BoltzHarmonics *harmonics, BoltzError *error) {
    const Scatterer *scatterer = context;
    const double g = scatterer->speed * exp2(log_g);
    double deficits[BOLTZ_HARMONICS];
    *harmonics = (BoltzHarmonics){0};
    harmonics->error = g * boltz_scatter(scatterer->potential, &scatterer->panel, energy_at(scatterer, log_g),
                                         scatterer->tolerance, deficits);
    for (int l = 0; l <= BOLTZ_MAX_HARMONIC; l++)
        deficits[l] *= g;
    const BoltzKernelTraits *traits = scatterer->traits;
    boltz_set_harmonics(deficits, traits->plain_total ? traits->rate * exp2(log_g * traits->exponent) : INFINITY,
                        harmonics);
    if (!isnormal(harmonics->values[0]))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/kernel/potential",
                          "the potential gives cross sections beyond double precision; use other units");
    return BOLTZ_OK;
}

/* A potential without a length of its own scatters alike at every speed. */
static BoltzStatus make_power_law(Scatterer *scatterer, double power, BoltzKernel *kernel, BoltzError *error) {
    BoltzKernelTraits *traits = &kernel->traits;
    BoltzHarmonics harmonics;
    scatterer->tolerance = POWER_LAW_TOLERANCE;
    BOLTZ_TRY(harmonics_at(scatterer, 0, &harmonics, error));
    *traits = (BoltzKernelTraits){.exponent = 1 - 4 / power,
                                  .power_law = true,
                                  .plain_total = true,
                                  .degree = BOLTZ_MAX_HARMONIC,
                                  .rate = harmonics.values[0],
                                  .table_error = harmonics.error / (harmonics.values[0] - harmonics.values[2]),
                                  .stride = traits->stride,
                                  .grazing = true};
    for (int l = 0; l <= BOLTZ_MAX_HARMONIC; l += traits->stride)
        kernel->harmonics[l / traits->stride] = harmonics.values[l] / traits->rate;
    return BOLTZ_OK;
}

/* The harmonics have a kink at the speed where orbiting ends, so a piece ends there too. */
static void add_first_piece(BoltzKernelSource *source, double end, double kink) {
    if (kink > source->ends[source->pieces] && kink < end)
        source->ends[++source->pieces] = kink;
    source->ends[++source->pieces] = end;
}

static BoltzStatus make_table(Scatterer *scatterer, const BoltzKernelNeeds *needs, double accuracy, BoltzKernel *kernel,
                              BoltzError *error) {
    /* The power law through two common speeds leaves a table that is nearly flat where it matters. */
    BoltzHarmonics slow, fast;
    BOLTZ_TRY(harmonics_at(scatterer, 0, &slow, error));
    BOLTZ_TRY(harmonics_at(scatterer, 2, &fast, error));
    kernel->traits.exponent = fmin(fmax(log2(fast.values[0] / slow.values[0]) / 2, -1), 1);
    kernel->traits.rate = slow.values[0];
    kernel->traits.grazing = true;
    /* Since the total rate is free, it can be that power law itself. Gain and loss are then as smooth as those of a
     * sphere model, and need half the radii. Over many temperatures it might stray so far from the deficits that they
     * lose their digits. */
    kernel->traits.plain_total = boltz_kernel_span(needs) == 0;

    const double span = boltz_kernel_span(needs),
                 kink = log2(4 * scatterer->potential->orbiting / scatterer->temperature) / 2;
    const int middle = (int)ceil((FAST + span - SLOW) / WIDEST);
    BoltzKernelSource source = {harmonics_at, scatterer, .tolerance = TABLE_SHARE * accuracy, .weighted = true};
    /* Slower pairs are too few to count, even under the softest kernel. */
    source.ends[0] = log2(source.tolerance) / 2;
    for (int i = 0; i <= middle; i++)
        add_first_piece(&source, SLOW + (FAST + span - SLOW) * i / middle, kink);
    add_first_piece(&source, TABLE_END + span, kink);
    return boltz_kernel_tabulate(&source, needs, kernel, error);
}

BoltzStatus boltz_kernel_from_potential(const BoltzKernelModel *model, const BoltzKernelNeeds *needs,
                                        BoltzKernel *kernel, BoltzError *error) {
    const double accuracy = fmax(needs->accuracy > 0 ? needs->accuracy : BOLTZ_DEFAULT_ACCURACY, FINEST_ACCURACY);
    const double mass = model->reduced_mass > 0 ? 2 * model->reduced_mass : 1, span = boltz_kernel_span(needs);
    if (needs->dimension != 3)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/kernel/type", "a potential scatters in 3D only");
    if (!(span <= MOST_OCTAVES))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/temperatures", "the temperatures lie too far apart for one job");
    Scatterer scatterer = {.speed = needs->speed,
                           .temperature = mass * needs->speed * needs->speed,
                           .tolerance = SCATTERING_SHARE * accuracy,
                           .traits = &kernel->traits};
    const BoltzEnergies energies = {scatterer.temperature, energy_at(&scatterer, BOLTZ_COMMON_OCTAVES + span),
                                    energy_at(&scatterer, TABLE_END + span)};
    boltz_panel_init(&scatterer.panel);
    BOLTZ_TRY(boltz_potential_create(&model->potential, energies, scatterer.tolerance, &scatterer.potential, error));
    const BoltzStatus status = model->potential.type == BOLTZ_INVERSE_POWER
                                   ? make_power_law(&scatterer, model->potential.power, kernel, error)
                                   : make_table(&scatterer, needs, accuracy, kernel, error);
    boltz_potential_destroy(scatterer.potential);
    return status;
}
