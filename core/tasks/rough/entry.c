/* The way into the solver. Data is taken as it is if any choice of modes resolves it, and is smoothed if none does. */
#include "core/base/clock.h"
#include "core/collision/operator.h"
#include "core/tasks/plain.h"
#include "core/tasks/rough/smoothing.h"
#include "core/tasks/task.h"

#include <math.h>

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
    boltz_smoothing_assess(smoothing, (BoltzDistances){0}, &report);
    estimate->choices = report.choices;
    estimate->warnings = report.warnings;
    /* No count of operations follows the measuring and smoothing of rough data, but they have just been done. */
    const double preparing = boltz_clock() - request->start;
    estimate->seconds = preparing + (1 + BOLTZ_WIDE_COST) * estimate->seconds;
    if (estimate->faster_seconds > 0)
        estimate->faster_seconds = preparing + (1 + BOLTZ_WIDE_COST) * estimate->faster_seconds;
    return BOLTZ_OK;
}

/* A job that fixes its own space or algorithm gets what it asks for, as long as its data has values. */
static bool leaves_the_choice(const BoltzSettings *wishes) {
    return !boltz_space_is_fixed(wishes) && !wishes->centre.given &&
           (wishes->algorithm == BOLTZ_ANY_ALGORITHM || wishes->algorithm == BOLTZ_REFERENCE_ALGORITHM);
}

static BoltzStatus serve_open(const Request *request, const BoltzProblem *problem, BoltzDistribution *distribution,
                              BoltzError *error) {
    const BoltzDistributionTraits *traits = boltz_distribution_traits(distribution);
    const BoltzSettings *wishes = &problem->solver;
    const bool may_smooth = boltz_distribution_can_smooth(distribution) && leaves_the_choice(wishes);
    bool is_rough = wishes->smoothing > 0 || traits->roughness == BOLTZ_SINGULAR ||
                    (may_smooth && traits->roughness == BOLTZ_ROUGH && traits->data_error > wishes->accuracy);
    if (!is_rough) {
        const BoltzOpenData data = {distribution, .is_rough = may_smooth ? &is_rough : NULL};
        BoltzProblem plain = *problem;
        plain.initial.open = &data;
        const BoltzStatus status = serve_plain(request, &plain, error);
        if (status != BOLTZ_UNRESOLVED || !is_rough)
            return status;
    }
    BoltzSmoothing smoothing;
    BoltzStatus status = boltz_smoothing_create(problem, distribution, &smoothing, error);
    if (status == BOLTZ_OK)
        status = serve_smoothed(request, &smoothing, error);
    boltz_smoothing_release(&smoothing);
    return status;
}

static BoltzStatus serve_species(const Request *request, const BoltzProblem *problem, BoltzError *error) {
    if (problem->solver.smoothing > 0)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/smoothing", "a mixture is not smoothed");
    const BoltzMixtureModel names = {.species = problem->mixture.species};
    BoltzProblem plain = *problem;
    BoltzOpenData data[BOLTZ_MAX_SPECIES] = {0};
    BoltzStatus status = BOLTZ_OK;
    for (int a = 0; status == BOLTZ_OK && a < problem->mixture.count; a++) {
        BoltzInitial *initial = &plain.mixture.species[a].initial;
        status = boltz_distribution_create(initial, problem->dimension, &data[a].distribution, error);
        if (status == BOLTZ_OK && boltz_distribution_traits(data[a].distribution)->roughness == BOLTZ_SINGULAR)
            status = BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial", "a mixture takes no particles and no cold beam");
        status = boltz_mixture_blame(&names, a, status, error);
        initial->open = &data[a];
    }
    if (status == BOLTZ_OK)
        status = serve_plain(request, &plain, error);
    for (int a = 0; a < problem->mixture.count; a++)
        boltz_distribution_destroy(data[a].distribution);
    return status;
}

static BoltzStatus serve(const Request *request, const BoltzProblem *problem, BoltzError *error) {
    if (problem->task != BOLTZ_EVOLVE && problem->task != BOLTZ_COLLIDE)
        return serve_plain(request, problem, error);
    if (problem->mixture.count > 1)
        return serve_species(request, problem, error);
    BoltzDistribution *distribution;
    BOLTZ_TRY(boltz_distribution_create(&problem->initial, problem->dimension, &distribution, error));
    const BoltzStatus status = serve_open(request, problem, distribution, error);
    boltz_distribution_destroy(distribution);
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
