/* Solves the wide problem in silence, and then the narrow one for the observer, comparing some of their outputs. A
 * resumed run solves the wide one again, and has the distances so far from the end of its checkpoint's history. */
#include "core/base/clock.h"
#include "core/tasks/plain.h"
#include "core/tasks/rough/probe.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COMPARED = 12 };

static const double HISTORY_MARK = -7.25; /* which no other history ends with */
/* Below this share of its frame's, a temperature is rounding. */
static const double NO_TEMPERATURE = 1e-9;

typedef struct {
    const BoltzSmoothing *smoothing;
    const BoltzObserver *observer;
    int count, indices[MOST_COMPARED]; /* among the problem's outputs */
    double times[MOST_COMPARED];
    BoltzProbe *wide[MOST_COMPARED][BOLTZ_MAX_SPECIES];
    BoltzDistances apart[BOLTZ_MAX_SPECIES];
    BoltzArena arena;
    BoltzStatus failure; /* within a callback */
    BoltzError *error;
} Comparison;

static const double WIDE_SHARE = BOLTZ_WIDE_COST / (1 + BOLTZ_WIDE_COST);

/* Outputs are picked more densely at the start, where the errors are made. */
static void plan(Comparison *self) {
    const BoltzProblem *problem = self->smoothing->original;
    const int outputs = problem->task == BOLTZ_EVOLVE ? problem->time.output_count : 1;
    self->count = outputs < MOST_COMPARED ? outputs : MOST_COMPARED;
    for (int i = 0; i < self->count; i++) {
        const double spread = i == 0 ? 0 : pow(outputs - 1, (double)i / (self->count - 1));
        self->indices[i] = (int)fmax(i, fmin(round(spread), outputs - self->count + i));
        if (i > 0 && self->indices[i] <= self->indices[i - 1])
            self->indices[i] = self->indices[i - 1] + 1;
        self->times[i] = problem->task == BOLTZ_EVOLVE ? problem->time.outputs[self->indices[i]] : 0;
    }
}

/* The distances of each species, and the mark. A single gas has no lag. */
static size_t added_history(const Comparison *self) {
    const int count = self->smoothing->list->count;
    return (count > 1 ? count * sizeof *self->apart : offsetof(BoltzDistances, lag)) / sizeof(double) + 1;
}

static bool wide_output(void *context, const BoltzOutput *output) {
    Comparison *self = context;
    for (int a = 0; self->failure == BOLTZ_OK && a < output->species_count; a++)
        self->failure =
            boltz_probe_create(self->smoothing, a, output, &self->arena, &self->wide[output->index][a], self->error);
    return self->failure == BOLTZ_OK;
}

static bool tell_preparing(const Comparison *self, double fraction) {
    return !self->observer->preparing || self->observer->preparing(self->observer->context, fraction);
}

static bool wide_preparing(void *context, double fraction) {
    return tell_preparing(context, WIDE_SHARE * fraction);
}

static bool wide_stepped(void *context, const BoltzCheckpoint *checkpoint, double fraction) {
    (void)checkpoint;
    return wide_preparing(context, fraction);
}

static bool narrow_preparing(void *context, double fraction) {
    return tell_preparing(context, WIDE_SHARE + (1 - WIDE_SHARE) * fraction);
}

static bool narrow_started(void *context, const BoltzReport *so_far) {
    const Comparison *self = context;
    return !self->observer->started || self->observer->started(self->observer->context, so_far);
}

static void narrow_amend(void *context, BoltzReport *report) {
    const Comparison *self = context;
    boltz_smoothing_assess(self->smoothing, self->apart, report);
}

/* A cold beam starts with no temperature at all, and so with no kurtosis. */
static void clear_rounding(const BoltzState *state, BoltzMoments *moments) {
    if (!(moments->temperature < NO_TEMPERATURE * state->speed * state->speed))
        return;
    moments->temperature = fmax(moments->temperature, 0);
    moments->excess_kurtosis = NAN;
}

