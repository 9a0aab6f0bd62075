/* Steps a mixture from its initial data to its last output. Each species is held to the accuracy by itself. */
#include "core/tasks/mixture/run.h"

#include "core/time/step_size.h"

#include <math.h>
#include <string.h>

/* Unlike any version of a single gas's history. */
enum { HISTORY_VERSION = 102 };

/* Shares of the accuracy: the error of one step, and the distance from equilibrium at which stepping ends. */
static const double STEP_SHARE = 0.1, DRIVEN_STEP_SHARE = 0.25, SETTLED_SHARE = 0.05;
/* A small disturbance is the subject of its job, so it is followed to this fraction of its own size. */
static const double DISTURBANCE_SHARE = 3e-4, ROUNDING = 2e-14, MOMENT_ROUNDING = 1e-12;
/* A driven gas is followed no nearer than this share of the accuracy. */
static const double DRIVEN_NOISE = 1e-4;
/* Steps keep this far inside the stability limit that the fastest collisions set. */
static const double STABLE_SHARE = 0.7;
/* No mode lasts longer than this many times the slowest lifetime that Maxwellians show. */
static const double LONGEST_LIFETIMES = 3;
/* A run has diverged if a peak grows this many times within a stage, or if it needs steps this short, over a first one.
 */
static const double DIVERGED_PEAK = 100, SHORTEST_STEP = 1e-9;

static bool outputs_remain(const BoltzMixtureRun *run) {
    return run->next_output < run->mixture.problem->time.output_count;
}

static double next_output_time(const BoltzMixtureRun *run) {
    return run->mixture.problem->time.outputs[run->next_output];
}

BoltzSpeciesSizes boltz_mixture_sizes(const BoltzMixtureRun *run, int a, const double *change) {
    const BoltzMixtureEquation *equation = &run->scheme->working;
    const BoltzIntegrals integrals = boltz_mixture_integrals(equation, a, change);
    const double largest = boltz_nodal_evaluate(&run->nodals[a], change + equation->species[a].offset);
    BoltzSpeciesSizes sizes =
        boltz_species_sizes(equation->frames, a, largest / run->history.species[a].peak, &integrals);
    if (!run->mixture.driven)
        return sizes;
    const BoltzPose *pose = boltz_mixture_poses(equation, run->stepper.state) + a,
                    *moved = boltz_mixture_poses(equation, change) + a;
    const double shift =
        fmax(boltz_largest(moved->shift, 3) - ROUNDING * boltz_largest(pose->shift, 3), 0) * exp(-pose->growth);
    sizes.in[BOLTZ_IN_FIELD] += shift + run->mixture.dimension * fabs(moved->growth);
    sizes.in[BOLTZ_IN_MOMENTUM] += shift;
    sizes.in[BOLTZ_IN_ENERGY] += 2 * run->mixture.dimension * fabs(moved->growth);
    return sizes;
}

/* The field has been measured as it is, with its momentum and energy. */
static BoltzSizes plain_sizes(const BoltzMixtureRun *run, BoltzSpeciesSizes sizes) {
    BoltzSizes plain = boltz_species_sizes_joined(sizes, run->mixture.dimension);
    plain.in[BOLTZ_IN_FIELD] = sizes.in[BOLTZ_IN_FIELD];
    return plain;
}

/* The rate shows how much is left to happen where the equilibrium does not: if there is none, and for the ripples that
 * no collision of the rule reaches. */
void boltz_mixture_inspect(BoltzMixtureRun *run) {
    const BoltzStepper *stepper = &run->stepper;
    BoltzMixtureScheme *scheme = run->scheme;
    BoltzMixtureHistory *history = &run->history;
    const BoltzPose *poses = boltz_mixture_poses(&scheme->working, stepper->state);
    const double *reshaping = stepper->rates[0];
    if (poses) {
        run->motion = scheme->working.motion;
        boltz_frames_retime(&scheme->frames, poses);
        reshaping = memcpy(stepper->work, reshaping, stepper->system.size * sizeof *reshaping);
        boltz_rigid_remove(&scheme->frames, poses, boltz_mixture_poses(&scheme->working, reshaping));
    }
    for (size_t k = 0; scheme->equilibrium && k < stepper->system.size; k++)
        stepper->work[k] = stepper->state[k] - scheme->equilibrium[k];
    history->distance = history->moment_distance = 0;
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &history->species[a];
        own->peak = boltz_nodal_evaluate(&run->nodals[a], stepper->state + scheme->working.species[a].offset);
        own->worst.lowest = fmin(own->worst.lowest, boltz_nodal_lowest(&run->nodals[a]) / own->peak);
        BoltzSpeciesSizes rates = boltz_mixture_sizes(run, a, reshaping);
        /* The temperature of a driven gas may go on changing long after its shape has stopped. */
        const double lasting =
            fmin(scheme->frames.species[a].lifetimes.in[BOLTZ_IN_ENERGY], run->mixture.end - history->time);
        rates.in[BOLTZ_IN_ENERGY] *= poses ? fmax(lasting / scheme->frames.slowest, 1) : 1;
        const BoltzSizes rate = plain_sizes(run, rates);
        const BoltzSizes apart = scheme->equilibrium ? plain_sizes(run, boltz_mixture_sizes(run, a, stepper->work))
                                                     : (BoltzSizes){{1, 1, 1}};
        for (int sense = 0; sense < BOLTZ_SENSES; sense++) {
            const double distance = fmin(LONGEST_LIFETIMES * scheme->frames.slowest * rate.in[sense], apart.in[sense]);
            if (sense == BOLTZ_IN_FIELD)
                history->distance = fmax(history->distance, distance);
            else if (distance > MOMENT_ROUNDING)
                history->moment_distance = fmax(history->moment_distance, distance / scheme->targets[a].in[sense]);
        }
    }
}

