#include "core/solver/evolve.h"

#include "core/solver/runge_kutta.h"

#include <math.h>
#include <string.h>

enum { HISTORY_VERSION = 1, HISTORY_COUNT = sizeof(BoltzHistory) / sizeof(double) };

/* RK4 damps a decaying mode only while the step times its rate is below this. */
static const double RK4_STABILITY = 2.785;
/* Shares of the accuracy: the error of one step, and the distance from equilibrium at which stepping ends. */
static const double STEP_SHARE = 0.12, SETTLED_SHARE = 0.05;
/* A small disturbance is the subject of its job, so it is followed to this fraction of its own size. */
static const double DISTURBANCE_SHARE = 3e-4, ROUNDING = 2e-15;
/* The defect is measured again after this many collision times, or at the end if that is halfway to the next. */
static const double DEFECT_TIMES[] = {0.6, 2, 5};

typedef struct {
    BoltzScheme *scheme;
    const BoltzModel *model;
    const BoltzSchedule *schedule;
    const BoltzObserver *observer;
    BoltzHistory *history;
    BoltzStepper stepper;
    int next_output;
    double earlier_evaluations, earlier_seconds; /* before the checkpoint */
} Run;

BoltzStatus boltz_deliver(const BoltzObserver *observer, int index, double time, const BoltzState *state,
                          bool is_distribution, BoltzError *error) {
    if (!observer->output)
        return BOLTZ_OK;
    BoltzOutput output = {index, time, .state = *state};
    BOLTZ_TRY(boltz_state_moments(state, is_distribution, &output.moments, error));
    return observer->output(observer->context, &output) ? BOLTZ_OK : BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
}

static bool outputs_remain(const Run *run) {
    return run->next_output < run->schedule->output_count;
}

static double next_output_time(const Run *run) {
    return run->model->frequency * run->schedule->outputs[run->next_output];
}

static BoltzStatus deliver_next(Run *run, const double *f, BoltzError *error) {
    const BoltzState state = boltz_model_state(run->model, &run->scheme->working.setup.space, f);
    const int index = run->next_output++;
    return boltz_deliver(run->observer, index, run->schedule->outputs[index], &state, true, error);
}

static void inspect(const Run *run) {
    const BoltzStepper *stepper = &run->stepper;
    BoltzHistory *history = run->history;
    const BoltzExtremes extremes = boltz_gauge_read(&stepper->gauge, stepper->state);
    history->peak = extremes.largest;
    history->lowest = fmin(history->lowest, extremes.lowest / extremes.largest);
    history->edge = fmax(history->edge, boltz_periodic_edge(&run->scheme->working.setup.space, stepper->state));
    for (size_t k = 0; k < stepper->size; k++)
        stepper->work[k] = stepper->state[k] - run->scheme->equilibrium[k];
    /* The pair quadrature cannot see the one mode per axis that vanishes at all its nodes, so a trace of that never
     * decays. The rate shows how much is really left to happen. */
    const double to_come = 6 * run->scheme->lifetime * boltz_gauge_read(&stepper->gauge, stepper->rates[0]).largest;
    history->distance = fmin(boltz_gauge_read(&stepper->gauge, stepper->work).largest, to_come) / history->peak;
    if (!run->model->conserving)
        history->drift = fmax(history->drift, boltz_conservation_drift(run->scheme->conservation, stepper->state));
}

static double settled_distance(const Run *run) {
    const double own_share = DISTURBANCE_SHARE * run->history->initial_distance;
    return fmax(fmin(SETTLED_SHARE * run->scheme->accuracy, own_share), 10 * ROUNDING);
}

static bool may_settle(const Run *run) {
    return run->model->conserving && run->schedule->step == 0;
}

static BoltzStatus measure_defect(const Run *run, BoltzError *error) {
    BoltzHistory *history = run->history;
    const int measured = (int)history->defects_measured, count = sizeof DEFECT_TIMES / sizeof *DEFECT_TIMES;
    const double share = outputs_remain(run) ? 1 : 0.5;
    if (measured == count || history->time * run->scheme->frequency < share * DEFECT_TIMES[measured])
        return BOLTZ_OK;
    double defect;
    BOLTZ_TRY(boltz_scheme_defect(run->scheme, run->stepper.state, run->stepper.rates[0], &defect, error));
    history->defect = fmax(history->defect, defect / (history->peak * run->scheme->frequency));
    history->defects_measured++;
    return BOLTZ_OK;
}

