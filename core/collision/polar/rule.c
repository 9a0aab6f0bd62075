/* Each parameter follows from one measured property of the probes. The constants are set so that the error of Q comes
 * to about a third of the tolerance on Gaussian mixtures; tests/core/collision/test_polar.c holds them to it. */
#include "core/collision/polar/rule.h"

#include "core/collision/polar/profile.h"
#include "core/collision/polar/radius.h"

#include <math.h>

enum { MAX_PROBES = 4 };

/* Limits that keep one evaluation within seconds (2D) or a minute or two (3D). */
static int most_centres(int dimension) {
    return dimension == 2 ? 360 : 80;
}

static int highest_order(int dimension) {
    return dimension == 2 ? 256 : 32;
}

/* Below the probe's own error its spectrum says nothing about f, so it is continued like a Gaussian's. */
static double bandwidth_at(const BoltzProfile *profile, const BoltzSpectrum *spectrum, double amplitude) {
    const double visible = fmax(amplitude, fmin(5 * profile->noise, 0.01 * profile->peak));
    const double beyond = visible > amplitude ? log(amplitude / profile->peak) / log(visible / profile->peak) : 1;
    return boltz_spectrum_bandwidth(spectrum, visible) * sqrt(beyond);
}

/* Under a constant rate the gain is as smooth as f. Any other adds a term like f^2, from the kink of the rate at
 * g = 0, which has sqrt(2) times the wave numbers of f, weakened by their power -(d + exponent). */
static double gain_bandwidth(const BoltzPolarNeeds *needs, const BoltzProfile *profile, const BoltzSpectrum *spectrum) {
    const BoltzKernelTraits *kernel = boltz_kernel_traits(needs->kernel);
    const double amplitude = 0.5 * needs->tolerance * profile->peak;
    const double smooth = bandwidth_at(profile, spectrum, amplitude);
    const double kink = fabs(kernel->exponent) + (kernel->power_law ? 0 : 1);
    if (kink == 0)
        return smooth;
    const int dimension = needs->probes->space.dimension;
    const double strength = 0.3 * kink * boltz_sphere_measure(dimension) * profile->peak /
                            (profile->rate * profile->density) * pow(2 / smooth, dimension + kernel->exponent);
    return fmax(smooth, M_SQRT2 * bandwidth_at(profile, spectrum, amplitude / fmin(strength, 1)));
}

static BoltzStatus choose_grid(const BoltzPolarNeeds *needs, const BoltzProfile *profiles, BoltzPolarRule *rule,
                               BoltzError *error) {
    const int dimension = needs->probes->space.dimension;
    for (int i = 0; i < needs->probe_count; i++) {
        /* Missed collisions are spread thinly, but their energy goes back where f is largest. */
        const double share = needs->tolerance * (needs->conserving ? 2 : 1);
        const double reach = boltz_profile_reach(&profiles[i], needs->kernel, share, needs->conserving);
        rule->reach = fmax(rule->reach, fmin(reach, profiles[i].farthest));
    }
    double content = 0, kept = 0;
    for (int i = 0; i < needs->probe_count; i++) {
        /* No basis function oscillates much faster than modes/S. A box of a few S holds all that is that fine. */
        const BoltzSpace *space = &needs->probes[i].space;
        const double limit = (space->modes + 8) / space->scale;
        const double extent = fmin(1.2 * boltz_polar_extent(rule), 3 * space->scale + 4);
        BoltzSpectrum spectrum;
        BOLTZ_TRY(boltz_spectrum_measure(&needs->probes[i], extent, limit, &spectrum, error));
        content = fmax(content, gain_bandwidth(needs, &profiles[i], &spectrum));
        kept = fmax(kept, limit);
    }
    rule->bandwidth = fmin(content, kept);
    /* Sampling folds the wave number k onto k - 2 pi/spacing, which must miss the waves that are kept. */
    rule->spacing = 0.93 * 2 * M_PI / (content + rule->bandwidth);
    const double largest_reach = most_centres(dimension) * rule->spacing / 2;
    rule->limited = rule->reach > largest_reach;
    rule->reach = fmin(rule->reach, largest_reach);
    /* The same spacing, at the middle of a Gauss rule. */
    const int gauss_count = (int)ceil(0.47 * M_PI * rule->reach / rule->spacing + 1);
    rule->radii = (int)fmin(boltz_kernel_radial_count(needs->kernel, gauss_count), BOLTZ_POLAR_MAX_RADII);
    return BOLTZ_OK;
}

