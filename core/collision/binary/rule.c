/* Where the pairs lie and how fine they are, from the tails and the spectra of the two sides. The constants here and
 * in directions.c were set on sums of Maxwellians, so that the error of Q stays below the tolerance at mass ratios from
 * 1 to 1e4. The tests of binary hold them to that. */
#include "core/collision/binary/rule.h"

#include "core/collision/binary/layer.h"
#include "core/collision/polar/rule.h"

#include <math.h>

/* Shares of the tolerance: the pairs that are left out, weighted as their moments are, and the waves. */
static const double MISSED_PAIRS = 3, DROPPED_WAVES = 0.5;
/* The share of the bandwidth of Q that f is taken to get from it. */
static const double INHERITED_WAVES = 0.7;
/* The spacing of the centres over the largest that aliases nothing. */
static const double SPACING_MARGIN = 0.97;
/* A Gauss rule in the squared speed needs a node for about this many radians of the fastest wave. */
static const double RADIANS_PER_RADIUS = 4.6;
/* The loss is taken apart only while gain and loss do not cancel, and the kink that each has is resolved. */
static const double LEAST_EXCHANGE = 0.4, WIDEST_RATIO = 2.5;
/* A kink is no higher than this share of the peak. It gets a rule of its own if that has at most the second share of
 * the speeds, and leaves the other at most the third of the waves. */
static const double KINK_HEIGHT = 0.1, SLOW_SHARE = 0.75, FAST_WAVES = 0.65;
/* The pairs times a window vary this much faster with the speed than their bandwidth says. */
static const double WINDOWED_WAVES = 1.35;
/* Waves up to this many times a Maxwellian's belong to the bulk of a distribution. */
static const double BULK_WAVES = 1.3;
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

/* The same for a part of the logarithm of `share`. Ripples would make a tail seem level up to its end, but it lies
 * within the Gaussian that ends there. */
