/* Solves the wide problem in silence, and then the narrow one for the observer, comparing some of their outputs. A
 * resumed run solves the wide one again, and has the distances so far from the end of its checkpoint's history. */
#include "core/base/clock.h"
#include "core/base/tensor.h"
#include "core/tasks/plain.h"
#include "core/tasks/rough/smoothing.h"

#include <math.h>
#include <string.h>

enum { MOST_COMPARED = 12, PROBE_POINTS = 3 * BOLTZ_SURVEY_POINTS * BOLTZ_SURVEY_POINTS, ADDED_HISTORY = 3 };

static const double HISTORY_MARK = -7.25; /* which no other history ends with */

typedef struct {
    int index; /* among the problem's outputs */
    BoltzMoments moments;
    double field[PROBE_POINTS];
} Record;

typedef struct {
    const BoltzSmoothing *smoothing;
    const BoltzObserver *observer;
    double axes[3][BOLTZ_SURVEY_POINTS], through[3];
    int points[3], count;
    double times[MOST_COMPARED];
    Record wide[MOST_COMPARED], narrow;
    BoltzDistances apart;
    BoltzArena arena;
    double *history;
    BoltzStatus failure; /* within a callback */
    BoltzError *error;
} Comparison;

static const double WIDE_SHARE = BOLTZ_WIDE_COST / (1 + BOLTZ_WIDE_COST);

/* Fields are compared on the planes of the survey through the highest peak. Outputs are picked more densely at the
 * start, where the errors are made. */
static void plan(Comparison *self) {
    const BoltzProblem *problem = self->smoothing->original;
    const BoltzDistributionTraits *data = boltz_distribution_traits(self->smoothing->narrow.data.distribution);
    const double speed = sqrt(data->temperature);
    for (int axis = 0; axis < problem->dimension; axis++) {
        self->points[axis] = data->survey_points[axis];
        self->through[axis] = data->velocity[axis] + (data->peak_count ? speed * data->peaks[0][axis] : 0);
        for (int i = 0; i < self->points[axis]; i++)
            self->axes[axis][i] = data->velocity[axis] + speed * data->survey[axis][i];
    }
    const int outputs = problem->task == BOLTZ_EVOLVE ? problem->time.output_count : 1;
    self->count = outputs < MOST_COMPARED ? outputs : MOST_COMPARED;
    for (int i = 0; i < self->count; i++) {
        const double spread = i == 0 ? 0 : pow(outputs - 1, (double)i / (self->count - 1));
        self->wide[i].index = (int)fmax(i, fmin(round(spread), outputs - self->count + i));
        if (i > 0 && self->wide[i].index <= self->wide[i - 1].index)
            self->wide[i].index = self->wide[i - 1].index + 1;
        self->times[i] = problem->task == BOLTZ_EVOLVE ? problem->time.outputs[self->wide[i].index] : 0;
    }
}

static BoltzStatus record(const Comparison *self, const BoltzOutput *output, Record *kept) {
    const int dimension = self->smoothing->original->dimension;
    kept->moments = output->moments;
    for (int across = dimension == 2 ? 2 : 0; across < 3; across++) {
        BoltzFieldAxis axes[3];
        for (int axis = 0; axis < 3; axis++)
            axes[axis] = axis == across ? (BoltzFieldAxis){1, &self->through[axis], false}
                                        : (BoltzFieldAxis){self->points[axis], self->axes[axis], false};
        BOLTZ_TRY(boltz_state_field(output->states, axes, kept->field + across * (PROBE_POINTS / 3), self->error));
    }
    return BOLTZ_OK;
}

/* Both have the same mass, momentum and energy, so the fluxes differ as the stress and the heat flux do. */
static double moment_distance(const BoltzSmoothing *smoothing, const BoltzMoments *a, const BoltzMoments *b) {
    const BoltzDistributionTraits *data = boltz_distribution_traits(smoothing->rough);
    const bool central = smoothing->original->task == BOLTZ_EVOLVE;
    double distance = 0;
    for (int i = 0; i < smoothing->original->dimension; i++) {
        double heat_flux = central ? a->heat_flux[i] - b->heat_flux[i] : a->energy_flux[i] - b->energy_flux[i];
        for (int j = 0; j < smoothing->original->dimension; j++) {
            const double stress = central ? a->pressure_tensor[i][j] - b->pressure_tensor[i][j]
                                          : a->momentum_flux[i][j] - b->momentum_flux[i][j];
            heat_flux -= central ? 0 : stress * data->velocity[j];
            distance = fmax(distance, fabs(stress));
        }
        distance = fmax(distance, fabs(heat_flux) / sqrt(data->temperature));
    }
    return distance / data->density / data->temperature / smoothing->rate;
}

static bool wide_output(void *context, const BoltzOutput *output) {
    Comparison *self = context;
    return (self->failure = record(self, output, &self->wide[output->index])) == BOLTZ_OK;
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

static bool narrow_output(void *context, const BoltzOutput *output) {
    Comparison *self = context;
    for (const Record *wide = self->wide; wide < self->wide + self->count; wide++) {
        if (wide->index != output->index)
            continue;
        if ((self->failure = record(self, output, &self->narrow)) != BOLTZ_OK)
            return false;
        const double peak = boltz_largest(self->narrow.field, PROBE_POINTS);
        for (int i = 0; i < PROBE_POINTS; i++)
            self->apart.field = fmax(self->apart.field, fabs(self->narrow.field[i] - wide->field[i]) / peak);
        self->apart.moments =
            fmax(self->apart.moments, moment_distance(self->smoothing, &output->moments, &wide->moments));
    }
    return !self->observer->output || self->observer->output(self->observer->context, output);
}

static bool narrow_stepped(void *context, const BoltzCheckpoint *checkpoint, double fraction) {
    Comparison *self = context;
    const double added[ADDED_HISTORY] = {self->apart.field, self->apart.moments, HISTORY_MARK};
    BoltzCheckpoint longer = *checkpoint;
    longer.history_count += ADDED_HISTORY;
    if (!self->history && !(self->history = boltz_arena_doubles(&self->arena, longer.history_count))) {
        self->failure = BOLTZ_FAIL_MEMORY(self->error);
        return false;
    }
    longer.history = memcpy(self->history, checkpoint->history, checkpoint->history_count * sizeof(double));
    memcpy(self->history + checkpoint->history_count, added, sizeof added);
    return !self->observer->stepped ||
           self->observer->stepped(self->observer->context, &longer, WIDE_SHARE + (1 - WIDE_SHARE) * fraction);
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
        shorter.history_count > ADDED_HISTORY && shorter.history[shorter.history_count - 1] == HISTORY_MARK;
    if (resumes) {
        shorter.history_count -= ADDED_HISTORY;
        self->apart =
            (BoltzDistances){shorter.history[shorter.history_count], shorter.history[shorter.history_count + 1]};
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
    BoltzArena arena = {0};
    Comparison *self = boltz_arena_alloc(&arena, 1, sizeof *self);
    if (!self)
        return BOLTZ_FAIL_MEMORY(error);
    self->smoothing = smoothing;
    self->observer = observer ? observer : &nobody;
    self->error = error;
    const BoltzStatus status = compare(self, machine, resume, report);
    boltz_arena_release(&self->arena);
    boltz_arena_release(&arena);
    return status;
}