/* Measures rules for omega against each other on every other centre. */
typedef struct {
    const BoltzPolarNeeds *needs;
    const BoltzExpansion *probe;
    BoltzShell shell;
    BoltzArena *arena;
    BoltzOctant *octants; /* by order, made when first used */
    double *coarse, *fine, *scratch;
    double allowed_norm, allowed_sum; /* of the differences: the root of their squares, and their plain sum */
} Trial;

static int finer(int order) {
    return order + 1 + order / 6;
}

static BoltzStatus sum_order(const Trial *trial, int order, double *out, BoltzError *error) {
    BoltzOctant *octant = &trial->octants[order];
    if (!octant->count)
        BOLTZ_TRY(boltz_octant_of_order(trial->shell.space.dimension, order, trial->arena, octant, error));
    boltz_shell_sum(trial->needs->instructions)(&trial->shell, octant->directions, octant->count, false,
                                                trial->probe->coefficients, out, trial->scratch);
    return BOLTZ_OK;
}

static bool sums_agree(const Trial *trial) {
    const size_t size = boltz_power(trial->shell.centres, trial->shell.space.dimension);
    double sum = 0, squares = 0;
    for (size_t i = 0; i < size; i++) {
        const double difference = trial->coarse[i] - trial->fine[i];
        sum += difference;
        squares += difference * difference;
    }
    return sqrt(squares) <= trial->allowed_norm && fabs(sum) <= trial->allowed_sum;
}

/* Moves `order`, which suited the radius before, to the lowest that agrees with a finer one. */
static BoltzStatus settle_order(Trial *trial, int lowest, int *order, BoltzError *error) {
    const int highest = highest_order(trial->shell.space.dimension);
    BOLTZ_TRY(sum_order(trial, *order, trial->coarse, error));
    BOLTZ_TRY(sum_order(trial, finer(*order), trial->fine, error));
    if (sums_agree(trial)) {
        while (*order > lowest) {
            const int lower = *order - 1 - *order / 7;
            BOLTZ_TRY(sum_order(trial, lower, trial->coarse, error));
            if (!sums_agree(trial))
                break;
            *order = lower;
        }
        return BOLTZ_OK;
    }
    do {
        double *spare = trial->coarse;
        trial->coarse = trial->fine;
        trial->fine = spare;
        *order = finer(*order) < highest ? finer(*order) : highest;
        BOLTZ_TRY(sum_order(trial, finer(*order), trial->fine, error));
    } while (*order < highest && !sums_agree(trial));
    return BOLTZ_OK;
}

static BoltzStatus measure_orders(const BoltzPolarNeeds *needs, const BoltzExpansion *probe,
                                  const BoltzProfile *profile, BoltzArena *arena, BoltzPolarRule *rule,
                                  BoltzError *error) {
    const int dimension = probe->space.dimension, lowest = needs->evolving ? 2 : 1;
    const double spacing = 2 * rule->spacing;
    const BoltzShell widest = boltz_shell_make(&probe->space, 0, rule->reach, spacing);
    Trial trial = {needs,
                   probe,
                   widest,
                   arena,
                   boltz_arena_alloc(arena, finer(highest_order(dimension)) + 1, sizeof(BoltzOctant)),
                   boltz_arena_doubles(arena, boltz_power(widest.centres, dimension)),
                   boltz_arena_doubles(arena, boltz_power(widest.centres, dimension)),
                   boltz_arena_doubles(arena, boltz_shell_scratch(&widest, false)),
                   .allowed_sum = INFINITY};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    double radii[BOLTZ_POLAR_MAX_RADII], weights[BOLTZ_POLAR_MAX_RADII];
    BOLTZ_TRY(boltz_polar_nodes(rule, dimension, needs->kernel, radii, weights, error));
    const double loss = profile->peak * profile->rate * profile->density;
    for (int i = 0, order = lowest; i < rule->radii; i++) {
        double rate;
        boltz_kernel_harmonics(needs->kernel, 2 * radii[i], 0, &rate);
        /* Spreading averages an error over a sphere, which passes through this many centres. */
        const double averaged = 1 + boltz_sphere_measure(dimension) * pow(radii[i] / spacing, dimension - 1);
        trial.shell = boltz_shell_make(&probe->space, radii[i], rule->reach, spacing);
        const double allowed = needs->tolerance * loss / (weights[i] * rate);
        trial.allowed_norm = 0.4 * allowed * sqrt(averaged);
        /* Restoring a shell's missing mass and energy changes the peak of a Maxwellian by this much. */
        const double restored = (2 + radii[i] * radii[i] / 2) * pow(spacing / sqrt(2 * M_PI), dimension);
        if (needs->conserving)
            trial.allowed_sum = 0.2 * allowed / restored;
        BOLTZ_TRY(settle_order(&trial, lowest, &order, error));
        rule->orders[i] = order > rule->orders[i] ? order : rule->orders[i];
        rule->limited = rule->limited || order == highest_order(dimension);
    }
    return BOLTZ_OK;
}

