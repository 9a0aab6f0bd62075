/* Steps from the initial data to the last output. */
#include "core/accuracy/defect.h"
#include "core/tasks/evolution.h"
#include "core/time/step_size.h"

#include <math.h>

/* Shares of the accuracy: the error of one step, and the distance from equilibrium at which stepping ends. */
static const double STEP_SHARE = 0.2;
static const double SETTLED_SHARE = 0.05;
/* A small disturbance is the subject of its job, so it is followed to this fraction of its own size. */
static const double DISTURBANCE_SHARE = 3e-4, ROUNDING = 2e-15, MOMENT_ROUNDING = 1e-12;
/* No mode lasts longer than this many lifetimes of a typical error. */
static const double LONGEST_LIFETIMES = 6;
/* A run has diverged if its peak grows this many times, or if it needs steps this short, in collision times. */
static const double DIVERGED_PEAK = 100, SHORTEST_STEP = 1e-7;
/* A step of this many lifetimes still halves a mode. Longer ones let ripples grow in the far tails, which are too faint
 * for the step's error to show them, but hold energy. */
static const double DAMPING_STEP = 2.9;
/* Power iteration approaches the fastest rate from below, so a suggested step keeps well inside the limit. */
static const double SUGGESTED_STABILITY = 0.6;

static BoltzStatus deliver_next(void *context, const double *f, BoltzError *error) {
    BoltzEvolution *self = context;
    const int index = self->next_output++;
    return boltz_deliver(self->run, index, self->schedule->outputs[index], f, false, error);
}

/* Of a change of the state, which is this large in the field. */
static BoltzSizes sizes_of(const BoltzEvolution *self, const double *change, double largest) {
    const BoltzIntegrals integrals = boltz_equation_integrals(&self->scheme->working.equation, change);
    return boltz_model_sizes(self->scheme->model, largest / self->history.peak, &integrals);
}

/* Without an equilibrium, the rate alone shows how much is left to happen. It also does for the pair quadrature, which
 * cannot see the one mode per axis that vanishes at all its nodes, so that a trace of that never decays. */
static BoltzSizes distance_to_go(const BoltzEvolution *self) {
    const BoltzStepper *stepper = &self->stepper;
    const double *equilibrium = self->scheme->working.equation.equilibrium;
    BoltzSizes distance = sizes_of(self, stepper->rates[0], boltz_nodal_evaluate(&self->nodal, stepper->rates[0]));
    for (size_t k = 0; equilibrium && k < stepper->system.size; k++)
        stepper->work[k] = stepper->state[k] - equilibrium[k];
    const BoltzSizes apart = equilibrium
                                 ? sizes_of(self, stepper->work, boltz_nodal_evaluate(&self->nodal, stepper->work))
                                 : (BoltzSizes){{INFINITY, INFINITY, INFINITY}};
    for (int sense = 0; sense < BOLTZ_SENSES; sense++)
        distance.in[sense] = fmin(LONGEST_LIFETIMES * self->scheme->lifetime * distance.in[sense], apart.in[sense]);
    return distance;
}

static void inspect(BoltzEvolution *self) {
    const double *state = self->stepper.state;
    BoltzHistory *history = &self->history;
    history->peak = boltz_nodal_evaluate(&self->nodal, state);
    history->lowest = fmin(history->lowest, boltz_nodal_lowest(&self->nodal) / history->peak);
    history->edge = fmax(history->edge, boltz_periodic_edge(&self->nodal.space, state));
    const BoltzSizes distance = distance_to_go(self);
    history->distance = distance.in[BOLTZ_IN_FIELD];
    history->moment_distance = fmax(distance.in[BOLTZ_IN_STRESS], distance.in[BOLTZ_IN_HEAT_FLUX]);
    if (!self->run->model.conserving)
        history->drift = fmax(history->drift, boltz_equation_drift(&self->scheme->working.equation, state));
}

static double settled_distance(const BoltzEvolution *self) {
    const double own_share = DISTURBANCE_SHARE * self->history.initial_distance;
    return fmax(fmin(SETTLED_SHARE * self->scheme->accuracy, own_share), 10 * ROUNDING);
}