static BoltzStatus offer_checkpoint(const Run *run, BoltzError *error) {
    BoltzHistory *history = run->history;
    double fraction = history->time / run->model->end;
    if (may_settle(run) && history->initial_distance > settled_distance(run))
        fraction = fmax(fraction, log(history->initial_distance / history->distance) /
                                      log(history->initial_distance / settled_distance(run)));
    history->fraction = fmin(fmax(history->fraction, fraction), 1);
    history->evaluations = run->earlier_evaluations + run->scheme->evaluations;
    history->evaluation_seconds = run->earlier_seconds + run->scheme->evaluation_seconds;
    double numbers[HISTORY_COUNT];
    memcpy(numbers, history, sizeof numbers);
    const BoltzCheckpoint checkpoint = {
        history->time / run->model->frequency, run->next_output,
        boltz_model_state(run->model, &run->scheme->working.setup.space, run->stepper.state), numbers, HISTORY_COUNT};
    if (run->observer->stepped && !run->observer->stepped(run->observer->context, &checkpoint, history->fraction))
        return BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    return BOLTZ_OK;
}

static void add_step_error(const Run *run, double step, BoltzAttempt attempt) {
    BoltzHistory *history = run->history;
    const bool fixed = run->schedule->step > 0;
    /* The estimate is for the embedded method, and for outputs within a step. On a decaying mode the step itself errs
     * by that times its stiffness, times 0.6 for RK4 and 0.34 for Dormand-Prince. */
    const double embedded = attempt.error / history->peak;
    const double own = embedded * fmin((fixed ? 0.6 : 0.34) * attempt.stiffness, 1);
    /* Old errors fade with the slowest modes, which last about three times as long as most. */
    history->carried_error = history->carried_error * exp(-step / (3 * run->scheme->lifetime)) + own;
    history->time_error = fmax(history->time_error, history->carried_error + (fixed ? 0 : embedded));
}

static BoltzStatus accept(Run *run, double end, BoltzAttempt attempt, BoltzError *error) {
    BoltzHistory *history = run->history;
    const double step = end - history->time;
    while (outputs_remain(run) && next_output_time(run) < end) {
        boltz_stepper_interpolate(&run->stepper, step, (next_output_time(run) - history->time) / step);
        BOLTZ_TRY(deliver_next(run, run->stepper.work, error));
    }
    boltz_stepper_accept(&run->stepper);
    while (outputs_remain(run) && next_output_time(run) == end)
        BOLTZ_TRY(deliver_next(run, run->stepper.state, error));
    history->time = end;
    history->steps++;
    inspect(run);
    add_step_error(run, step, attempt);
    BOLTZ_TRY(measure_defect(run, error));
    return offer_checkpoint(run, error);
}

static BoltzStatus refuse_step(Run *run, BoltzError *error) {
    double initial, final;
    BOLTZ_TRY(boltz_stepper_fastest_rate(&run->stepper, run->scheme->working.initial.coefficients, &initial, error));
    BOLTZ_TRY(boltz_stepper_fastest_rate(&run->stepper, run->scheme->equilibrium, &final, error));
    /* Power iteration approaches the rate from below, hence the margin. Two digits, rounded down. */
    const double stable =
        fmin(0.6 * RK4_STABILITY / fmax(initial, final) / run->model->frequency, run->schedule->step / 2);
    const double digit = pow(10, floor(log10(stable)) - 1);
    return BOLTZ_FAIL(error, BOLTZ_UNSTABLE, "/time/step",
                      "the step is unstable: the solution diverges after time %.4g. A step of %.2g is stable; or leave "
                      "the step out to have it chosen",
                      run->history->time / run->model->frequency, digit * floor(stable / digit));
}

static BoltzStatus take_fixed_step(Run *run, BoltzError *error) {
    const double full = run->schedule->step * run->model->frequency, time = run->history->time;
    const double end = next_output_time(run) - time <= full * (1 + 1e-6) ? next_output_time(run) : time + full;
    BoltzAttempt attempt;
    BOLTZ_TRY(boltz_stepper_attempt(&run->stepper, end - time, &attempt, error));
    const double relative = attempt.error / run->history->peak;
    if (!(relative < 1) || (attempt.stiffness > RK4_STABILITY && relative > boltz_model_accuracy(run->model)))
        return refuse_step(run, error);
    return accept(run, end, attempt, error);
}

