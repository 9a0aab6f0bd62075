/* Steps a mixture from its initial data to its last output. Each species is held to the accuracy by itself. */
#include "core/tasks/mixture/run.h"

#include "core/time/step_size.h"

#include <math.h>

/* Unlike any version of a single gas's history. */
enum { HISTORY_VERSION = 101 };

/* Shares of the accuracy: the error of one step, and the distance from equilibrium at which stepping ends. */
static const double STEP_SHARE = 0.1, SETTLED_SHARE = 0.05;
/* A small disturbance is the subject of its job, so it is followed to this fraction of its own size. */
static const double DISTURBANCE_SHARE = 3e-4, ROUNDING = 2e-14, MOMENT_ROUNDING = 1e-12;
/* No mode lasts longer than this many times the slowest lifetime that Maxwellians show. */
static const double LONGEST_LIFETIMES = 3;
/* A run has diverged if it needs steps this short, in times of its fastest collisions. */
static const double SHORTEST_STEP = 1e-9;

static bool outputs_remain(const BoltzMixtureRun *run) {
    return run->next_output < run->mixture.problem->time.output_count;
}

static double next_output_time(const BoltzMixtureRun *run) {
    return run->mixture.problem->time.outputs[run->next_output];
}

static BoltzSpeciesSizes sizes_of(const BoltzMixtureRun *run, int a, const double *change) {
    const BoltzMixtureEquation *equation = &run->scheme->working;
    const BoltzIntegrals integrals = boltz_mixture_integrals(equation, a, change);
    const double largest = boltz_nodal_evaluate(&run->nodals[a], change + equation->species[a].offset);
    return boltz_species_sizes(run->scheme->own[a].model, largest / run->history.species[a].peak, &integrals);
}

/* The field has been measured as it is, with its momentum and energy. */
static BoltzSizes plain_sizes(const BoltzMixtureRun *run, BoltzSpeciesSizes sizes) {
    BoltzSizes plain = boltz_species_sizes_joined(sizes, run->mixture.dimension);
    plain.in[BOLTZ_IN_FIELD] = sizes.in[BOLTZ_IN_FIELD];
    return plain;
}

/* The rate shows how much is left to happen where the equilibrium does not: if there is none, and for the ripples that
 * no collision of the rule reaches. */
static void inspect(BoltzMixtureRun *run) {
    const BoltzStepper *stepper = &run->stepper;
    const BoltzMixtureScheme *scheme = run->scheme;
    BoltzMixtureHistory *history = &run->history;
    for (size_t k = 0; scheme->equilibrium && k < stepper->system.size; k++)
        stepper->work[k] = stepper->state[k] - scheme->equilibrium[k];
    history->distance = history->moment_distance = 0;
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &history->species[a];
        own->peak = boltz_nodal_evaluate(&run->nodals[a], stepper->state + scheme->working.species[a].offset);
        own->worst.lowest = fmin(own->worst.lowest, boltz_nodal_lowest(&run->nodals[a]) / own->peak);
        const BoltzSizes rate = plain_sizes(run, sizes_of(run, a, stepper->rates[0]));
        const BoltzSizes apart =
            scheme->equilibrium ? plain_sizes(run, sizes_of(run, a, stepper->work)) : (BoltzSizes){{1, 1, 1}};
        for (int sense = 0; sense < BOLTZ_SENSES; sense++) {
            const double distance = fmin(LONGEST_LIFETIMES * scheme->frames.slowest * rate.in[sense], apart.in[sense]);
            if (sense == BOLTZ_IN_FIELD)
                history->distance = fmax(history->distance, distance);
            else if (distance > MOMENT_ROUNDING)
                history->moment_distance = fmax(history->moment_distance, distance / scheme->targets[a].in[sense]);
        }
    }
}

static double settled_distance(const BoltzMixtureRun *run) {
    return fmax(fmin(SETTLED_SHARE * run->mixture.accuracy, DISTURBANCE_SHARE * run->history.initial_distance),
                10 * ROUNDING);
}

static bool has_settled(const BoltzMixtureRun *run) {
    return run->mixture.problem->time.step == 0 && run->history.distance <= settled_distance(run) &&
           run->history.moment_distance <= SETTLED_SHARE;
}