static bool may_settle(const BoltzEvolution *self) {
    return self->scheme->working.equation.imbalance && self->schedule->step == 0;
}

static bool has_settled(const BoltzEvolution *self) {
    const double target = fmin(self->targets.in[BOLTZ_IN_STRESS], self->targets.in[BOLTZ_IN_HEAT_FLUX]);
    return may_settle(self) && self->history.distance <= settled_distance(self) &&
           self->history.moment_distance <= fmax(SETTLED_SHARE * target, MOMENT_ROUNDING);
}

typedef struct {
    double end;
    BoltzAttempt attempt;
    BoltzSizes error;
} Step;

static BoltzStatus attempt_step(BoltzEvolution *self, double end, Step *step, BoltzError *error) {
    step->end = end;
    BOLTZ_TRY(boltz_stepper_attempt(&self->stepper, end - self->history.time, &step->attempt, error));
    step->error = sizes_of(self, self->stepper.work, step->attempt.error);
    return BOLTZ_OK;
}

static BoltzStatus accept(BoltzEvolution *self, const Step *step, BoltzError *error) {
    BoltzHistory *history = &self->history;
    const double length = step->end - history->time;
    BOLTZ_TRY(boltz_march_accept(&self->march, step->end, error));
    history->steps++;
    inspect(self);
    boltz_history_add_step(history, self->scheme, length, step->error,
                           fmin(self->stepper.tableau->own_error * step->attempt.stiffness, 1),
                           self->schedule->step == 0);
    if (!has_settled(self))
        BOLTZ_TRY(boltz_evolution_review(self, error));
    history->fraction = boltz_progress(history->fraction,
                                       boltz_march_fraction(&self->march, history->initial_distance, history->distance,
                                                            may_settle(self) ? settled_distance(self) : INFINITY));
    return boltz_evolution_save(self, error);
}

static BoltzStatus refuse_step(BoltzEvolution *self, BoltzError *error) {
    const BoltzDiscretisation *working = &self->scheme->working;
    const double frequency = self->run->model.frequency;
    double initial, final = 0;
    BOLTZ_TRY(boltz_stepper_fastest_rate(&self->stepper, working->initial.coefficients, &initial, error));
    if (working->equation.equilibrium)
        BOLTZ_TRY(boltz_stepper_fastest_rate(&self->stepper, working->equation.equilibrium, &final, error));
    const double limit = self->stepper.tableau->stability / fmax(initial, final) / frequency;
    const double stable = fmin(SUGGESTED_STABILITY * limit, self->schedule->step / 2);
    const double digit = pow(10, floor(log10(stable)) - 1); /* two digits, rounded down */
    return BOLTZ_FAIL(error, BOLTZ_UNSTABLE, "/time/step",
                      "the step is unstable: the solution diverges after time %.4g. A step of %.2g is stable; or leave "
                      "the step out to have it chosen",
                      self->history.time / frequency, digit * floor(stable / digit));
}

static BoltzStatus take_fixed_step(BoltzEvolution *self, BoltzError *error) {
    Step step;
    BOLTZ_TRY(attempt_step(self, boltz_march_fixed_end(&self->march, self->schedule->step * self->run->model.frequency),
                           &step, error));
    const double relative = step.error.in[BOLTZ_IN_FIELD];
    const bool growing = step.attempt.stiffness > self->stepper.tableau->stability;
    if (!(relative < 1) || (growing && relative > boltz_model_accuracy(&self->run->model)))
        return refuse_step(self, error);
    return accept(self, &step, error);
}

