/* A mixture goes on in a new stage when a species has outgrown its frame, when its errors near the accuracy, and when
 * it has relaxed so far that fewer modes repay choosing them. */
#include "core/tasks/mixture/driven.h"

#include <math.h>
#include <string.h>

/* The defects are measured again each time the stage is this many times older. While they are growing towards the
 * accuracy, that is after every step. */
static const double REVIEW_RATIO = 1.6, DRIVEN_REVIEW_RATIO = 1.4, ALARMING_SHARE = 0.4;
/* The resolution is raised when the errors are about to take this share of the accuracy. */
static const double RAISING_SHARE = 0.95;
/* Growth is continued to the next review, but up to this factor. */
static const double MOST_GROWTH = 1.3;
/* A lower resolution is considered each time the distance from equilibrium has fallen to this share. An evaluation is
 * then expected to cost this share of what it did. */
static const double RELAXED = 0.2, EXPECTED_COST = 0.6;
/* The error that projecting a stage's first state makes has fallen to this share by the time the next has its own. */
static const double INHERITED_SHARE = 0.5;
/* After a stage that did not help, the next is tried when the present one is this many times older. */
static const double RETRY_RATIO = 2;
/* Of the accuracy, for the implicit part of a step. */
static const double SOLVING_SHARE = 0.03;

static BoltzStatus rate_of(void *context, const double *state, double *rate, BoltzError *error) {
    return boltz_mixture_rate(&((BoltzMixtureRun *)context)->scheme->working, state, rate, error);
}

static double norm_of(void *context, const double *state) {
    return boltz_largest(state, ((BoltzMixtureRun *)context)->scheme->working.size);
}

static BoltzStatus freeze(void *context, const double *state, double time, BoltzError *error) {
    BoltzMixtureRun *run = context;
    return boltz_stiff_freeze(&run->stiff, state, &run->motion, time, error);
}

static bool solve(void *context, const double *sides, double *solution) {
    return boltz_stiff_solve(&((BoltzMixtureRun *)context)->stiff, sides, solution);
}

static void retire(BoltzMixtureRun *run, BoltzMixtureScheme *old) {
    run->report->evaluations += old->working.evaluations;
    run->report->evaluation_seconds += old->working.evaluation_seconds;
    if (old != run->first) {
        boltz_mixture_scheme_destroy(old);
        return;
    }
    boltz_mixture_equation_release(&old->working);
    boltz_mixture_equation_release(&old->reference);
    for (int a = 0; a < run->mixture.count; a++) {
        boltz_equation_release(&old->own[a].working.equation);
        boltz_equation_release(&old->own[a].reference.equation);
    }
}

BoltzStatus boltz_mixture_adopt(BoltzMixtureRun *run, BoltzMixtureScheme *scheme, BoltzError *error) {
    if (run->scheme)
        retire(run, run->scheme);
    run->scheme = scheme;
    for (int a = 0; a < run->mixture.count; a++) {
        run->tables[a] = (BoltzOutputTables){0};
        BOLTZ_TRY(boltz_nodal_create(&scheme->own[a].working.setup.space, BOLTZ_NODES_FOR_EXTREMES, &scheme->arena,
                                     &run->nodals[a], error));
    }
    const BoltzSystem system = {scheme->working.size, rate_of, norm_of, run, freeze, solve};
    run->stiff = (BoltzStiffPart){&scheme->working, .tolerance = SOLVING_SHARE * run->mixture.accuracy};
    BOLTZ_TRY(
        boltz_stepper_create(&system, boltz_mixture_tableau(&run->mixture), &scheme->arena, &run->stepper, error));
    memcpy(run->stepper.state, scheme->initial, system.size * sizeof(double));
    memcpy(run->stepper.rates[0], scheme->initial_rate, system.size * sizeof(double));
    /* Looking ahead has replaced the collisions of the first state. */
    if (run->mixture.driven && !scheme->frames.later)
        BOLTZ_TRY(rate_of(run, run->stepper.state, run->stepper.rates[0], error));
    run->motion = scheme->working.motion;
    return BOLTZ_OK;
}

static double excess_of(const BoltzMixtureScheme *scheme, const BoltzSpeciesDefect *defects) {
    double excess = 0;
    for (int a = 0; a < scheme->frames.mixture->count; a++)
        excess = fmax(excess, boltz_mixture_excess(scheme, a, defects[a].whole));
    return excess;
}

