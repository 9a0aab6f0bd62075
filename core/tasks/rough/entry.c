/* The way into the solver. Data is taken as it is if any choice of modes resolves it, and is smoothed if none does. */
#include "core/base/clock.h"
#include "core/tasks/plain.h"
#include "core/tasks/rough/smoothing.h"
#include "core/tasks/task.h"

/* An estimate, or with no estimator a run. */
typedef struct {
    BoltzEstimator *estimator;
    BoltzEstimate *estimate;
    const BoltzMachine *machine;
    const BoltzCheckpoint *resume;
    const BoltzObserver *observer;
    BoltzReport *report;
    double start; /* of an estimate, on the clock */
} Request;

static BoltzStatus serve_plain(const Request *request, const BoltzProblem *problem, BoltzError *error) {
    if (request->estimator)
        return request->estimator(problem, request->machine, request->estimate, error);
    return boltz_plain_solve(problem, request->machine, request->resume, request->observer, NULL, request->report,
                             error);
}

static BoltzStatus serve_smoothed(const Request *request, BoltzSmoothing *smoothing, BoltzError *error) {
    if (!request->estimator)
        return boltz_smoothing_solve(smoothing, request->machine, request->resume, request->observer, request->report,
                                     error);
    BoltzEstimate *estimate = request->estimate;
    BOLTZ_TRY(serve_plain(request, &smoothing->narrow.problem, error));
    BoltzReport report = {.choices = estimate->choices, .warnings = estimate->warnings};
    boltz_smoothing_assess(smoothing, (BoltzDistances[BOLTZ_MAX_SPECIES]){0}, &report);
    estimate->choices = report.choices;
    estimate->warnings = report.warnings;
    /* No count of operations follows the measuring and smoothing of rough data, but they have just been done. */
    const double preparing = boltz_clock() - request->start;
    estimate->seconds = preparing + (1 + BOLTZ_WIDE_COST) * estimate->seconds;
    if (estimate->faster_seconds > 0)
        estimate->faster_seconds = preparing + (1 + BOLTZ_WIDE_COST) * estimate->faster_seconds;
    return BOLTZ_OK;
}

static BoltzStatus serve_as_known(const Request *request, BoltzSpeciesList *list, BoltzError *error) {
    if (!boltz_species_count_rough(list)) {
        BoltzOpenData data[BOLTZ_MAX_SPECIES];
        BoltzProblem plain = *list->problem;
        for (int a = 0; a < list->count; a++)
            data[a] = boltz_species_on_trial(&list->at[a]);
        boltz_species_pose(list, data, &plain);
        return serve_plain(request, &plain, error);
    }
    BoltzSmoothing smoothing;
    BoltzStatus status = boltz_smoothing_create(list, &smoothing, error);
    if (status == BOLTZ_OK)
        status = serve_smoothed(request, &smoothing, error);
    boltz_smoothing_release(&smoothing);
    return status;
}

/* An attempt ends before its first output at a species that turns out to be rough. */
static BoltzStatus serve_open(const Request *request, BoltzSpeciesList *list, BoltzError *error) {
    while (true) {
        const int known = boltz_species_count_rough(list);
        const BoltzStatus status = serve_as_known(request, list, error);
        if (status != BOLTZ_UNRESOLVED || boltz_species_count_rough(list) == known)
            return status;
    }
}

static BoltzStatus serve(const Request *request, const BoltzProblem *problem, BoltzError *error) {
    if (problem->task != BOLTZ_EVOLVE && problem->task != BOLTZ_COLLIDE)
        return serve_plain(request, problem, error);
    BoltzSpeciesList list;
    BoltzStatus status = boltz_species_open(problem, &list, error);
    if (status == BOLTZ_OK)
        status = serve_open(request, &list, error);
    boltz_species_close(&list);
    return status;
}

BoltzStatus boltz_check(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                        BoltzError *error) {
    return serve(
        &(Request){.estimator = boltz_plain_check, .estimate = estimate, .machine = machine, .start = boltz_clock()},
        problem, error);
}

BoltzStatus boltz_estimate(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                           BoltzError *error) {
    return serve(
        &(Request){.estimator = boltz_plain_estimate, .estimate = estimate, .machine = machine, .start = boltz_clock()},
        problem, error);
}

BoltzStatus boltz_solve(const BoltzProblem *problem, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                        const BoltzObserver *observer, BoltzReport *report, BoltzError *error) {
    *report = (BoltzReport){0};
    const BoltzProblem posed = boltz_problem_to_resume(problem, resume);
    return serve(&(Request){.machine = machine, .resume = resume, .observer = observer, .report = report}, &posed,
                 error);
}