/* Below this an error of a step is only the noise of the rate. A driven gas has no equilibrium to balance that on. */
static double noise_of(const BoltzMixtureRun *run) {
    double noise = run->mixture.driven ? fmax(DRIVEN_NOISE * run->mixture.accuracy, ROUNDING) : ROUNDING;
    for (int a = 0; a < run->mixture.count; a++)
        noise = fmax(noise, run->scheme->own[a].working.setup.quadrature.rounding);
    return noise;
}

static double settled_distance(const BoltzMixtureRun *run) {
    return fmax(fmin(SETTLED_SHARE * run->mixture.accuracy, DISTURBANCE_SHARE * run->history.initial_distance),
                10 * noise_of(run));
}

bool boltz_mixture_has_settled(const BoltzMixtureRun *run, double times) {
    return run->mixture.problem->time.step == 0 && run->history.distance <= times * settled_distance(run) &&
           run->history.moment_distance <= times * SETTLED_SHARE;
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
 * Outputs within a step have the embedded error too. */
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
    const long evaluations = run->scheme->working.evaluations;
    while (outputs_remain(run) && next_output_time(run) < step->end) {
        boltz_stepper_interpolate(&run->stepper, length, (next_output_time(run) - history->time) / length);
        BOLTZ_TRY(boltz_mixture_deliver(run, run->stepper.work, error));
    }
    boltz_stepper_accept(&run->stepper);
    while (outputs_remain(run) && next_output_time(run) == step->end)
        BOLTZ_TRY(boltz_mixture_deliver(run, run->stepper.state, error));
    /* Outputs may have taken the place of the last rate's collisions. */
    if (run->scheme->working.evaluations != evaluations)
        BOLTZ_TRY(boltz_mixture_rate(&run->scheme->working, run->stepper.state, run->stepper.rates[0], error));
    history->time = step->end;
    history->steps++;
    boltz_mixture_inspect(run);
    boltz_mixture_age(run, length);
    BOLTZ_TRY(boltz_mixture_check_range(run, error));
    add_step_errors(run, step, length);
    BOLTZ_TRY(boltz_mixture_review(run, !outputs_remain(run) || boltz_mixture_has_settled(run, 1), error));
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
                time,
                fmin(suggested_stability * stability / boltz_mixture_fastest_rate(run->scheme, run->stepper.state),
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
    /* What a driven gas settles to is the subject of its job, and not what is left of the way there. */
    const double disturbance = fmax(history->distance, run->mixture.driven * history->initial_distance);
    const double share = run->mixture.driven ? DRIVEN_STEP_SHARE : STEP_SHARE;
    double excesses[BOLTZ_MAX_SPECIES];
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSizes allowed;
        for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++)
            allowed.in[sense] = fmax(share * run->scheme->targets[a].in[sense], MOMENT_ROUNDING);
        allowed.in[BOLTZ_IN_FIELD] =
            fmax(fmin(share * run->scheme->own[a].accuracy, DISTURBANCE_SHARE * disturbance), noise_of(run));
        /* Nor need a step be far more exact than a field that cannot be resolved. */
        if (run->mixture.driven)
            allowed.in[BOLTZ_IN_FIELD] =
                fmax(allowed.in[BOLTZ_IN_FIELD], STEP_SHARE * history->species[a].level.in[BOLTZ_IN_FIELD]);
        excesses[a] = boltz_excess(plain_sizes(run, step.errors[a]), allowed);
    }
    const double excess = boltz_largest(excesses, run->mixture.count);
    history->step = boltz_next_step(run->stepper.tableau, step.end - history->time, excess, step.attempt.stiffness);
    bool bounded = true;
    for (int a = 0; a < run->mixture.count; a++)
        bounded = bounded && history->species[a].peak < DIVERGED_PEAK * run->scheme->own[a].peak;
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
    while (outputs_remain(run) && next_output_time(run) == 0)
        BOLTZ_TRY(boltz_mixture_deliver(run, run->stepper.state, error));
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_evolve(BoltzMixtureRun *run, BoltzError *error) {
    BOLTZ_TRY(start(run, error));
    while (outputs_remain(run))
        if (boltz_mixture_has_settled(run, 1))
            BOLTZ_TRY(run->mixture.driven ? boltz_mixture_glide(run, error) : coast(run, error));
        else
            BOLTZ_TRY(run->mixture.problem->time.step > 0 ? take_fixed_step(run, error)
                                                          : take_adaptive_step(run, error));
    run->report->steps = (long)run->history.steps;
    run->report->rejected_steps = (long)run->history.rejected_steps;
    run->report->stages = (int)run->history.stages;
    return BOLTZ_OK;
}
