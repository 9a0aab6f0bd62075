/* Where the pairs lie and how fine they are, from the tails and the spectra of the two sides. The constants here and
 * in directions.c were set on sums of Maxwellians, so that the error of Q stays below the tolerance at mass ratios from
 * 1 to 1e4. The tests of binary hold them to that. */
#include "core/collision/binary/rule.h"

#include "core/collision/polar/rule.h"

#include <math.h>

/* Shares of the tolerance: the pairs that are left out, weighted as their moments are, and the waves. */
static const double MISSED_PAIRS = 3, DROPPED_WAVES = 0.5;
/* The spacing of the centres over the largest that aliases nothing. */
static const double SPACING_MARGIN = 0.97;
/* A Gauss rule in the squared speed needs a node for about this many radians of the fastest wave. */
static const double RADIANS_PER_RADIUS = 4.6;
/* The loss is taken apart only while gain and loss do not cancel, and the kink that each has is resolved. */
static const double LEAST_EXCHANGE = 0.4, WIDEST_RATIO = 2.5;
/* Limits that keep one evaluation within a minute or two, by rank. */
static const int MOST_CENTRES[] = {[1] = 2000, [2] = 240, [3] = 56}, MOST_WAVES[] = {[1] = 4000, [2] = 400, [3] = 100};

enum { FRONTIER = 13, ANGLES = 12, SPEED_BANDS = 24 };

/* How far out `share` of a side lies, with each particle weighted as in a moment of this order. */
static double tail_of(const BoltzBinarySide *side, double share, int order) {
    double tail = 0;
    for (const BoltzSpecimen *specimen = side->specimens; specimen < side->specimens + side->count; specimen++) {
        const double own = boltz_speeds_tail(&specimen->speeds, share, order);
        tail = fmax(tail, specimen->rippled && side->most_speed > 0 ? fmin(own, side->most_speed) : own);
    }
    return tail;
}

typedef struct {
    double speed, centre, extent;
} Pair;

/* Of particles this far from their own centres, at these angles to the line between the centres. */
static Pair pair_at(double beta, double distance, const double *radii, double own_angle, double other_angle) {
    const double own[2] = {radii[0] * cos(own_angle), radii[0] * sin(own_angle)};
    const double other[2] = {radii[1] * cos(other_angle), radii[1] * sin(other_angle)};
    const double speed = hypot(own[0] - other[0] - distance, own[1] - other[1]);
    const double x = (1 - beta) * own[0] + beta * other[0], y = (1 - beta) * own[1] + beta * other[1];
    return (Pair){speed, hypot(x, y), hypot(x + beta * distance, y) + beta * speed};
}

/* The pairs that matter are those whose two particles together are no rarer than `share`. Sets the top speed and the
 * extent from the rarest, and `reaches` to how far the centres of all that are at least so fast lie, by bands. */
static void bound_pairs(const BoltzBinaryNeeds *needs, double share, BoltzBinarySetup *setup, double *reaches) {
    BoltzBinaryRule *rule = &setup->rule;
    const double distance = sqrt(boltz_dot(setup->partner.centre, setup->partner.centre, 3));
    const int order = needs->moment_tolerance > 0 ? needs->moment_order : 0;
    Pair pairs[FRONTIER * ANGLES * (ANGLES / 2 + 1)], *end = pairs;
    for (int step = 0; step < FRONTIER; step++) {
        const double part = pow(sin(M_PI_2 * step / (FRONTIER - 1)), 2);
        const double radii[2] = {tail_of(&needs->own, pow(share, part), order),
                                 setup->partner.speed * tail_of(&needs->partner, pow(share, 1 - part), order)};
        rule->own_reach = fmax(rule->own_reach, radii[0]);
        rule->partner_reach = fmax(rule->partner_reach, radii[1]);
        for (int own = 0; own <= ANGLES / 2; own++)
            for (int other = 0; other < ANGLES; other++, end++) {
                *end = pair_at(setup->beta, distance, radii, 2 * M_PI * own / ANGLES, 2 * M_PI * other / ANGLES);
                rule->top_speed = fmax(rule->top_speed, end->speed);
                rule->extent = fmax(rule->extent, end->extent);
            }
    }
    for (const Pair *pair = pairs; pair < end; pair++)
        for (int band = 0; band < SPEED_BANDS && band <= SPEED_BANDS * pair->speed / rule->top_speed + 1; band++)
            reaches[band] = fmax(reaches[band], pair->centre);
}

