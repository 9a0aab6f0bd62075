/* Steps from the initial data to the last output, measuring the error on the way. */
#include "core/accuracy/defect.h"
#include "core/tasks/history.h"
#include "core/tasks/task.h"
#include "core/time/runge_kutta.h"
#include "core/time/step_size.h"

#include <math.h>
#include <string.h>

/* Shares of the accuracy: the error of one step, and the distance from equilibrium at which stepping ends. */
static const double STEP_SHARE = 0.12, SETTLED_SHARE = 0.05;
/* A small disturbance is the subject of its job, so it is followed to this fraction of its own size. */
static const double DISTURBANCE_SHARE = 3e-4, ROUNDING = 2e-15;
/* The defect is measured again after this many collision times, or at the end if that is halfway to the next. */
static const double DEFECT_TIMES[] = {0.6, 2, 5};
/* In lifetimes of a typical error: that of the slowest modes, and twice that as a bound on any. */
static const double SLOW_LIFETIMES = 3, LONGEST_LIFETIMES = 6;
/* A run has diverged if its peak grows this many times, or if it needs steps this short, in collision times. */
static const double DIVERGED_PEAK = 100, SHORTEST_STEP = 1e-7;
/* Power iteration approaches the fastest rate from below, so a suggested step keeps well inside the limit. */
static const double SUGGESTED_STABILITY = 0.6;

typedef struct {
    BoltzRun *run;
    BoltzScheme *scheme;
    BoltzEquation *equation;
    const BoltzModel *model;
    const BoltzSchedule *schedule;
    BoltzHistory history;
    BoltzStepper stepper;
    BoltzNodal nodal; /* for the size of a state */
    int next_output;
} Evolution;

static BoltzStatus rate_of(void *context, const double *state, double *rate, BoltzError *error) {
    return boltz_equation_rate(((Evolution *)context)->equation, state, rate, error);
}

static double norm_of(void *context, const double *state) {
    return boltz_nodal_evaluate(&((Evolution *)context)->nodal, state);
}

static bool outputs_remain(const Evolution *self) {
    return self->next_output < self->schedule->output_count;
}

static double next_output_time(const Evolution *self) {
    return self->model->frequency * self->schedule->outputs[self->next_output];
}

static BoltzStatus deliver_next(Evolution *self, const double *f, BoltzError *error) {
    const int index = self->next_output++;
    return boltz_deliver(self->run, index, self->schedule->outputs[index], f, false, error);
}

/* Without an equilibrium, the rate alone shows how much is left to happen. It also does for the pair quadrature, which
 * cannot see the one mode per axis that vanishes at all its nodes, so that a trace of that never decays. */
static double distance_to_go(Evolution *self) {
    const BoltzStepper *stepper = &self->stepper;
    const double *equilibrium = self->equation->equilibrium;
    const double to_come = LONGEST_LIFETIMES * self->scheme->lifetime * norm_of(self, stepper->rates[0]);
    for (size_t k = 0; equilibrium && k < self->equation->size; k++)
        stepper->work[k] = stepper->state[k] - equilibrium[k];
    return equilibrium ? fmin(norm_of(self, stepper->work), to_come) : to_come;
}

static void inspect(Evolution *self) {
    const double *state = self->stepper.state;
    BoltzHistory *history = &self->history;
    history->peak = norm_of(self, state);
    history->lowest = fmin(history->lowest, boltz_nodal_lowest(&self->nodal) / history->peak);
    history->edge = fmax(history->edge, boltz_periodic_edge(&self->nodal.space, state));
    history->distance = distance_to_go(self) / history->peak;
    if (!self->model->conserving)
        history->drift = fmax(history->drift, boltz_equation_drift(self->equation, state));
}

static double settled_distance(const Evolution *self) {
    const double own_share = DISTURBANCE_SHARE * self->history.initial_distance;
    return fmax(fmin(SETTLED_SHARE * self->scheme->accuracy, own_share), 10 * ROUNDING);
}

static bool may_settle(const Evolution *self) {
    return self->equation->imbalance && self->schedule->step == 0;
}

static BoltzStatus measure_defect(Evolution *self, BoltzError *error) {
    BoltzHistory *history = &self->history;
    const int measured = (int)history->defects_measured, count = sizeof DEFECT_TIMES / sizeof *DEFECT_TIMES;
    const double share = outputs_remain(self) ? 1 : 0.5;
    if (measured == count || history->time * self->scheme->frequency < share * DEFECT_TIMES[measured])
        return BOLTZ_OK;
    double defect;
    BOLTZ_TRY(boltz_scheme_defect(self->scheme, self->stepper.state, self->stepper.rates[0], &defect, error));
    history->defect = fmax(history->defect, defect / (history->peak * self->scheme->frequency));
    history->defects_measured++;
    return BOLTZ_OK;
}

