/* A checkpoint holds the state, and in a later stage the state that the stage began with. Choosing a scheme depends on
 * nothing else, so a resumed run has the same one, and gives the same bits. If another version chose otherwise, a new
 * stage begins from the state. */
#include "core/tasks/evolution.h"

#include <math.h>
#include <string.h>

/* Another machine may have measured the data's units and axes with other rounding. */
static const double ROUNDING = 1e-11;

BoltzStatus boltz_evolution_save(BoltzEvolution *self, BoltzError *error) {
    const BoltzRun *run = self->run;
    const BoltzModel *model = self->scheme->model;
    const BoltzEquation *equation = &self->scheme->working.equation;
    BoltzHistory *history = &self->history;
    history->evaluations = (double)(run->report->evaluations + equation->evaluations);
    history->evaluation_seconds = run->report->evaluation_seconds + equation->evaluation_seconds;
    double numbers[BOLTZ_HISTORY_COUNT];
    memcpy(numbers, history, sizeof numbers);
    BoltzCheckpoint checkpoint = {history->time / model->frequency,
                                  self->next_output,
                                  1,
                                  {boltz_model_state(model, &self->nodal.space, self->stepper.state)},
                                  numbers,
                                  BOLTZ_HISTORY_COUNT};
    if (model->origin)
        checkpoint.states[checkpoint.state_count++] =
            boltz_model_state(model, &model->origin->space, model->origin->coefficients);
    if (run->observer->stepped && !run->observer->stepped(run->observer->context, &checkpoint, history->fraction))
        return BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    return BOLTZ_OK;
}

/* The first release kept one cube for a whole run, with ripples that only that cube keeps in balance. */
BoltzProblem boltz_problem_to_resume(const BoltzProblem *problem, const BoltzCheckpoint *resume) {
    BoltzProblem posed = *problem;
    if (!resume || resume->history_count != BOLTZ_SHORTEST_HISTORY || problem->solver.modes)
        return posed;
    const BoltzAxis *axis = resume->states->space.axes;
    posed.solver.modes = axis->modes;
    posed.solver.accuracy = problem->solver.accuracy > 0 ? problem->solver.accuracy : BOLTZ_DEFAULT_ACCURACY;
    if (problem->solver.half_width == 0)
        *(axis->basis == BOLTZ_PERIODIC ? &posed.solver.half_width : &posed.solver.scale) =
            axis->scale * resume->states->speed;
    return posed;
}

static bool is_in_axes_of(const BoltzModel *model, const BoltzState *state) {
    const BoltzState *units = &model->units;
    bool same = state->space.dimension == model->dimension && state->rotation.turned == units->rotation.turned &&
                fabs(state->speed / units->speed - 1) < ROUNDING;
    for (int i = 0; same && i < model->dimension; i++) {
        same = state->space.axes[i].radial == units->space.axes[i].radial &&
               fabs(state->centre[i] - units->centre[i]) <= ROUNDING * (units->speed + fabs(units->centre[i]));
        for (int j = 0; units->rotation.turned && j < 3; j++)
            same = same && fabs(state->rotation.axes[i][j] - units->rotation.axes[i][j]) < ROUNDING;
    }
    return same;
}

/* The model whose axes the checkpoint is in, or NULL if it is not of this problem. */
static const BoltzModel *read_checkpoint(const BoltzEvolution *self, BoltzHistory *history) {
    const BoltzCheckpoint *resume = self->run->resume;
    const BoltzModel *users = &self->run->model, *first = self->run->scheme.model;
    if (!resume || resume->history_count < BOLTZ_SHORTEST_HISTORY || resume->history_count > BOLTZ_HISTORY_COUNT ||
        resume->state_count > 2 || resume->next_output < 0 || resume->next_output > self->schedule->output_count)
        return NULL;
    *history = (BoltzHistory){.accuracy = boltz_model_accuracy(users), .considered_distance = INFINITY};
    memcpy(history, resume->history, resume->history_count * sizeof(double));
    const BoltzModel *base = is_in_axes_of(first, resume->states) ? first : users;
    const bool fits = history->version == BOLTZ_HISTORY_VERSION && history->accuracy == boltz_model_accuracy(users) &&
                      is_in_axes_of(base, resume->states) &&
                      is_in_axes_of(base, &resume->states[resume->state_count - 1]);
    return fits ? base : NULL;
}

static BoltzStatus start_stage(BoltzEvolution *self, const BoltzModel *base, const BoltzState *state, bool is_new,
                               BoltzError *error) {
    const BoltzHistory *history = &self->history;
    const BoltzStageStart start = {base,
                                   {state->space, (double *)state->coefficients},
                                   is_new ? history->time : history->stage_time,
                                   .outgrown = !is_new && history->outgrown != 0};
    BoltzStage *stage;
    const BoltzStatus status = boltz_stage_create(self, &start, &stage, error);
    if (status == BOLTZ_OK)
        return boltz_evolution_adopt(self, stage, is_new, error);
    boltz_stage_destroy(stage);
    return status;
}

BoltzStatus boltz_evolution_resume(BoltzEvolution *self, bool *resumed, BoltzError *error) {
    BoltzRun *run = self->run;
    const BoltzModel *base = read_checkpoint(self, &self->history);
    *resumed = base != NULL;
    if (!base)
        return BOLTZ_OK;
    const BoltzState *state = run->resume->states;
    self->next_output = run->resume->next_output;
    if (run->resume->state_count == 2)
        BOLTZ_TRY(start_stage(self, base, state + 1, false, error));
    if (is_in_axes_of(self->scheme->model, state) && boltz_spaces_equal(&state->space, &self->nodal.space)) {
        memcpy(self->stepper.state, state->coefficients, self->stepper.system.size * sizeof(double));
        BOLTZ_TRY(self->stepper.system.rate(self, self->stepper.state, self->stepper.rates[0], error));
        /* The first release kept the defect of the field, but not those of the moments. */
        BoltzSizes missing = self->scheme->initial_defect.whole;
        missing.in[BOLTZ_IN_FIELD] = 0;
        if (run->resume->history_count == BOLTZ_SHORTEST_HISTORY)
            boltz_history_review(&self->history, self->scheme, missing);
    } else {
        BOLTZ_TRY(start_stage(self, base, state, true, error));
    }
    /* What was done again to get here is not counted twice. */
    const BoltzEquation *equation = &self->scheme->working.equation;
    run->report->evaluations = (long)self->history.evaluations - equation->evaluations;
    run->report->evaluation_seconds = self->history.evaluation_seconds - equation->evaluation_seconds;
    return BOLTZ_OK;
}