static void update_fraction(BoltzMixtureRun *run) {
    BoltzMixtureHistory *history = &run->history;
    double fraction = history->time / run->mixture.end;
    if (run->mixture.problem->time.step == 0 && history->initial_distance > settled_distance(run))
        fraction = fmax(fraction, log(history->initial_distance / history->distance) /
                                      log(history->initial_distance / settled_distance(run)));
    history->fraction =
        fmin(fmax(history->fraction, BOLTZ_PREPARING_SHARE + (1 - BOLTZ_PREPARING_SHARE) * fraction), 1);
}

typedef struct {
    double end;
    BoltzAttempt attempt;
    BoltzSpeciesSizes errors[BOLTZ_MAX_SPECIES];
} Step;

static BoltzStatus attempt_step(BoltzMixtureRun *run, double end, Step *step, BoltzError *error) {
    step->end = end;
    BOLTZ_TRY(boltz_stepper_attempt(&run->stepper, end - run->history.time, &step->attempt, error));
    for (int a = 0; a < run->mixture.count; a++)
        step->errors[a] = sizes_of(run, a, run->stepper.work);
    return BOLTZ_OK;
}

/* On a mode that fades at some rate, a step's own error is that of the embedded method times the step times the rate.
 * Outputs within a step have the embedded error too. */
static void add_step_errors(BoltzMixtureRun *run, const Step *step, double length) {
    const bool interpolated = run->mixture.problem->time.step == 0;
    const double own_share = fmin(run->stepper.tableau->own_error * step->attempt.stiffness, 1);
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &run->history.species[a];
        BoltzSpeciesSizes total;
        for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++) {
            const double lifetimes = length / run->scheme->frames.species[a].lifetimes.in[sense];
            const double embedded = step->errors[a].in[sense];
            /* An error that is mostly that of stiff modes fades with them. */
            const double fading = fmax(lifetimes, sense < BOLTZ_SENSES ? step->attempt.stiffness / 10 : 0);
            own->stepped.in[sense] = exp(-fading) * own->stepped.in[sense] + fmin(own_share, 3 * fading) * embedded;
            total.in[sense] = own->stepped.in[sense] + interpolated * embedded;
        }
        const BoltzSizes sizes = plain_sizes(run, total);
        own->worst.time = fmax(own->worst.time, sizes.in[BOLTZ_IN_FIELD]);
        own->step_moment_error = fmax(own->step_moment_error, boltz_largest(sizes.in + 1, BOLTZ_SENSES - 1));
    }
}

static BoltzStatus accept(BoltzMixtureRun *run, const Step *step, BoltzError *error) {
    BoltzMixtureHistory *history = &run->history;
    const double length = step->end - history->time;
    while (outputs_remain(run) && next_output_time(run) < step->end) {
        boltz_stepper_interpolate(&run->stepper, length, (next_output_time(run) - history->time) / length);
        BOLTZ_TRY(boltz_mixture_deliver(run, run->stepper.work, error));
    }
    boltz_stepper_accept(&run->stepper);
    while (outputs_remain(run) && next_output_time(run) == step->end)
        BOLTZ_TRY(boltz_mixture_deliver(run, run->stepper.state, error));
    history->time = step->end;
    history->steps++;
    inspect(run);
    add_step_errors(run, step, length);
    BOLTZ_TRY(boltz_mixture_review(run, !outputs_remain(run) || has_settled(run), error));
    update_fraction(run);
    return boltz_mixture_save(run, error);
}

static BoltzStatus take_fixed_step(BoltzMixtureRun *run, BoltzError *error) {
    const double full = run->mixture.problem->time.step, time = run->history.time, suggested_stability = 0.6;
    Step step;
    BOLTZ_TRY(attempt_step(run, next_output_time(run) - time <= full * (1 + 1e-6) ? next_output_time(run) : time + full,
                           &step, error));
    const double stability = run->stepper.tableau->stability;
    const double most = step.attempt.stiffness > stability ? run->mixture.accuracy : 1;
    for (int a = 0; a < run->mixture.count; a++)
        if (!(step.errors[a].in[BOLTZ_IN_FIELD] < most))
            return BOLTZ_FAIL(
                error, BOLTZ_UNSTABLE, "/time/step",
                "the step is unstable: the solution diverges after time %.4g. Try a step of %.1g, or leave "
                "the step out to have it chosen",
                time, fmin(suggested_stability * stability / boltz_mixture_fastest_rate(run->scheme), full / 2));
    return accept(run, &step, error);
}

