/* A checkpoint holds every species, and in a later stage every species as that stage found it. Choosing a scheme
 * depends on nothing else, so a resumed run has the same one, and gives the same bits. If another version or machine
 * chose otherwise, a new stage begins from the state. */
#include "core/tasks/mixture/run.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

/* Another machine may have measured the units and the axes with other rounding. */
static const double ROUNDING = 1e-11;

static size_t history_count(const BoltzMixtureRun *run) {
    return (offsetof(BoltzMixtureHistory, species) + run->mixture.count * sizeof(BoltzSpeciesHistory)) / sizeof(double);
}

BoltzStatus boltz_mixture_save(BoltzMixtureRun *run, BoltzError *error) {
    const BoltzMixtureScheme *scheme = run->scheme;
    BoltzMixtureHistory *history = &run->history;
    const int count = run->mixture.count;
    history->evaluations = (double)(run->report->evaluations + scheme->working.evaluations);
    history->evaluation_seconds = run->report->evaluation_seconds + scheme->working.evaluation_seconds;
    for (int a = 0; run->mixture.driven && a < count; a++)
        history->species[a].pose = boltz_mixture_poses(&scheme->working, run->stepper.state)[a];
    double numbers[sizeof *history / sizeof(double)];
    memcpy(numbers, history, sizeof numbers);
    BoltzCheckpoint checkpoint = {history->time, run->next_output, (1 + scheme->frames.later) * count,
                                  .history = numbers, history_count(run)};
    for (int a = 0; a < count; a++) {
        checkpoint.states[a] = boltz_mixture_state(&scheme->working, a, run->stepper.state);
        checkpoint.states[count + a] = scheme->frames.species[a].start;
    }
    if (run->observer->stepped && !run->observer->stepped(run->observer->context, &checkpoint, history->fraction))
        return BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    return BOLTZ_OK;
}

/* In any frame. */
static bool is_species_of(const BoltzModel *model, const BoltzState *state) {
    const BoltzState *units = &model->units;
    bool same = state->space.dimension == model->dimension && state->rotation.turned == units->rotation.turned &&
                fabs(state->amplitude * pow(state->speed, model->dimension) / model->data->density - 1) < ROUNDING;
    for (int i = 0; same && i < model->dimension; i++) {
        same = state->space.axes[i].radial == units->space.axes[i].radial;
        for (int j = 0; units->rotation.turned && j < 3; j++)
            same = same && fabs(state->rotation.axes[i][j] - units->rotation.axes[i][j]) < ROUNDING;
    }
    return same;
}

static bool is_of_this_problem(const BoltzMixtureRun *run, const BoltzCheckpoint *resume) {
    const int count = run->mixture.count;
    if (!resume || resume->history_count != history_count(run) || resume->history[0] != run->history.version ||
        resume->history[1] != run->history.accuracy ||
        (resume->state_count != count && resume->state_count != 2 * count) || resume->next_output < 0 ||
        resume->next_output > run->mixture.problem->time.output_count)
        return false;
    bool same = true;
    for (int i = 0; i < resume->state_count; i++)
        same = same && is_species_of(run->mixture.first[i % count], &resume->states[i]);
    return same;
}

static bool holds(const BoltzMixtureRun *run, const BoltzState *states) {
    bool same = true;
    for (int a = 0; a < run->mixture.count; a++) {
        const BoltzState own = boltz_mixture_state(&run->scheme->working, a, run->stepper.state);
        same = same && boltz_spaces_equal(&own.space, &states[a].space) &&
               fabs(states[a].speed / own.speed - 1) < ROUNDING;
        for (int i = 0; i < 3; i++)
            same = same && fabs(states[a].centre[i] - own.centre[i]) <= ROUNDING * (own.speed + fabs(own.centre[i]));
    }
    return same;
}

static BoltzStatus start_stage(BoltzMixtureRun *run, const BoltzState *states, double time, BoltzError *error) {
    BoltzMixtureStart start = {states, .time = time};
    for (int a = 0; a < run->mixture.count; a++)
        start.species[a] = run->history.species[a].handover;
    BoltzMixtureScheme *scheme;
    BoltzStatus status = boltz_mixture_scheme_choose(&run->mixture, &start, &run->choosing, &scheme, error);
    if (status == BOLTZ_OK)
        status = boltz_mixture_verify(scheme, error);
    if (status == BOLTZ_OK)
        return boltz_mixture_adopt(run, scheme, error);
    boltz_mixture_scheme_destroy(scheme);
    return status;
}

BoltzStatus boltz_mixture_resume(BoltzMixtureRun *run, bool *resumed, BoltzError *error) {
    const BoltzCheckpoint *resume = run->resume;
    BoltzMixtureHistory *history = &run->history;
    const int count = run->mixture.count;
    *resumed = is_of_this_problem(run, resume);
    if (!*resumed)
        return BOLTZ_OK;
    memcpy(history, resume->history, resume->history_count * sizeof(double));
    run->next_output = resume->next_output;
    if (resume->state_count > count)
        BOLTZ_TRY(start_stage(run, resume->states + count, history->stage_time, error));
    for (int a = 0; run->mixture.driven && a < count; a++)
        boltz_mixture_poses(&run->scheme->working, run->stepper.state)[a] = history->species[a].pose;
    if (holds(run, resume->states)) {
        BoltzMixtureEquation *equation = &run->scheme->working;
        for (int a = 0; a < count; a++)
            memcpy(run->stepper.state + equation->species[a].offset, resume->states[a].coefficients,
                   equation->species[a].size * sizeof(double));
        BOLTZ_TRY(boltz_mixture_rate(equation, run->stepper.state, run->stepper.rates[0], error));
        run->motion = equation->motion;
        boltz_frames_retime(&run->scheme->frames, boltz_mixture_poses(equation, run->stepper.state));
    } else {
        BOLTZ_TRY(start_stage(run, resume->states, history->time, error));
        boltz_mixture_begin_stage(run);
    }
    /* What was done again to get here is not counted twice. */
    run->report->evaluations = (long)history->evaluations - run->scheme->working.evaluations;
    run->report->evaluation_seconds = history->evaluation_seconds - run->scheme->working.evaluation_seconds;
    return BOLTZ_OK;
}