void boltz_mixture_age(BoltzMixtureRun *run, double length) {
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &run->history.species[a];
        for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++)
            own->ages.in[sense] += length / run->scheme->frames.species[a].lifetimes.in[sense];
        own->hidden_fourth = boltz_mixture_hidden_fourth(run, a, length);
    }
}

/* An error grows with the defect and fades with its lifetime. Between two reviews the defect is taken as their mean. */
void boltz_mixture_carry_errors(BoltzMixtureRun *run, const BoltzSpeciesDefect *defects) {
    BoltzMixtureHistory *history = &run->history;
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &history->species[a];
        for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++) {
            const double lifetime = run->scheme->frames.species[a].lifetimes.in[sense], before = own->level.in[sense];
            own->level.in[sense] = defects ? defects[a].whole.in[sense] * lifetime : before;
            own->carried.in[sense] -=
                expm1(-own->ages.in[sense]) * ((before + own->level.in[sense]) / 2 - own->carried.in[sense]);
            own->ages.in[sense] = 0;
        }
        const BoltzSizes carried = boltz_species_sizes_joined(own->carried, run->mixture.dimension);
        const BoltzSizes *projection = &run->scheme->own[a].projection_error;
        if (*projection->in + *carried.in > own->worst.projection + own->worst.quadrature) {
            const double cut_off =
                (defects ? fmin(*defects[a].cut_off.in / *defects[a].whole.in, 1) : 0) * *own->carried.in;
            own->worst.projection = *projection->in + cut_off;
            own->worst.quadrature = *carried.in - cut_off;
        }
        for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++)
            own->worst.moments = fmax(own->worst.moments, projection->in[sense] + carried.in[sense]);
    }
}

void boltz_mixture_begin_stage(BoltzMixtureRun *run) {
    BoltzMixtureHistory *history = &run->history;
    history->stage_time = history->next_review = history->next_attempt = history->time;
    history->stages++;
    history->considered_distance = history->distance;
    history->last_excess = history->first_excess = excess_of(run->scheme, run->scheme->initial_defects);
    boltz_mixture_carry_errors(run, run->scheme->initial_defects);
}

static void inherit_projection(BoltzMixtureRun *run) {
    BoltzMixtureHistory *history = &run->history;
    for (int a = 0; a < run->mixture.count; a++)
        for (int sense = 0; !run->mixture.species[a].fixed && sense < BOLTZ_SENSES; sense++)
            history->species[a].carried.in[sense] +=
                INHERITED_SHARE * run->scheme->own[a].projection_error.in[sense] *
                exp((history->stage_time - history->time) / run->scheme->frames.species[a].lifetimes.in[sense]);
}

typedef struct {
    bool outgrown, too_coarse;
    double excess, evaluation;
    BoltzHandover handovers[BOLTZ_MAX_SPECIES];
} Reason;

static bool is_better(const Reason *reason, const BoltzMixtureScheme *scheme, const BoltzMixtureCost *cost) {
    const double excess = excess_of(scheme, scheme->initial_defects), clearly = 1.2;
    return reason->outgrown     ? excess < fmax(1, clearly * reason->excess)
           : reason->too_coarse ? scheme->frames.mixture->driven || excess < reason->excess / clearly
                                : excess < RAISING_SHARE && cost->evaluation < reason->evaluation;
}