static BoltzStatus take_adaptive_step(BoltzMixtureRun *run, BoltzError *error) {
    BoltzMixtureHistory *history = &run->history;
    Step step;
    BOLTZ_TRY(attempt_step(run, boltz_step_end(history->time, history->step, run->mixture.end), &step, error));
    double excesses[BOLTZ_MAX_SPECIES];
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSizes allowed;
        for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++)
            allowed.in[sense] = fmax(STEP_SHARE * run->scheme->targets[a].in[sense], MOMENT_ROUNDING);
        allowed.in[BOLTZ_IN_FIELD] =
            fmax(fmin(STEP_SHARE * run->scheme->own[a].accuracy, DISTURBANCE_SHARE * history->distance), ROUNDING);
        excesses[a] = boltz_excess(plain_sizes(run, step.errors[a]), allowed);
    }
    const double excess = boltz_largest(excesses, run->mixture.count);
    history->step = boltz_next_step(step.end - history->time, excess, step.attempt.stiffness);
    if (excess <= 1)
        return accept(run, &step, error);
    history->rejected_steps++;
    if (history->step * boltz_mixture_fastest_rate(run->scheme) > SHORTEST_STEP)
        return BOLTZ_OK;
    return BOLTZ_FAIL(
        error, BOLTZ_UNSTABLE, "/solver",
        "the solution diverges after time %.4g however small the step, because the modes do not resolve it",
        history->time);
}

/* What is left of the disturbance goes on decaying at its present rate, which needs no more evaluations. */
static BoltzStatus coast(BoltzMixtureRun *run, BoltzError *error) {
    const BoltzStepper *stepper = &run->stepper;
    const double *end = run->scheme->equilibrium ? run->scheme->equilibrium : stepper->state;
    double along = 0, size = 0;
    for (size_t k = 0; k < stepper->system.size; k++) {
        along -= (stepper->state[k] - end[k]) * stepper->rates[0][k];
        size += (stepper->state[k] - end[k]) * (stepper->state[k] - end[k]);
    }
    const double decay = fmax(size > 0 ? along / size : 0, 1 / (LONGEST_LIFETIMES * run->scheme->frames.slowest));
    while (outputs_remain(run)) {
        const double left = exp(-decay * (next_output_time(run) - run->history.time));
        for (size_t k = 0; k < stepper->system.size; k++)
            stepper->work[k] = end[k] + left * (stepper->state[k] - end[k]);
        BOLTZ_TRY(boltz_mixture_deliver(run, stepper->work, error));
    }
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &run->history.species[a];
        own->worst.time = fmax(own->worst.time, run->history.distance);
        own->step_moment_error = fmax(own->step_moment_error, run->history.moment_distance * run->mixture.accuracy);
    }
    return BOLTZ_OK;
}

/* A species that is driven hard changes sooner than its collisions alone would say. */
static double first_step(const BoltzMixtureRun *run) {
    double rate = boltz_mixture_fastest_rate(run->scheme) / 3;
    for (int a = 0; a < run->mixture.count; a++)
        rate = fmax(rate, 2 * boltz_largest(sizes_of(run, a, run->stepper.rates[0]).in, BOLTZ_SPECIES_SENSES));
    return boltz_first_step(run->mixture.accuracy, rate);
}

static BoltzStatus start(BoltzMixtureRun *run, BoltzError *error) {
    BoltzMixtureHistory *history = &run->history;
    bool resumed;
    *history = (BoltzMixtureHistory){HISTORY_VERSION, .accuracy = run->mixture.accuracy};
    BOLTZ_TRY(boltz_mixture_resume(run, &resumed, error));
    if (resumed)
        return BOLTZ_OK;
    inspect(run);
    history->initial_distance = history->distance;
    history->step = first_step(run);
    boltz_mixture_begin_stage(run);
    while (outputs_remain(run) && next_output_time(run) == 0)
        BOLTZ_TRY(boltz_mixture_deliver(run, run->stepper.state, error));
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_evolve(BoltzMixtureRun *run, BoltzError *error) {
    BOLTZ_TRY(start(run, error));
    while (outputs_remain(run))
        if (has_settled(run))
            BOLTZ_TRY(coast(run, error));
        else
            BOLTZ_TRY(run->mixture.problem->time.step > 0 ? take_fixed_step(run, error)
                                                          : take_adaptive_step(run, error));
    run->report->steps = (long)run->history.steps;
    run->report->rejected_steps = (long)run->history.rejected_steps;
    run->report->stages = (int)run->history.stages;
    return BOLTZ_OK;
}