static BoltzStatus bandwidth_of(const BoltzBinarySide *side, double extent, double tolerance, double *bandwidth,
                                BoltzError *error) {
    *bandwidth = 0;
    for (const BoltzSpecimen *specimen = side->specimens; specimen < side->specimens + side->count; specimen++) {
        double own;
        BOLTZ_TRY(boltz_polar_bandwidth(specimen, extent, DROPPED_WAVES * tolerance, &own, error));
        *bandwidth = fmax(*bandwidth, own);
    }
    return BOLTZ_OK;
}

/* Under a constant rate Q is as fine as f, or as a head-on collision makes it. Any other rate has a kink where the
 * relative speed is 0, and Q is then as fine as the pairs. */
static double bandwidth_of_q(const BoltzBinarySetup *setup, double own, double other) {
    const BoltzKernelTraits *kernel = boltz_kernel_traits(setup->kernel);
    const double head_on = 1 / hypot((1 - 2 * setup->beta) / own, 2 * setup->beta / other);
    const double content = kernel->power_law && kernel->exponent == 0 ? fmax(own, head_on) : hypot(own, other);
    return fmin(content, boltz_polar_space_bandwidth(&setup->space));
}

BoltzStatus boltz_binary_choose(const BoltzBinaryNeeds *needs, BoltzBinarySetup *setup, BoltzError *error) {
    BoltzBinaryRule *rule = &setup->rule;
    const int rank = boltz_space_rank(&setup->space);
    const double beta = setup->beta, ratio = setup->partner.speed, exchange = fmax(4 * beta * (1 - beta), 1e-6);
    *rule = (BoltzBinaryRule){.loss_apart = rank == 3 && !boltz_kernel_traits(setup->kernel)->degree &&
                                            exchange > LEAST_EXCHANGE && ratio * WIDEST_RATIO > 1};
    /* The degree 1 has terms of the root of the exchange, which cancel. */
    const double cancelled = rule->loss_apart ? exchange : sqrt(exchange), tolerance = needs->tolerance * cancelled;
    const double share = needs->moment_tolerance > 0 ? fmin(tolerance, needs->moment_tolerance * cancelled) : tolerance;
    double reaches[SPEED_BANDS] = {0}, own, other;
    bound_pairs(needs, MISSED_PAIRS * share, setup, reaches);
    BOLTZ_TRY(bandwidth_of(&needs->own, rule->own_reach, tolerance, &own, error));
    BOLTZ_TRY(bandwidth_of(&needs->partner, rule->partner_reach / ratio, share, &other, error));
    other /= ratio;

    const double wanted = bandwidth_of_q(setup, own, other);
    rule->bandwidth = fmin(wanted, M_PI_2 * MOST_WAVES[rank] / rule->extent);
    rule->frequency_bandwidth = fmin(other, own + rule->bandwidth);
    /* Sampling folds the wave number k onto k - 2 pi/spacing, which must miss the waves that are kept. */
    const double spacing = SPACING_MARGIN * 2 * M_PI / (hypot(own, other) + rule->bandwidth);
    rule->spacing = fmax(spacing, 2 * reaches[0] / MOST_CENTRES[rank]);
    const double radians = rule->top_speed * (hypot(beta * own, (1 - beta) * other) + beta * rule->bandwidth);
    const int radii = boltz_kernel_radial_count(setup->kernel, (int)fmin(radians / RADIANS_PER_RADIUS + 3, 1e4));
    rule->radii = (int)fmin(radii, BOLTZ_MAX_RADII);
    rule->limited = rule->bandwidth < wanted || rule->spacing > spacing || rule->radii < radii;
    /* The nodes of a Gauss rule are nearly the sines of even angles. */
    for (int i = 0; i < rule->radii; i++)
        rule->shells[i].reach = reaches[(int)(SPEED_BANDS * sin(M_PI_2 * i / rule->radii))];
    return boltz_binary_choose_directions(needs, 1 / hypot(1 / own, 1 / other), setup, error);
}
