/* Each parameter follows from one measured property of the specimens. The constants here and in shell_rules.c were set
 * on Gaussian mixtures, so that the error of Q comes to about a third of the tolerance. The tests of polar hold them to
 * that. */
#include "core/collision/polar/rule.h"

#include "core/collision/polar/gain.h"
#include "core/collision/polar/spectrum.h"
#include "core/numerics/quadrature/sphere.h"

#include <math.h>

/* The waves that are dropped may add up to this share of the tolerance. */
static const double DROPPED_WAVES = 0.5;
/* The strength of the term that a kink in the rate adds to the gain, beside its scaling law. */
static const double KINK_STRENGTH = 0.3;
/* For one evaluation, the spacing of the centres over the largest that aliases nothing. */
static const double SPACING_MARGIN = 0.93;
/* The gain has sqrt(2) times the wave numbers of the frequency, so a run on a 3D grid gives that this share. */
static const double FREQUENCY_WAVES = 0.85;
/* Radii per centre along the reach. A Gauss rule is sparsest at its start, where pi/2 would match the centres. */
static const double RADII_PER_CENTRE = 0.47 * M_PI;
/* A spectrum is believed down to this many times the specimen's own error, and always to 1% of its peak. */
static const double NOISE_MARGIN = 5, ALWAYS_VISIBLE = 0.01;

/* What summing the shells in single precision changes Q by. Only a run on a 3D grid of so many centres saves
 * time that anyone would notice. */
static const double SINGLE_ROUNDING = 2e-7;
enum { DEAR_CENTRES = 18 };

/* Below this, what is dropped would be rounding. */
static const double FINEST_DROP = 1e-14;

/* Below the specimen's own error its spectrum says nothing about f, so it is continued like a Gaussian's. */
static double bandwidth_at(const BoltzSpecimen *specimen, const BoltzSpectrum *spectrum, double amplitude) {
    const double peak = specimen->speeds.peak;
    const double visible = fmax(amplitude, fmin(NOISE_MARGIN * specimen->noise, ALWAYS_VISIBLE * peak));
    const double beyond = visible > amplitude ? log(amplitude / peak) / log(visible / peak) : 1;
    return boltz_spectrum_bandwidth(spectrum, visible) * sqrt(beyond);
}

/* Under a constant rate the gain is as smooth as f. Any other adds a term like f^2, from the kink of the rate at
 * g = 0, which has sqrt(2) times the wave numbers of f, weakened by their power -(d + exponent). */
static double gain_bandwidth(const BoltzKernelTraits *kernel, double tolerance, const BoltzSpecimen *specimen,
                             const BoltzSpectrum *spectrum) {
    const BoltzSpeeds *speeds = &specimen->speeds;
    const double amplitude = DROPPED_WAVES * tolerance * speeds->peak;
    const double smooth = bandwidth_at(specimen, spectrum, amplitude);
    const double kink = fabs(kernel->exponent) + (kernel->power_law ? 0 : 1);
    if (kink == 0)
        return smooth;
    const int dimension = specimen->expansion.space.dimension;
    const double strength = KINK_STRENGTH * kink * boltz_sphere_measure(dimension) * speeds->peak /
                            (speeds->rate * speeds->density) * pow(2 / smooth, dimension + kernel->exponent);
    return fmax(smooth, M_SQRT2 * bandwidth_at(specimen, spectrum, amplitude / fmin(strength, 1)));
}

/* What the reach misses of the energy and of a moment, over their tolerances. Only a part of it is an error, since
 * gain and loss miss alike. From the accuracy sweep. */
static const double MISSED_ENERGY = 2, MISSED_MOMENT = 10;

static double choose_reach(const BoltzQuadratureNeeds *needs, const BoltzKernel *kernel) {
    double reach = needs->reach;
    for (int i = 0; i < needs->specimen_count; i++) {
        /* Missed collisions are spread thinly, but conservation puts their energy back where f is largest. */
        const BoltzSpeeds *speeds = &needs->specimens[i].speeds;
        double needed = needs->conserving ? boltz_speeds_reach(speeds, kernel, MISSED_ENERGY * needs->tolerance, 2)
                                          : boltz_speeds_reach(speeds, kernel, needs->tolerance, 0);
        if (needs->moment_tolerance > 0)
            needed = fmax(needed, boltz_speeds_reach(speeds, kernel, MISSED_MOMENT * needs->moment_tolerance,
                                                     needs->moment_order));
        if (needs->specimens[i].rippled)
            needed = fmin(needed, needs->most_reach);
        reach = fmax(reach, fmin(needed, speeds->farthest));
    }
    return reach;
}

/* No basis function oscillates much faster than modes/S. */
double boltz_polar_space_bandwidth(const BoltzSpace *space) {
    double limit = 0;
    for (const BoltzAxis *axis = space->axes; axis < space->axes + boltz_space_rank(space); axis++)
        limit = fmax(limit, (axis->modes + 8) / axis->scale);
    return limit;
}

/* All that is as fine as the basis lies within a few S. */
static BoltzStatus measure_spectrum(const BoltzExpansion *f, double reached, BoltzSpectrum *spectrum,
                                    BoltzError *error) {
    double extent = 0;
    for (const BoltzAxis *axis = f->space.axes; axis < f->space.axes + boltz_space_rank(&f->space); axis++)
        extent = fmax(extent, 3 * axis->scale + 4);
    return boltz_spectrum_measure(f, fmin(extent, 1.2 * reached), boltz_polar_space_bandwidth(&f->space), spectrum,
                                  error);
}