/* What two beams need: the pairs at the middle radii vary with omega about half as fast as f itself can. */
static void guess_orders(int dimension, BoltzPolarRule *rule) {
    for (int i = 0; i < rule->radii; i++) {
        const double height = sin(M_PI * (i + 0.5) / rule->radii);
        rule->orders[i] = (int)fmin(2 + height * rule->bandwidth * rule->reach / 10, highest_order(dimension));
    }
}

/* A rule of order n keeps the kernel's harmonics up to degree 2n. Harmonic l then errs with the pairs' own harmonic
 * of degree 4n - l, and one that is dropped with theirs of degree l. Theirs fall like a Gaussian, to the
 * tolerance at 4 * order. */
static int order_with_harmonics(const BoltzPolarNeeds *needs, int order, double radius) {
    const int degree = boltz_kernel_traits(needs->kernel)->degree;
    double harmonics[BOLTZ_MAX_HARMONIC / 2 + 1];
    boltz_kernel_harmonics(needs->kernel, 2 * radius, degree, harmonics);
    int enough = order;
    for (; enough < 2 * order; enough++) {
        double worst = 0;
        for (int l = 2; l <= degree; l += 2) {
            const double partner = l <= 2 * enough ? 4 * enough - l : l;
            worst = fmax(worst, fabs(harmonics[l / 2]) * pow(needs->tolerance, pow(partner / (4 * order), 2)));
        }
        if (worst <= needs->tolerance * harmonics[0])
            break;
    }
    return enough;
}

BoltzStatus boltz_polar_rule_choose(const BoltzPolarNeeds *needs, BoltzPolarRule *rule, BoltzError *error) {
    if (needs->probe_count < 1 || needs->probe_count > MAX_PROBES)
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "a polar rule takes 1 to %d probes", MAX_PROBES);
    *rule = (BoltzPolarRule){.directions = needs->directions};
    BoltzProfile profiles[MAX_PROBES];
    for (int i = 0; i < needs->probe_count; i++)
        if (needs->profiles)
            profiles[i] = needs->profiles[i];
        else
            BOLTZ_TRY(boltz_profile_measure(&needs->probes[i], needs->kernel, &profiles[i], error));
    BOLTZ_TRY(choose_grid(needs, profiles, rule, error));
    if (needs->directions)
        return BOLTZ_OK;
    if (needs->rough)
        guess_orders(needs->probes->space.dimension, rule);
    for (int i = 0; !needs->rough && i < needs->probe_count; i++) {
        BoltzArena arena = {0};
        const BoltzStatus status = measure_orders(needs, &needs->probes[i], &profiles[i], &arena, rule, error);
        boltz_arena_release(&arena);
        BOLTZ_TRY(status);
    }
    for (int i = 0; i < rule->radii; i++)
        rule->orders[i] = order_with_harmonics(needs, rule->orders[i], rule->reach * (i + 1) / rule->radii);
    return BOLTZ_OK;
}

int boltz_polar_rule_order(const BoltzPolarRule *rule) {
    int order = 0;
    for (int i = 0; i < rule->radii; i++)
        order = rule->orders[i] > order ? rule->orders[i] : order;
    return order;
}

void boltz_polar_rule_set_directions(BoltzPolarRule *rule, int dimension, int directions) {
    const int present = boltz_polar_rule_order(rule);
    int wanted = 1;
    while (boltz_octant_count(dimension, wanted) << dimension < directions)
        wanted++;
    for (int i = 0; present > 0 && i < rule->radii; i++)
        rule->orders[i] = (rule->orders[i] * wanted + present - 1) / present;
}

int boltz_polar_rule_directions(const BoltzPolarRule *rule, int dimension) {
    return rule->directions ? rule->directions
                            : boltz_octant_count(dimension, boltz_polar_rule_order(rule)) << dimension;
}

int boltz_polar_rule_centres(const BoltzPolarRule *rule) {
    return 2 * (int)lround(rule->reach / rule->spacing);
}