static BoltzStatus offer_checkpoint(Evolution *self, BoltzError *error) {
    const BoltzObserver *observer = self->run->observer;
    BoltzHistory *history = &self->history;
    double fraction = history->time / self->model->end;
    if (may_settle(self) && history->initial_distance > settled_distance(self))
        fraction = fmax(fraction, log(history->initial_distance / history->distance) /
                                      log(history->initial_distance / settled_distance(self)));
    history->fraction = fmin(fmax(history->fraction, fraction), 1);
    history->evaluations = (double)(self->run->report->evaluations + self->equation->evaluations);
    history->evaluation_seconds = self->run->report->evaluation_seconds + self->equation->evaluation_seconds;
    double numbers[BOLTZ_HISTORY_COUNT];
    memcpy(numbers, history, sizeof numbers);
    const BoltzCheckpoint checkpoint = {history->time / self->model->frequency,
                                        self->next_output,
                                        1,
                                        {boltz_model_state(self->model, &self->nodal.space, self->stepper.state)},
                                        numbers,
                                        BOLTZ_HISTORY_COUNT};
    if (observer->stepped && !observer->stepped(observer->context, &checkpoint, history->fraction))
        return BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    return BOLTZ_OK;
}

static void add_step_error(Evolution *self, double step, BoltzAttempt attempt) {
    BoltzHistory *history = &self->history;
    /* The step's own error stays, and fades with the slowest modes. Outputs within a step have the embedded one too. */
    const double embedded = attempt.error / history->peak;
    const double own = embedded * fmin(self->stepper.tableau->own_error * attempt.stiffness, 1);
    history->carried_error = history->carried_error * exp(-step / (SLOW_LIFETIMES * self->scheme->lifetime)) + own;
    history->time_error = fmax(history->time_error, history->carried_error + (self->schedule->step > 0 ? 0 : embedded));
}

static BoltzStatus accept(Evolution *self, double end, BoltzAttempt attempt, BoltzError *error) {
    BoltzHistory *history = &self->history;
    const double step = end - history->time;
    while (outputs_remain(self) && next_output_time(self) < end) {
        boltz_stepper_interpolate(&self->stepper, step, (next_output_time(self) - history->time) / step);
        BOLTZ_TRY(deliver_next(self, self->stepper.work, error));
    }
    boltz_stepper_accept(&self->stepper);
    while (outputs_remain(self) && next_output_time(self) == end)
        BOLTZ_TRY(deliver_next(self, self->stepper.state, error));
    history->time = end;
    history->steps++;
    inspect(self);
    add_step_error(self, step, attempt);
    BOLTZ_TRY(measure_defect(self, error));
    return offer_checkpoint(self, error);
}

static BoltzStatus refuse_step(Evolution *self, BoltzError *error) {
    double initial, final = 0;
    BOLTZ_TRY(boltz_stepper_fastest_rate(&self->stepper, self->scheme->working.initial.coefficients, &initial, error));
    if (self->equation->equilibrium)
        BOLTZ_TRY(boltz_stepper_fastest_rate(&self->stepper, self->equation->equilibrium, &final, error));
    const double limit = self->stepper.tableau->stability / fmax(initial, final) / self->model->frequency;
    const double stable = fmin(SUGGESTED_STABILITY * limit, self->schedule->step / 2);
    const double digit = pow(10, floor(log10(stable)) - 1); /* two digits, rounded down */
    return BOLTZ_FAIL(error, BOLTZ_UNSTABLE, "/time/step",
                      "the step is unstable: the solution diverges after time %.4g. A step of %.2g is stable; or leave "
                      "the step out to have it chosen",
                      self->history.time / self->model->frequency, digit * floor(stable / digit));
}

static BoltzStatus take_fixed_step(Evolution *self, BoltzError *error) {
    const double full = self->schedule->step * self->model->frequency, time = self->history.time;
    const double end = next_output_time(self) - time <= full * (1 + 1e-6) ? next_output_time(self) : time + full;
    BoltzAttempt attempt;
    BOLTZ_TRY(boltz_stepper_attempt(&self->stepper, end - time, &attempt, error));
    const double relative = attempt.error / self->history.peak;
    const bool growing = attempt.stiffness > self->stepper.tableau->stability;
    if (!(relative < 1) || (growing && relative > boltz_model_accuracy(self->model)))
        return refuse_step(self, error);
    return accept(self, end, attempt, error);
}

static BoltzStatus take_adaptive_step(Evolution *self, BoltzError *error) {
    BoltzHistory *history = &self->history;
    const double end = boltz_step_end(history->time, history->step, self->model->end), step = end - history->time;
    BoltzAttempt attempt;
    BOLTZ_TRY(boltz_stepper_attempt(&self->stepper, step, &attempt, error));
    const double allowed =
        fmax(fmin(STEP_SHARE * self->scheme->accuracy, DISTURBANCE_SHARE * history->distance), ROUNDING);
    const double excess = attempt.error / (allowed * history->peak);
    history->step = boltz_next_step(step, excess, attempt.stiffness);
    const bool bounded = history->peak < DIVERGED_PEAK * self->scheme->peak;
    if (excess <= 1 && bounded)
        return accept(self, end, attempt, error);
    history->rejected_steps++;
    if (bounded && history->step * self->scheme->frequency > SHORTEST_STEP)
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_UNSTABLE, "/solver",
                      "the solution diverges after time %.4g however small the step, because the modes and the scale "
                      "do not resolve it; leave them out, or use more modes",
                      history->time / self->model->frequency);
}