BoltzStatus boltz_polar_bandwidth(const BoltzSpecimen *specimen, double extent, double share, double *bandwidth,
                                  BoltzError *error) {
    BoltzSpectrum spectrum;
    BOLTZ_TRY(measure_spectrum(&specimen->expansion, extent, &spectrum, error));
    *bandwidth = bandwidth_at(specimen, &spectrum, share * specimen->speeds.peak);
    return BOLTZ_OK;
}

static BoltzStatus choose_grid(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error) {
    BoltzQuadrature *rule = &setup->quadrature;
    rule->reach = choose_reach(needs, setup->kernel);
    /* Short waves that are dropped or aliased fade at once, so they do not add up in a run. */
    const double for_waves =
        needs->tolerance * fmax(needs->persistence, 1) * (needs->wave_slack > 0 ? needs->wave_slack : 1);
    double content = needs->bandwidth, kept = needs->bandwidth;
    for (const BoltzSpecimen *specimen = needs->specimens; specimen < needs->specimens + needs->specimen_count;
         specimen++) {
        BoltzSpectrum spectrum;
        BOLTZ_TRY(measure_spectrum(&specimen->expansion, boltz_polar_extent(rule), &spectrum, error));
        kept = fmax(kept, boltz_polar_space_bandwidth(&specimen->expansion.space));
        content = fmax(content, gain_bandwidth(boltz_kernel_traits(setup->kernel), for_waves, specimen, &spectrum));
    }
    rule->bandwidth = fmin(content, kept);
    const bool sparing = needs->persistence > 0 && boltz_space_rank(&setup->space) == 3;
    rule->loss_bandwidth = fmin(sparing ? FREQUENCY_WAVES * content : content, kept);
    /* Sampling folds the wave number k onto k - 2 pi/spacing, which must miss the waves that are kept. */
    rule->spacing = (needs->persistence > 0 ? 1 : SPACING_MARGIN) * 2 * M_PI / (content + rule->bandwidth);
    const double largest_reach =
        boltz_gain_form(&setup->space)->most_centres[boltz_space_rank(&setup->space)] * rule->spacing / 2;
    rule->limited = rule->reach > largest_reach;
    rule->reach = fmin(rule->reach, largest_reach);
    rule->fastest_rate = boltz_kernel_total(setup->kernel, boltz_polar_extent(rule));
    rule->centres = 2 * (int)lround(rule->reach / rule->spacing);
    const int gauss_count = (int)ceil(RADII_PER_CENTRE * rule->reach / rule->spacing + 1);
    rule->radii = (int)fmin(boltz_kernel_radial_count(setup->kernel, gauss_count), BOLTZ_MAX_RADII);
    return BOLTZ_OK;
}

int boltz_polar_highest_order(const BoltzQuadrature *rule) {
    int order = 0;
    for (int i = 0; i < rule->radii; i++)
        order = rule->shells[i].order > order ? rule->shells[i].order : order;
    return order;
}

/* Scales the orders so that the radius with most directions has at least this many. */
static void scale_orders(const BoltzSpace *space, BoltzQuadrature *rule, int directions) {
    const int present = boltz_polar_highest_order(rule);
    int wanted = 1;
    while (wanted < BOLTZ_HIGHEST_ORDER && boltz_gain_form(space)->directions(space, wanted) < directions)
        wanted++;
    for (BoltzShellRule *shell = rule->shells; present > 0 && shell < rule->shells + rule->radii; shell++) {
        shell->order = (shell->order * wanted + present - 1) / present;
        if (wanted != present)
            shell->degree = 2 * shell->order;
    }
}

BoltzStatus boltz_polar_choose(const BoltzQuadratureNeeds *asked, BoltzOperatorSetup *setup, BoltzError *error) {
    const BoltzSpace *space = &setup->space;
    const BoltzGainForm *form = boltz_gain_form(space);
    BoltzQuadrature *rule = &setup->quadrature;
    /* What this rule misses is smooth, so it feeds the slowest modes of a run. */
    BoltzQuadratureNeeds needs = *asked;
    needs.tolerance /= fmax(needs.persistence, 1);
    needs.moment_tolerance /= fmax(needs.persistence, 1);
    BOLTZ_TRY(choose_grid(&needs, setup, error));
    /* What is dropped for being small is not linear in f, so it must be small beside a disturbance too. */
    rule->tolerance = fmax(fmin(needs.tolerance, needs.moment_tolerance > 0 ? needs.moment_tolerance : 1) *
                               (needs.disturbance > 0 ? needs.disturbance : 1),
                           FINEST_DROP);
    const bool dear = needs.persistence > 0 && boltz_space_rank(space) == 3 && rule->centres >= DEAR_CENTRES;
    rule->rounding = dear && rule->tolerance >= SINGLE_ROUNDING ? SINGLE_ROUNDING : 0;
    rule->directions = needs.directions;
    rule->one_rule = form == &boltz_grid_gain && needs.directions &&
                     boltz_sphere_rule_size(space->dimension, needs.directions) == needs.directions;
    if (rule->one_rule)
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_shell_rules_choose(&needs, setup, error));
    if (needs.directions)
        scale_orders(space, rule, needs.directions);
    rule->directions = form->directions(space, boltz_polar_highest_order(rule));
    return BOLTZ_OK;
}
