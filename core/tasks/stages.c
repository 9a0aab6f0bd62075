#include "core/accuracy/choose.h"
#include "core/accuracy/cost.h"
#include "core/accuracy/defect.h"
#include "core/tasks/evolution.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The defect is measured again after this many collision times, and then each time the stage is so many times older.
 * While it is growing towards the accuracy, that is after every step. */
static const double FIRST_REVIEW = 0.6;
static const double REVIEW_RATIO = 3, ALARMING_SHARE = 0.4;
/* It is too where an evaluation takes less than this. */
static const double CHEAP_SECONDS = 5e-4;
/* The resolution is raised when the errors are about to take this share of the accuracy. */
static const double RAISING_SHARE = 0.8;
/* Growth is continued to the next step, but never as more than a doubling. */
static const double MOST_GROWTH = 2, NOTICEABLE_GROWTH = 1.1;
/* A lower resolution is considered each time the distance from equilibrium has fallen to this share. An evaluation then
 * costs about this share of what it did, as measured on beams and shocks. */
static const double RELAXED = 0.25;
static const double EXPECTED_COST = 0.55;
/* A stage that costs this many times more is resolving the ripples that it inherits, to no purpose. */
static const double DEAREST_RAISE = 10;
/* The modes are too few if what they cut off makes this share of the errors. */
static const double OUTGROWN_SHARE = 0.3;
enum { MOST_STAGES = 12 };

struct BoltzStage {
    BoltzArena arena;
    BoltzExpansion origin;
    BoltzModel model;
    BoltzScheme scheme;
};

static BoltzStatus rate_of(void *context, const double *state, double *rate, BoltzError *error) {
    return boltz_equation_rate(&((BoltzEvolution *)context)->scheme->working.equation, state, rate, error);
}

static double norm_of(void *context, const double *state) {
    return boltz_nodal_evaluate(&((BoltzEvolution *)context)->nodal, state);
}

BoltzStatus boltz_evolution_use(BoltzEvolution *self, BoltzScheme *scheme, BoltzError *error) {
    self->scheme = self->run->current = scheme;
    self->run->tables = (BoltzOutputTables){0};
    self->targets = boltz_model_targets(scheme->model, scheme->accuracy);
    if (!scheme->holds_moments)
        self->targets.in[BOLTZ_IN_STRESS] = self->targets.in[BOLTZ_IN_HEAT_FLUX] = INFINITY;
    const BoltzSystem system = {scheme->working.equation.size, rate_of, norm_of, .context = self};
    const BoltzTableau *tableau = self->schedule->step > 0 ? &boltz_classical_rk4 : &boltz_dormand_prince;
    BOLTZ_TRY(boltz_stepper_create(&system, tableau, &scheme->arena, &self->stepper, error));
    return boltz_nodal_create(&scheme->working.setup.space, BOLTZ_NODES_FOR_EXTREMES, &scheme->arena, &self->nodal,
                              error);
}

static double excess_of(const BoltzEvolution *self, const BoltzScheme *scheme, BoltzSizes defect) {
    return boltz_excess(boltz_errors_total(boltz_scheme_errors(scheme, defect)), self->targets);
}

void boltz_evolution_begin_stage(BoltzEvolution *self, const BoltzScheme *old) {
    const BoltzScheme *scheme = self->scheme;
    memcpy(self->stepper.state, scheme->working.initial.coefficients, self->stepper.system.size * sizeof(double));
    memcpy(self->stepper.rates[0], scheme->initial_rate, self->stepper.system.size * sizeof(double));
    boltz_history_begin_stage(&self->history, old, scheme);
    self->history.last_excess = excess_of(self, scheme, scheme->initial_defect.whole);
    self->history.next_review = self->history.time + (scheme->outgrown ? 0 : FIRST_REVIEW / scheme->frequency);
    self->history.outgrown = scheme->outgrown;
}

/* Another default has had its chance by then. */
static BoltzAlgorithmId later_algorithm(const BoltzEvolution *self) {
    const BoltzAlgorithmId named = self->run->model.problem->solver.algorithm;
    return named == BOLTZ_ANY_ALGORITHM ? BOLTZ_REFERENCE_ALGORITHM : named;
}

BoltzStatus boltz_stage_create(const BoltzEvolution *self, const BoltzStageStart *start, BoltzStage **made,
                               BoltzError *error) {
    const BoltzExpansion *origin = &start->origin;
    const BoltzScheme *first = &self->run->scheme;
    BoltzStage *stage = *made = calloc(1, sizeof *stage);
    if (!stage)
        return BOLTZ_FAIL_MEMORY(error);
    stage->scheme.machine = first->machine;
    stage->scheme.most_operations = start->most_operations;
    stage->scheme.outgrown = start->outgrown;
    const double reach = first->working.setup.quadrature.reach;
    stage->scheme.first_reach = reach > 0 ? reach : first->reference.setup.quadrature.reach;
    BOLTZ_TRY(boltz_expansion_create(&origin->space, &stage->arena, &stage->origin, error));
    memcpy(stage->origin.coefficients, origin->coefficients, boltz_space_size(&origin->space) * sizeof(double));
    BOLTZ_TRY(boltz_model_continue(start->base, &stage->origin, start->time, &stage->arena, &stage->model, error));
    BOLTZ_TRY(boltz_scheme_choose(&stage->scheme, &stage->model, later_algorithm(self), BOLTZ_RUN, error));
    return boltz_scheme_verify(&stage->scheme, error);
}