static bool narrow_output(void *context, const BoltzOutput *output) {
    Comparison *self = context;
    for (int i = 0; i < self->count; i++)
        for (int a = 0; self->failure == BOLTZ_OK && self->indices[i] == output->index && a < output->species_count;
             a++)
            self->failure = boltz_probe_compare(self->wide[i][a], output, &self->apart[a], self->error);
    BoltzOutput shown = *output;
    for (int a = 0; output->species_count > 1 && a < output->species_count; a++)
        clear_rounding(&shown.states[a], &shown.species_moments[a]);
    return self->failure == BOLTZ_OK &&
           (!self->observer->output || self->observer->output(self->observer->context, &shown));
}

static bool narrow_stepped(void *context, const BoltzCheckpoint *checkpoint, double fraction) {
    Comparison *self = context;
    BoltzCheckpoint longer = *checkpoint;
    longer.history_count += added_history(self);
    double *history = malloc(longer.history_count * sizeof *history);
    if (!history) {
        self->failure = BOLTZ_FAIL_MEMORY(self->error);
        return false;
    }
    longer.history = memcpy(history, checkpoint->history, checkpoint->history_count * sizeof *history);
    memcpy(history + checkpoint->history_count, self->apart, (added_history(self) - 1) * sizeof *history);
    history[longer.history_count - 1] = HISTORY_MARK;
    const bool goes_on = !self->observer->stepped || self->observer->stepped(self->observer->context, &longer,
                                                                             WIDE_SHARE + (1 - WIDE_SHARE) * fraction);
    free(history);
    return goes_on;
}

/* A callback's own failure goes before the stop that it causes. */
static BoltzStatus run(Comparison *self, const BoltzProblem *problem, const BoltzMachine *machine,
                       const BoltzCheckpoint *resume, const BoltzObserver *observer, BoltzReport *report) {
    BoltzError stop = {0};
    BoltzAmendment *amend = problem == &self->smoothing->narrow.problem ? narrow_amend : NULL;
    const BoltzStatus status = boltz_plain_solve(problem, machine, resume, observer, amend, report, &stop);
    if (self->failure == BOLTZ_OK && status != BOLTZ_OK && self->error)
        *self->error = stop;
    return self->failure == BOLTZ_OK ? status : self->failure;
}

static BoltzStatus compare(Comparison *self, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                           BoltzReport *report) {
    const double start = boltz_clock();
    BoltzProblem wide = self->smoothing->wide.problem;
    plan(self);
    wide.time.outputs = self->times;
    wide.time.output_count = self->count;
    BOLTZ_TRY(run(self, &wide, machine, NULL, &(BoltzObserver){NULL, wide_output, wide_stepped, self, wide_preparing},
                  report));
    const double wide_seconds = boltz_clock() - start;

    BoltzCheckpoint shorter = resume ? *resume : (BoltzCheckpoint){0};
    const bool resumes =
        shorter.history_count > added_history(self) && shorter.history[shorter.history_count - 1] == HISTORY_MARK;
    if (resumes) {
        shorter.history_count -= added_history(self);
        memcpy(self->apart, shorter.history + shorter.history_count, (added_history(self) - 1) * sizeof(double));
    }
    BOLTZ_TRY(run(self, &self->smoothing->narrow.problem, machine, resumes ? &shorter : NULL,
                  &(BoltzObserver){narrow_started, narrow_output, narrow_stepped, self, narrow_preparing}, report));
    report->setup_seconds += wide_seconds;
    return BOLTZ_OK;
}

BoltzStatus boltz_smoothing_solve(BoltzSmoothing *smoothing, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                                  const BoltzObserver *observer, BoltzReport *report, BoltzError *error) {
    static const BoltzObserver nobody = {0};
    BOLTZ_TRY(boltz_smoothing_add_wide(smoothing, error));
    Comparison self = {smoothing, observer ? observer : &nobody, .error = error};
    const BoltzStatus status = compare(&self, machine, resume, report);
    boltz_arena_release(&self.arena);
    return status;
}