static double part_of_tail(const BoltzBinaryNeeds *needs, const BoltzBinarySide *side, double share, double part,
                           int order) {
    const double tail = tail_of(side, pow(share, part), order), past_bulk = 0.3;
    if (!needs->has_tails || side->most_speed == 0)
        return tail;
    const double bulk = tail_of(side, past_bulk, 0);
    return fmin(tail, bulk + (side->most_speed - bulk) * pow(part, 0.75));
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

static double farthest_partner(const BoltzBinaryNeeds *needs, const BoltzBinarySetup *setup) {
    return sqrt(boltz_dot(setup->partner.centre, setup->partner.centre, 3)) + needs->drift;
}

/* The pairs that matter are those whose two particles together are no rarer than `share`. Sets the top speed and the
 * extent from the rarest, and `reaches` to how far the centres of all that are at least so fast lie, by bands. */
static void bound_pairs(const BoltzBinaryNeeds *needs, double share, BoltzBinarySetup *setup, double *reaches) {
    BoltzBinaryRule *rule = &setup->rule;
    const double distance = farthest_partner(needs, setup), speed = setup->partner.speed * (1 + needs->widening);
    const int order = needs->moment_tolerance > 0 ? needs->moment_order : 0;
    Pair pairs[FRONTIER * ANGLES * (ANGLES / 2 + 1)], *end = pairs;
    for (int step = 0; step < FRONTIER; step++) {
        const double part = pow(sin(M_PI_2 * step / (FRONTIER - 1)), 2);
        const double radii[2] = {part_of_tail(needs, &needs->own, share, part, order),
                                 speed * part_of_tail(needs, &needs->partner, share, 1 - part, order)};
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

/* The kink in a faster partner holds few of its particles, and only their number counts. */
static BoltzStatus bandwidth_of_partner(const BoltzBinaryNeeds *needs, const BoltzBinarySetup *setup, double share,
                                        double *bandwidth, BoltzError *error) {
    const double ratio = setup->partner.speed, extent = setup->rule.partner_reach / ratio;
    BOLTZ_TRY(bandwidth_of(&needs->partner, extent, share, bandwidth, error));
    const double finest = *bandwidth, bulk = BULK_WAVES * sqrt(-2 * log(share));
    const bool has_kink = ratio > WIDEST_RATIO && !boltz_kernel_has_constant_rate(setup->kernel);
    for (int round = 0; has_kink && finest > bulk && round < 2; round++) {
        const double volume = pow(fmin(bulk / *bandwidth, 1), setup->space.dimension);
        double next;
        BOLTZ_TRY(bandwidth_of(&needs->partner, extent, share / volume, &next, error));
        *bandwidth = round ? next : sqrt(next * finest);
    }
    *bandwidth *= (1 + needs->widening) / ratio;
    return BOLTZ_OK;
}

/* Wave numbers in the units of f: those of the two sides, and those that Q is to keep. */
typedef struct {
    double own, other, kept;
    double smooth;                          /* of f away from a kink, if that is known */
    double reaches[SPEED_BANDS], top_speed; /* see bound_pairs */
} Pairs;

/* For a rule that has its top speed and its extent. */
static BoltzStatus complete_rule(const BoltzBinaryNeeds *needs, const BoltzBinaryRule *model, const Pairs *pairs,
                                 BoltzBinarySetup *setup, BoltzError *error) {
    BoltzBinaryRule *rule = &setup->rule;
    const int rank = boltz_space_rank(&setup->space);
    const double beta = setup->beta, other = pairs->other;
    rule->bandwidth = fmin(pairs->kept, M_PI_2 * MOST_WAVES[rank] / rule->extent);
    /* In a run, f becomes nearly as fine as Q is. */
    const double own = needs->evolving ? fmax(pairs->own, INHERITED_WAVES * rule->bandwidth) : pairs->own;
    /* Sampling folds the wave number k onto k - 2 pi/spacing, which must miss the waves that are kept. */
    const double spacing = SPACING_MARGIN * 2 * M_PI / (hypot(own, other) + rule->bandwidth);
    rule->spacing = fmax(spacing, 2 * pairs->reaches[0] / MOST_CENTRES[rank]);
    const double radians = rule->top_speed * (hypot(beta * own, (1 - beta) * other) + beta * rule->bandwidth);
    const int radii = boltz_kernel_radial_count(setup->kernel, (int)fmin(radians / RADIANS_PER_RADIUS + 3, 1e4));
    rule->radii = (int)fmin(radii, BOLTZ_MAX_RADII);
    rule->limited = rule->bandwidth < pairs->kept || rule->spacing > spacing || rule->radii < radii;
    /* The nodes of a Gauss rule are nearly the sines of even angles. */
    for (int i = 0; i < rule->radii; i++)
        rule->shells[i] =
            (BoltzBinaryShell){.reach = pairs->reaches[(int)(SPEED_BANDS * rule->top_speed / pairs->top_speed *
                                                             sin(M_PI_2 * i / rule->radii))]};
    return boltz_binary_choose_directions(needs, model, 1 / hypot(1 / fmin(own, pairs->smooth), 1 / other), setup,
                                          error);
}

/* Raises `bandwidth` to that of a specimen times the rule's window about the partner. */
static BoltzStatus add_windowed(const BoltzSpecimen *specimen, const BoltzBinarySetup *setup, double tolerance,
                                BoltzArena *arena, double *bandwidth, BoltzError *error) {
    BoltzSpecimen windowed = *specimen;
    BoltzNodal nodal;
    BOLTZ_TRY(boltz_nodal_create(&specimen->expansion.space, BOLTZ_NODES_FOR_EXTREMES, arena, &nodal, error));
    BOLTZ_TRY(boltz_expansion_create(&nodal.space, arena, &windowed.expansion, error));
    boltz_nodal_evaluate(&nodal, specimen->expansion.coefficients);
    for (size_t i = 0; i < nodal.size; i++) {
        double square = 0;
        for (size_t rest = i, axis = nodal.rank; axis-- > 0; rest /= nodal.counts[axis])
            square += pow(nodal.nodes[axis][rest % nodal.counts[axis]] - setup->partner.centre[axis], 2);
        nodal.values[i] *= boltz_binary_window(&setup->rule, sqrt(square));
    }
    double own;
    BOLTZ_TRY(boltz_nodal_project(&nodal, &windowed.expansion, error));
    /* Nearer to the tolerance its spectrum is that of the window's own cusp, which Q does not have. */
    const double visible = 10 * tolerance;
    BOLTZ_TRY(boltz_polar_bandwidth(&windowed, setup->rule.own_reach, visible, &own, error));
    own *= sqrt(log(DROPPED_WAVES * tolerance) / log(visible));
    *bandwidth = fmax(*bandwidth, own);
    return BOLTZ_OK;
}

/* Gives the slow speeds a rule of their own, if that pays, and leaves `pairs` as the fast ones are. The window's width
 * makes the two rules about equally dear. */
static BoltzStatus split(const BoltzBinaryNeeds *needs, double tolerance, Pairs *pairs, BoltzBinarySetup *setup,
                         BoltzError *error) {
    BoltzBinaryRule *rule = &setup->rule;
    const double widths = sqrt(-log(tolerance)), before = sqrt(fmax(log(KINK_HEIGHT / tolerance), 1));
    const double width = sqrt(2 * widths * rule->extent / ((before + widths) * pairs->kept));
    const double top_speed = (before + widths) * width;
    const bool wanted = needs->model ? needs->model->slow_rule.radii > 0 : top_speed < SLOW_SHARE * rule->top_speed;
    if (!wanted || top_speed >= rule->top_speed || setup->partner.speed * WIDEST_RATIO > 1 || rule->loss_apart ||
        boltz_kernel_has_constant_rate(setup->kernel))
        return BOLTZ_OK;
    rule->middle = before * width;
    rule->width = -width;
    double bandwidth = 0;
    BoltzArena arena = {0};
    BoltzStatus status = BOLTZ_OK;
    for (int i = 0; status == BOLTZ_OK && i < needs->own.count; i++)
        status = add_windowed(&needs->own.specimens[i], setup, tolerance, &arena, &bandwidth, error);
    boltz_arena_release(&arena);
    BOLTZ_TRY(status);
    if (!needs->model && bandwidth > FAST_WAVES * pairs->kept) {
        rule->width = 0;
        return BOLTZ_OK;
    }
    BoltzBinarySetup slow = *setup;
    const double distance = farthest_partner(needs, setup);
    slow.rule.width = width;
    slow.rule.top_speed = top_speed;
    slow.rule.extent = fmin(rule->extent, setup->beta * (distance + top_speed) + pairs->reaches[0]);
    pairs->smooth = bandwidth;
    BOLTZ_TRY(complete_rule(needs, needs->model ? &needs->model->slow_rule : NULL, pairs, &slow, error));
    setup->slow_rule = slow.rule;
    pairs->kept = fmin(pairs->kept, bandwidth);
    pairs->own = WINDOWED_WAVES * pairs->kept;
    return BOLTZ_OK;
}

BoltzStatus boltz_binary_choose(const BoltzBinaryNeeds *needs, BoltzBinarySetup *setup, BoltzError *error) {
    BoltzBinaryRule *rule = &setup->rule;
    const double beta = setup->beta, exchange = fmax(4 * beta * (1 - beta), 1e-6);
    *rule = (BoltzBinaryRule){.loss_apart = (boltz_space_rank(&setup->space) == 3 || needs->narrow || needs->damps) &&
                                            !boltz_kernel_traits(setup->kernel)->degree && exchange > LEAST_EXCHANGE &&
                                            setup->partner.speed * WIDEST_RATIO > 1 && needs->widening == 0};
    setup->slow_rule.radii = 0;
    boltz_binary_find_parity(needs, setup);
    /* The degree 1 has terms of the root of the exchange, which cancel. */
    const double cancelled = rule->loss_apart ? exchange : sqrt(exchange), tolerance = needs->tolerance * cancelled;
    const double share = needs->moment_tolerance > 0 ? fmin(tolerance, needs->moment_tolerance * cancelled) : tolerance;
    Pairs pairs = {.smooth = INFINITY};
    bound_pairs(needs, MISSED_PAIRS * share, setup, pairs.reaches);
    pairs.top_speed = rule->top_speed;
    const double slack = needs->wave_slack > 0 ? needs->wave_slack : 1;
    BOLTZ_TRY(bandwidth_of(&needs->own, rule->own_reach, slack * tolerance, &pairs.own, error));
    /* What is missed of a tall partner is large beside the peak of f. */
    const double height = needs->partner.specimens->speeds.peak * pow(2 * M_PI, setup->space.dimension / 2.0);
    BOLTZ_TRY(bandwidth_of_partner(needs, setup, slack * (needs->narrow ? fmin(share, tolerance / height) : share),
                                   &pairs.other, error));
    pairs.kept = bandwidth_of_q(setup, pairs.own, pairs.other);
    rule->frequency_bandwidth = fmin(pairs.other, pairs.own + pairs.kept);
    BOLTZ_TRY(split(needs, needs->tolerance, &pairs, setup, error));
    BOLTZ_TRY(complete_rule(needs, needs->model ? &needs->model->rule : NULL, &pairs, setup, error));
    rule->limited = rule->limited || (setup->slow_rule.radii && setup->slow_rule.limited);
    return BOLTZ_OK;
}
