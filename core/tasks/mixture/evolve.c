/* Steps a mixture from its initial data to its last output. Each species is held to the accuracy by itself. */
#include "core/tasks/mixture/driven.h"

#include "core/time/step_size.h"

#include <math.h>

/* Unlike any version of a single gas's history. */
enum { HISTORY_VERSION = 102 };

/* Steps keep this far inside the stability limit that the fastest collisions set. */
static const double STABLE_SHARE = 0.7;
/* A run has diverged if a peak grows this many times within a stage, or if it needs steps this short: over a first one,
 * or over the time. */
static const double DIVERGED_PEAK = 100, SHORTEST_STEP = 1e-9, ROUNDING = 2e-14;
/* A suggested fixed step keeps well inside the limit. */
static const double SUGGESTED_STABILITY = 0.6;

typedef struct {
    double end;
    BoltzAttempt attempt;
    BoltzSpeciesSizes errors[BOLTZ_MAX_SPECIES];
} Step;

static BoltzStatus attempt_step(BoltzMixtureRun *run, double end, Step *step, BoltzError *error) {
    step->end = end;
    BOLTZ_TRY(boltz_stepper_attempt(&run->stepper, end - run->history.time, &step->attempt, error));
    for (int a = 0; a < run->mixture.count; a++)
        step->errors[a] = boltz_mixture_sizes(run, a, run->stepper.work);
    return BOLTZ_OK;
}

/* The rate at which the moments of a driven gas change. */
static double driven_pace(const BoltzMixtureRun *run) {
    double pace = 0;
    for (int a = 0; a < run->mixture.count; a++)
        if (!run->mixture.species[a].fixed)
            pace = fmax(pace, 1 / run->scheme->frames.species[a].lifetimes.in[BOLTZ_IN_STRESS] +
                                  fabs(run->mixture.species[a].driving.shear_rate));
    return pace;
}

/* On a mode that fades at some rate, a step's own error is that of the embedded method times the step times the rate.
 * Outputs within a step have the error of interpolating too. */
static void add_step_errors(BoltzMixtureRun *run, const Step *step, double length) {
    const bool interpolated = run->mixture.problem->time.step == 0;
    const double stiffness = run->mixture.driven ? length * driven_pace(run) : step->attempt.stiffness;
    const double own_share = fmin(run->stepper.tableau->own_error * stiffness, 1);
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &run->history.species[a];
        BoltzSpeciesSizes total;
        for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++) {
            const double lifetimes = length / run->scheme->frames.species[a].lifetimes.in[sense];
            const double embedded = step->errors[a].in[sense];
            /* An error that is mostly that of stiff modes fades with them. */
            const double fading = fmax(lifetimes, sense < BOLTZ_SENSES ? step->attempt.stiffness / 10 : 0);
            own->stepped.in[sense] = exp(-fading) * own->stepped.in[sense] +
                                     (run->mixture.driven ? own_share : fmin(own_share, 3 * fading)) * embedded;
            total.in[sense] = own->stepped.in[sense] + interpolated * run->stepper.tableau->error_within * embedded;
        }
        const BoltzSizes sizes = boltz_mixture_plain_sizes(run, total);
        own->worst.time = fmax(own->worst.time, sizes.in[BOLTZ_IN_FIELD]);
        own->step_moment_error = fmax(own->step_moment_error, boltz_largest(sizes.in + 1, BOLTZ_SENSES - 1));
    }
}

static BoltzStatus accept(BoltzMixtureRun *run, const Step *step, BoltzError *error) {
    BoltzMixtureHistory *history = &run->history;
    const double length = step->end - history->time;
    const long evaluations = run->scheme->working.evaluations;
    BOLTZ_TRY(boltz_march_accept(&run->march, step->end, error));
    /* Outputs may have taken the place of the last rate's collisions. */
    if (run->scheme->working.evaluations != evaluations)
        BOLTZ_TRY(boltz_mixture_rate(&run->scheme->working, run->stepper.state, run->stepper.rates[0], error));
    history->steps++;
    boltz_mixture_inspect(run);
    boltz_mixture_age(run, length);
    BOLTZ_TRY(boltz_mixture_check_range(run, error));
    add_step_errors(run, step, length);
    BOLTZ_TRY(boltz_mixture_review(run, !boltz_march_goes_on(&run->march) || boltz_mixture_has_settled(run, 1), error));
    history->fraction =
        boltz_progress(history->fraction, boltz_march_fraction(&run->march, history->initial_distance,
                                                               history->distance, boltz_mixture_settled_distance(run)));
    return boltz_mixture_save(run, error);
}