/* What is left of the disturbance goes on decaying at its present rate, which needs no more evaluations. */
static BoltzStatus coast(Evolution *self, BoltzError *error) {
    const BoltzStepper *stepper = &self->stepper;
    const double *equilibrium = self->equation->equilibrium;
    double along = 0, size = 0;
    for (size_t k = 0; k < self->equation->size; k++) {
        along -= (stepper->state[k] - equilibrium[k]) * stepper->rates[0][k];
        size += (stepper->state[k] - equilibrium[k]) * (stepper->state[k] - equilibrium[k]);
    }
    const double decay = fmax(size > 0 ? along / size : 0, self->scheme->frequency / 10);
    while (outputs_remain(self)) {
        const double left = exp(-decay * (next_output_time(self) - self->history.time));
        for (size_t k = 0; k < self->equation->size; k++)
            stepper->work[k] = equilibrium[k] + left * (stepper->state[k] - equilibrium[k]);
        BOLTZ_TRY(deliver_next(self, stepper->work, error));
    }
    self->history.time_error = fmax(self->history.time_error, self->history.distance);
    return BOLTZ_OK;
}

static bool can_resume(const Evolution *self, const BoltzCheckpoint *resume) {
    return resume && resume->history_count == BOLTZ_HISTORY_COUNT && resume->history[0] == BOLTZ_HISTORY_VERSION &&
           resume->state_count == 1 && boltz_spaces_equal(&resume->states->space, &self->scheme->working.setup.space) &&
           resume->next_output >= 0 && resume->next_output <= self->schedule->output_count;
}

static BoltzStatus resume_from(Evolution *self, const BoltzCheckpoint *resume, BoltzError *error) {
    BoltzReport *report = self->run->report;
    memcpy(self->stepper.state, resume->states->coefficients, self->equation->size * sizeof(double));
    BOLTZ_TRY(rate_of(self, self->stepper.state, self->stepper.rates[0], error));
    memcpy(&self->history, resume->history, sizeof self->history);
    self->next_output = resume->next_output;
    /* What was done again to get here is not counted twice. */
    report->evaluations = (long)self->history.evaluations - self->equation->evaluations;
    report->evaluation_seconds = self->history.evaluation_seconds - self->equation->evaluation_seconds;
    return BOLTZ_OK;
}

static BoltzStatus start_afresh(Evolution *self, BoltzError *error) {
    const BoltzScheme *scheme = self->scheme;
    const double *imbalance = self->equation->imbalance;
    for (size_t k = 0; k < self->equation->size; k++) {
        self->stepper.state[k] = scheme->working.initial.coefficients[k];
        self->stepper.rates[0][k] = scheme->initial_rate[k] - (imbalance ? imbalance[k] : 0);
    }
    self->history = (BoltzHistory){BOLTZ_HISTORY_VERSION, .step = boltz_first_step(scheme->accuracy, scheme->frequency),
                                   .defect = scheme->initial_defect};
    inspect(self);
    self->history.initial_distance = self->history.distance;
    while (outputs_remain(self) && next_output_time(self) == 0)
        BOLTZ_TRY(deliver_next(self, self->stepper.state, error));
    return BOLTZ_OK;
}

static BoltzStatus start(Evolution *self, BoltzError *error) {
    BoltzScheme *scheme = self->scheme;
    const bool resuming = can_resume(self, self->run->resume);
    if (!resuming)
        BOLTZ_TRY(boltz_scheme_verify(scheme, error));
    if (self->model->conserving)
        BOLTZ_TRY(boltz_equation_balance(self->equation, error));
    const BoltzSystem system = {self->equation->size, rate_of, norm_of, self};
    const BoltzTableau *tableau = self->schedule->step > 0 ? &boltz_classical_rk4 : &boltz_dormand_prince;
    BOLTZ_TRY(boltz_stepper_create(&system, tableau, &scheme->arena, &self->stepper, error));
    BOLTZ_TRY(boltz_nodal_create(&scheme->working.setup.space, BOLTZ_NODES_FOR_EXTREMES, &scheme->arena, &self->nodal,
                                 error));
    return resuming ? resume_from(self, self->run->resume, error) : start_afresh(self, error);
}

BoltzStatus boltz_evolve(BoltzRun *run, BoltzError *error) {
    Evolution self = {run, &run->scheme, &run->scheme.working.equation, &run->model,
                      .schedule = &run->model.problem->time};
    const BoltzHistory *history = &self.history;
    BOLTZ_TRY(start(&self, error));
    while (outputs_remain(&self))
        if (may_settle(&self) && history->distance <= settled_distance(&self))
            BOLTZ_TRY(coast(&self, error));
        else
            BOLTZ_TRY(self.schedule->step > 0 ? take_fixed_step(&self, error) : take_adaptive_step(&self, error));
    run->seen = (BoltzRunErrors){history->time_error, history->defect, history->drift, history->lowest, history->edge};
    run->report->steps = (long)history->steps;
    run->report->rejected_steps = (long)history->rejected_steps;
    return BOLTZ_OK;
}