void boltz_stage_destroy(BoltzStage *stage) {
    if (!stage)
        return;
    boltz_scheme_clear(&stage->scheme);
    boltz_arena_release(&stage->arena);
    free(stage);
}

BoltzStatus boltz_evolution_adopt(BoltzEvolution *self, BoltzStage *stage, bool is_new, BoltzError *error) {
    BoltzScheme *old = self->scheme;
    BoltzStage *old_stage = self->stage;
    self->stage = stage;
    const BoltzStatus status = boltz_evolution_use(self, &stage->scheme, error);
    if (status == BOLTZ_OK && is_new)
        boltz_evolution_begin_stage(self, old);
    /* The first scheme stays for the report, without its operators. */
    boltz_run_retire(self->run, old);
    boltz_stage_destroy(old_stage);
    return status;
}

static bool may_change(const BoltzEvolution *self) {
    const BoltzAlgorithm *algorithm = boltz_algorithm(self->scheme->working.setup.algorithm);
    /* A periodic box cannot take a state from outside itself, and an algorithm with a stand-in is dear to set up. */
    return !boltz_space_is_fixed(&self->run->model.problem->solver) && !algorithm->periodic && !algorithm->stand_in &&
           self->history.later_stages + 1 < MOST_STAGES && self->next_output < self->schedule->output_count;
}

/* A stage that fails to be chosen only means that the present one goes on. */
static BoltzStatus try_stage(BoltzEvolution *self, double excess, bool outgrown, const BoltzStageCost *present,
                             BoltzError *error) {
    const BoltzModel *model = self->run->scheme.model;
    const BoltzModel *base = model->own_axes && !self->scheme->model->own_axes ? &self->run->model : model;
    const BoltzStageStart start = {base,
                                   {self->nodal.space, self->stepper.state},
                                   self->history.time,
                                   outgrown,
                                   present->evaluation * (excess > RAISING_SHARE ? DEAREST_RAISE : 1)};
    BoltzStage *stage;
    BoltzStatus status = boltz_stage_create(self, &start, &stage, error);
    if (status == BOLTZ_OK) {
        const double own = excess_of(self, &stage->scheme, stage->scheme.initial_defect.whole);
        if (excess > RAISING_SHARE ? own < excess / 1.2 : own < RAISING_SHARE)
            return boltz_evolution_adopt(self, stage, true, error);
    }
    boltz_stage_destroy(stage);
    return status == BOLTZ_NO_MEMORY ? status : BOLTZ_OK;
}

BoltzStatus boltz_evolution_review(BoltzEvolution *self, BoltzError *error) {
    BoltzHistory *history = &self->history;
    BoltzScheme *scheme = self->scheme;
    const double left = self->run->model.end - history->time, age = history->time - history->stage_time;
    /* At the end it is measured if that is halfway to the next time. */
    const bool due = self->next_output < self->schedule->output_count
                         ? history->time >= history->next_review
                         : 2 * history->time >= history->next_review + history->review_time;
    /* Fixed steps go on long past equilibrium, where a mode that few modes leave undamped would drift. */
    bool relaxed = may_change(self) && self->schedule->step == 0 &&
                   scheme->working.setup.algorithm == later_algorithm(self) &&
                   history->distance < RELAXED * history->considered_distance;
    if (!due && !relaxed)
        return BOLTZ_OK;
    BoltzStageCost cost;
    BOLTZ_TRY(boltz_stage_cost(scheme, left, &cost, error));
    if (relaxed)
        history->considered_distance = history->distance;
    relaxed = relaxed && (1 - EXPECTED_COST) * cost.rest > cost.choosing;
    if (!due && !relaxed)
        return BOLTZ_OK;

    BoltzDefect defect;
    BOLTZ_TRY(boltz_scheme_defect(scheme, self->stepper.state, self->stepper.rates[0], history->peak, &defect, error));
    const double next_step_share = fmin(history->step / (history->time - history->review_time), 1);
    boltz_history_review(history, scheme, defect.whole);
    const double now = fmax(excess_of(self, scheme, defect.whole),
                            scheme->holds_moments ? boltz_history_rising_error(history, scheme) / scheme->accuracy : 0);
    const double growth = fmin(fmax(now / history->last_excess, 1), MOST_GROWTH),
                 excess = now * pow(growth, next_step_share);
    /* A scheme that could do no better for its own first state is not expected to now. */
    const bool too_coarse = may_change(self) && excess > RAISING_SHARE &&
                            excess > 1.2 * excess_of(self, scheme, scheme->initial_defect.whole);
    const bool alarming = may_change(self) && now * growth > ALARMING_SHARE && growth > NOTICEABLE_GROWTH;
    history->next_review =
        history->time +
        (alarming || cost.evaluation < CHEAP_SECONDS * BOLTZ_OPERATIONS_PER_SECOND ? 0 : (REVIEW_RATIO - 1) * age);
    history->last_excess = now;
    const bool outgrown = too_coarse && excess_of(self, scheme, boltz_defect_of_modes(defect)) > OUTGROWN_SHARE * now;
    return too_coarse || relaxed ? try_stage(self, excess, outgrown, &cost, error) : BOLTZ_OK;
}