static BoltzStatus take_fixed_step(BoltzMixtureRun *run, BoltzError *error) {
    const double full = run->mixture.problem->time.step;
    Step step;
    BOLTZ_TRY(attempt_step(run, boltz_march_fixed_end(&run->march, full), &step, error));
    const double stability = run->stepper.tableau->stability;
    const double most = step.attempt.stiffness > stability ? run->mixture.accuracy : 1;
    for (int a = 0; a < run->mixture.count; a++)
        if (!(step.errors[a].in[BOLTZ_IN_FIELD] < most))
            return BOLTZ_FAIL(
                error, BOLTZ_UNSTABLE, "/time/step",
                "the step is unstable: the solution diverges after time %.4g. Try a step of %.1g, or leave "
                "the step out to have it chosen",
                run->history.time,
                fmin(SUGGESTED_STABILITY * stability / boltz_mixture_fastest_rate(run->scheme, run->stepper.state),
                     full / 2));
    return accept(run, &step, error);
}

/* A species that is driven hard changes sooner than its collisions alone would say. */
static double first_step(const BoltzMixtureRun *run) {
    double rate = boltz_mixture_fastest_rate(run->scheme, run->stepper.state) / 3;
    for (int a = 0; a < run->mixture.count; a++)
        rate =
            fmax(rate, 2 * boltz_largest(boltz_mixture_sizes(run, a, run->stepper.rates[0]).in, BOLTZ_SPECIES_SENSES));
    return boltz_first_step(run->stepper.tableau, run->mixture.accuracy, rate);
}

static BoltzStatus take_adaptive_step(BoltzMixtureRun *run, BoltzError *error) {
    BoltzMixtureHistory *history = &run->history;
    if (run->mixture.driven)
        history->step = fmin(history->step, STABLE_SHARE * run->stepper.tableau->stability /
                                                boltz_mixture_fastest_rate(run->scheme, run->stepper.state));
    Step step;
    BOLTZ_TRY(attempt_step(run, boltz_step_end(history->time, history->step, run->mixture.end), &step, error));
    double excesses[BOLTZ_MAX_SPECIES];
    bool bounded = true;
    for (int a = 0; a < run->mixture.count; a++) {
        excesses[a] =
            boltz_excess(boltz_mixture_plain_sizes(run, step.errors[a]), boltz_mixture_step_allowance(run, a));
        bounded = bounded && history->species[a].peak < DIVERGED_PEAK * run->scheme->own[a].peak;
    }
    const double excess = boltz_largest(excesses, run->mixture.count);
    history->step = boltz_next_step(run->stepper.tableau, step.end - history->time, excess, step.attempt.stiffness);
    if (excess <= 1 && bounded)
        return accept(run, &step, error);
    history->rejected_steps++;
    if (bounded && history->step > SHORTEST_STEP * first_step(run) && history->step > ROUNDING * history->time)
        return BOLTZ_OK;
    return BOLTZ_FAIL(
        error, BOLTZ_UNSTABLE, "/solver",
        "the solution diverges after time %.4g however small the step, because the modes do not resolve it",
        history->time);
}

/* What is left of the disturbance goes on decaying at its present rate, which needs no more evaluations. */
static BoltzStatus coast(BoltzMixtureRun *run, BoltzError *error) {
    const double *goal = run->scheme->equilibrium ? run->scheme->equilibrium : run->stepper.state;
    boltz_mixture_count_distance(run);
    return boltz_march_coast(&run->march, goal, 1 / (BOLTZ_LONGEST_LIFETIMES * run->scheme->frames.slowest), error);
}

static BoltzStatus deliver(void *context, const double *state, BoltzError *error) {
    return boltz_mixture_deliver(context, state, error);
}

static BoltzStatus start(BoltzMixtureRun *run, BoltzError *error) {
    BoltzMixtureHistory *history = &run->history;
    bool resumed;
    *history = (BoltzMixtureHistory){HISTORY_VERSION, .accuracy = run->mixture.accuracy};
    BOLTZ_TRY(boltz_mixture_resume(run, &resumed, error));
    if (resumed)
        return BOLTZ_OK;
    boltz_mixture_inspect(run);
    history->initial_distance = history->distance;
    history->step = first_step(run);
    boltz_mixture_begin_stage(run);
    return boltz_march_deliver_due(&run->march, error);
}

BoltzStatus boltz_mixture_evolve(BoltzMixtureRun *run, BoltzError *error) {
    const BoltzSchedule *schedule = &run->mixture.problem->time;
    run->march = (BoltzMarch){&run->stepper,
                              &run->history.time,
                              schedule->outputs,
                              schedule->output_count,
                              1,
                              &run->next_output,
                              deliver,
                              run};
    BOLTZ_TRY(start(run, error));
    while (boltz_march_goes_on(&run->march))
        if (boltz_mixture_has_settled(run, 1))
            BOLTZ_TRY(run->mixture.driven ? boltz_mixture_glide(run, error) : coast(run, error));
        else
            BOLTZ_TRY(schedule->step > 0 ? take_fixed_step(run, error) : take_adaptive_step(run, error));
    run->report->steps = (long)run->history.steps;
    run->report->rejected_steps = (long)run->history.rejected_steps;
    run->report->stages = (int)run->history.stages;
    return BOLTZ_OK;
}