static BoltzStatus take_adaptive_step(Run *run, BoltzError *error) {
    BoltzHistory *history = run->history;
    const double left = run->model->end - history->time;
    const double end = left <= 1.1 * history->step ? run->model->end : history->time + fmin(history->step, left / 2);
    const double step = end - history->time;
    BoltzAttempt attempt;
    BOLTZ_TRY(boltz_stepper_attempt(&run->stepper, step, &attempt, error));
    const double allowed =
        fmax(fmin(STEP_SHARE * run->scheme->accuracy, DISTURBANCE_SHARE * history->distance), ROUNDING);
    const double excess = attempt.error / (allowed * history->peak);
    history->step = step * (isnan(excess) ? 0.2 : fmin(fmax(0.87 * pow(excess, -0.2), 0.2), 4));
    /* Past its stability limit, near 3.3, the method would keep being rejected. */
    if (attempt.stiffness > 0 && excess <= 1)
        history->step = fmin(history->step, step * fmax(3.1 / attempt.stiffness, 0.8));
    if (excess <= 1 && history->peak < 100 * run->scheme->peak)
        return accept(run, end, attempt, error);
    history->rejected_steps++;
    if (excess > 1 ? history->step * run->scheme->frequency > 1e-7 : isnan(excess) && step > 1e-7)
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_UNSTABLE, "/solver",
                      "the solution diverges after time %.4g however small the step, because the modes and the scale "
                      "do not resolve it; leave them out, or use more modes",
                      history->time / run->model->frequency);
}

/* What is left of the disturbance goes on decaying at its present rate, which needs no more evaluations. */
static BoltzStatus coast(Run *run, BoltzError *error) {
    const BoltzStepper *stepper = &run->stepper;
    const double *equilibrium = run->scheme->equilibrium;
    double along = 0, size = 0;
    for (size_t k = 0; k < stepper->size; k++) {
        along -= (stepper->state[k] - equilibrium[k]) * stepper->rates[0][k];
        size += (stepper->state[k] - equilibrium[k]) * (stepper->state[k] - equilibrium[k]);
    }
    const double decay = fmax(size > 0 ? along / size : 0, run->scheme->frequency / 10);
    while (outputs_remain(run)) {
        const double left = exp(-decay * (next_output_time(run) - run->history->time));
        for (size_t k = 0; k < stepper->size; k++)
            stepper->work[k] = equilibrium[k] + left * (stepper->state[k] - equilibrium[k]);
        BOLTZ_TRY(deliver_next(run, stepper->work, error));
    }
    run->history->time_error = fmax(run->history->time_error, run->history->distance);
    return BOLTZ_OK;
}

static bool can_resume(const BoltzScheme *scheme, const BoltzCheckpoint *resume) {
    const BoltzSpace *space = &scheme->working.setup.space;
    return resume && resume->history_count == HISTORY_COUNT && resume->history[0] == HISTORY_VERSION &&
           resume->state.space.dimension == space->dimension && resume->state.space.basis == space->basis &&
           resume->state.space.modes == space->modes && fabs(resume->state.space.scale / space->scale - 1) < 1e-13 &&
           resume->next_output >= 0 && resume->next_output <= scheme->model->problem->time.output_count;
}

static BoltzStatus start(Run *run, const BoltzCheckpoint *resume, BoltzError *error) {
    BoltzScheme *scheme = run->scheme;
    BoltzHistory *history = run->history;
    const bool resuming = can_resume(scheme, resume);
    if (!resuming)
        BOLTZ_TRY(boltz_scheme_verify(scheme, error));
    if (run->model->conserving)
        BOLTZ_TRY(boltz_scheme_balance(scheme, error));
    BOLTZ_TRY(boltz_stepper_create(scheme, run->schedule->step > 0 ? &boltz_classical_rk4 : &boltz_dormand_prince,
                                   resuming ? resume->state.coefficients : scheme->working.initial.coefficients,
                                   &run->stepper, error));
    if (resuming) {
        memcpy(history, resume->history, sizeof *history);
        run->next_output = resume->next_output;
        run->earlier_evaluations = history->evaluations - scheme->evaluations;
        run->earlier_seconds = history->evaluation_seconds - scheme->evaluation_seconds;
        return BOLTZ_OK;
    }
    *history = (BoltzHistory){HISTORY_VERSION, .step = 2 * pow(scheme->accuracy, 0.2) / scheme->frequency,
                              .defect = scheme->initial_defect, .evaluations = scheme->evaluations,
                              .evaluation_seconds = scheme->evaluation_seconds};
    inspect(run);
    history->initial_distance = history->distance;
    while (outputs_remain(run) && next_output_time(run) == 0)
        BOLTZ_TRY(deliver_next(run, run->stepper.state, error));
    return BOLTZ_OK;
}

BoltzStatus boltz_evolve(BoltzScheme *scheme, const BoltzCheckpoint *resume, const BoltzObserver *observer,
                         BoltzHistory *history, BoltzError *error) {
    Run run = {scheme, scheme->model, &scheme->model->problem->time, observer, .history = history};
    BOLTZ_TRY(start(&run, resume, error));
    while (outputs_remain(&run))
        if (may_settle(&run) && history->distance <= settled_distance(&run))
            BOLTZ_TRY(coast(&run, error));
        else
            BOLTZ_TRY(run.schedule->step > 0 ? take_fixed_step(&run, error) : take_adaptive_step(&run, error));
    return BOLTZ_OK;
}