static BoltzStatus take_adaptive_step(BoltzEvolution *self, BoltzError *error) {
    BoltzHistory *history = &self->history;
    const double fastest_rate = self->scheme->working.setup.quadrature.fastest_rate;
    if (fastest_rate > 0)
        history->step = fmin(history->step, DAMPING_STEP / fastest_rate);
    Step step;
    BOLTZ_TRY(attempt_step(self, boltz_step_end(history->time, history->step, self->run->model.end), &step, error));
    BoltzSizes allowed;
    for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++)
        allowed.in[sense] = fmax(STEP_SHARE * self->targets.in[sense], MOMENT_ROUNDING);
    allowed.in[BOLTZ_IN_FIELD] =
        fmax(fmin(STEP_SHARE * self->scheme->accuracy, DISTURBANCE_SHARE * history->distance), ROUNDING);
    for (int sense = 0; sense < BOLTZ_SENSES; sense++)
        allowed.in[sense] = fmax(allowed.in[sense], self->scheme->working.setup.quadrature.rounding);
    const double excess = boltz_excess(step.error, allowed);
    history->step = boltz_next_step(self->stepper.tableau, step.end - history->time, excess, step.attempt.stiffness);
    const bool bounded = history->peak < DIVERGED_PEAK * self->run->scheme.peak;
    if (excess <= 1 && bounded)
        return accept(self, &step, error);
    history->rejected_steps++;
    if (bounded && history->step * self->scheme->frequency > SHORTEST_STEP)
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_UNSTABLE, "/solver",
                      "the solution diverges after time %.4g however small the step, because the modes and the scale "
                      "do not resolve it; leave them out, or use more modes",
                      history->time / self->run->model.frequency);
}

/* What is left of the disturbance goes on decaying at its present rate, which needs no more evaluations. */
static BoltzStatus coast(BoltzEvolution *self, BoltzError *error) {
    BOLTZ_TRY(boltz_march_coast(&self->march, self->scheme->working.equation.equilibrium, self->scheme->frequency / 10,
                                error));
    self->history.time_error = fmax(self->history.time_error, self->history.distance);
    self->history.step_moment_error = fmax(self->history.step_moment_error, self->history.moment_distance);
    return BOLTZ_OK;
}

static BoltzStatus start(BoltzEvolution *self, BoltzError *error) {
    BoltzScheme *scheme = &self->run->scheme;
    BoltzHistory *history = &self->history;
    bool resumed;
    BOLTZ_TRY(boltz_scheme_verify(scheme, error));
    BOLTZ_TRY(boltz_evolution_use(self, scheme, error));
    BOLTZ_TRY(boltz_evolution_resume(self, &resumed, error));
    if (resumed)
        return BOLTZ_OK;
    *history = (BoltzHistory){BOLTZ_HISTORY_VERSION,
                              .step = boltz_first_step(self->stepper.tableau, scheme->accuracy, scheme->frequency),
                              .accuracy = boltz_model_accuracy(scheme->model)};
    boltz_evolution_begin_stage(self, NULL);
    inspect(self);
    history->initial_distance = history->considered_distance = history->distance;
    return boltz_march_deliver_due(&self->march, error);
}

static BoltzStatus run_to_end(BoltzEvolution *self, BoltzError *error) {
    BOLTZ_TRY(start(self, error));
    while (boltz_march_goes_on(&self->march))
        if (has_settled(self))
            BOLTZ_TRY(coast(self, error));
        else
            BOLTZ_TRY(self->schedule->step > 0 ? take_fixed_step(self, error) : take_adaptive_step(self, error));
    BoltzRun *run = self->run;
    run->seen = boltz_history_errors(&self->history, self->scheme);
    run->report->steps = (long)self->history.steps;
    run->report->rejected_steps = (long)self->history.rejected_steps;
    run->report->stages += (int)self->history.later_stages;
    boltz_run_retire(run, self->scheme);
    return BOLTZ_OK;
}

BoltzStatus boltz_evolve(BoltzRun *run, BoltzError *error) {
    BoltzEvolution self = {run, .schedule = &run->model.problem->time};
    self.march =
        (BoltzMarch){&self.stepper,        &self.history.time, self.schedule->outputs, self.schedule->output_count,
                     run->model.frequency, &self.next_output,  deliver_next,           &self};
    const BoltzStatus status = run_to_end(&self, error);
    boltz_stage_destroy(self.stage);
    run->current = &run->scheme;
    return status;
}