/* A stage that fails to be chosen only means that the present one goes on. */
static BoltzStatus try_stage(BoltzMixtureRun *run, const Reason *reason, BoltzError *error) {
    BoltzMixtureHistory *history = &run->history;
    BoltzState states[BOLTZ_MAX_SPECIES];
    BoltzMixtureStart start = {states, .time = history->time};
    for (int a = 0; a < run->mixture.count; a++) {
        states[a] = boltz_mixture_state(&run->scheme->working, a, run->stepper.state);
        start.species[a] = reason->handovers[a];
    }
    BoltzMixtureScheme *scheme;
    BoltzMixtureCost cost;
    BoltzStatus status = boltz_mixture_scheme_choose(&run->mixture, &start, &run->choosing, &scheme, error);
    if (status == BOLTZ_OK)
        status = boltz_mixture_verify(scheme, error);
    if (status == BOLTZ_OK)
        status = boltz_mixture_cost(scheme, 0, &cost, error);
    if (status != BOLTZ_OK || !is_better(reason, scheme, &cost)) {
        boltz_mixture_scheme_destroy(scheme);
        if (reason->outgrown || reason->too_coarse)
            history->next_attempt = history->stage_time + RETRY_RATIO * (history->time - history->stage_time);
        return status == BOLTZ_NO_MEMORY ? status : BOLTZ_OK;
    }
    inherit_projection(run);
    BOLTZ_TRY(boltz_mixture_adopt(run, scheme, error));
    for (int a = 0; a < run->mixture.count; a++) {
        history->species[a].peak = scheme->own[a].peak;
        history->species[a].handover = start.species[a];
    }
    boltz_mixture_begin_stage(run);
    return BOLTZ_OK;
}

static bool has_outgrown(const BoltzMixtureRun *run) {
    bool outgrown =
        boltz_frames_parted(&run->scheme->frames, boltz_mixture_poses(&run->scheme->working, run->stepper.state));
    for (int a = 0; a < run->mixture.count; a++) {
        const BoltzIntegrals integrals = boltz_mixture_integrals(&run->scheme->working, a, run->stepper.state);
        outgrown = outgrown || boltz_frames_outgrown(&run->scheme->frames, a, &integrals);
    }
    return outgrown;
}

BoltzStatus boltz_mixture_review(BoltzMixtureRun *run, bool is_last, BoltzError *error) {
    BoltzMixtureHistory *history = &run->history;
    BoltzMixtureScheme *scheme = run->scheme;
    const bool may_change = !is_last && history->time >= history->next_attempt;
    Reason reason = {.outgrown = may_change && has_outgrown(run)};
    bool relaxed =
        may_change && history->distance < RELAXED * history->considered_distance && boltz_mixture_may_simplify(scheme);
    if (relaxed) {
        BoltzMixtureCost cost;
        BOLTZ_TRY(boltz_mixture_cost(scheme, run->mixture.end - history->time, &cost, error));
        /* The steps that are left shrink with the logarithm of the distance. */
        const double left = fmax(1 - log(fmin(history->distance, 1)) / log(run->mixture.accuracy / 20), 0);
        const double saved = (1 - EXPECTED_COST) * (BOLTZ_MOST_STAGES - 1) * left * cost.steps * cost.evaluation;
        history->considered_distance = history->distance;
        reason.evaluation = cost.evaluation;
        relaxed = saved > cost.choosing;
    }
    if (!is_last && !reason.outgrown && !relaxed && history->time < history->next_review &&
        !boltz_mixture_spill_has_risen(run))
        return BOLTZ_OK;

    BoltzSpeciesDefect defects[BOLTZ_MAX_SPECIES] = {0};
    double peaks[BOLTZ_MAX_SPECIES];
    for (int a = 0; a < run->mixture.count; a++)
        peaks[a] = history->species[a].peak;
    BOLTZ_TRY(boltz_mixture_defects(scheme, run->stepper.state, run->stepper.rates[0], peaks, defects, error));
    boltz_mixture_carry_errors(run, defects);
    const double now = excess_of(scheme, defects);
    reason.excess = now * fmin(fmax(now / history->last_excess, 1), MOST_GROWTH);
    /* A scheme that could do no better for its own first state is not expected to now. */
    reason.too_coarse = may_change && reason.excess > RAISING_SHARE && reason.excess > 1.2 * history->first_excess;
    if (run->mixture.driven)
        BOLTZ_TRY(boltz_mixture_review_tails(run, defects, reason.excess, &reason.too_coarse, reason.handovers, error));
    reason.too_coarse &= may_change;
    const bool alarming = reason.excess > ALARMING_SHARE && reason.excess > 1.1 * now;
    history->next_review =
        history->time + (alarming ? 0
                                  : ((run->mixture.driven ? DRIVEN_REVIEW_RATIO : REVIEW_RATIO) - 1) *
                                        (history->time - history->stage_time));
    history->last_excess = now;
    return reason.outgrown || reason.too_coarse || relaxed ? try_stage(run, &reason, error) : BOLTZ_OK;
}
