#include "core/solve.h"

#include "core/solver/candidate.h"
#include "core/solver/choose.h"
#include "core/solver/warnings.h"

#include <math.h>
#include <stdlib.h>

/* A model with its scheme; too large for the stack of a server's thread. */
typedef struct {
    BoltzModel model;
    BoltzScheme scheme;
    BoltzCost cost;
    BoltzHistory history;
} Job;

static BoltzChoices describe(const BoltzScheme *scheme) {
    const BoltzModel *model = scheme->model;
    const BoltzSettings *wishes = &model->problem->solver;
    const BoltzOperatorSetup *setup = &scheme->working.setup;
    const double speed = model->units.speed;
    BoltzChoices choices = {.settings = *wishes, .radii = setup->radii};
    BoltzSettings *settings = &choices.settings;
    settings->algorithm = setup->algorithm;
    settings->accuracy = wishes->modes ? wishes->accuracy : boltz_model_accuracy(model);
    settings->modes = setup->space.modes;
    settings->directions = setup->directions;
    settings->nufft_tolerance = setup->algorithm == BOLTZ_NUFFT ? setup->tolerance : 0;
    settings->has_centre = true;
    for (int axis = 0; axis < 3; axis++)
        settings->centre[axis] = model->units.centre[axis];
    /* The user's own number comes back as it was, not through two roundings. */
    double *size = setup->algorithm == BOLTZ_FOURIER ? &settings->half_width : &settings->scale;
    if (*size == 0)
        *size = setup->space.scale * speed;
    if (setup->algorithm != BOLTZ_FOURIER)
        settings->half_width = 0;
    if (setup->algorithm == BOLTZ_POLAR) {
        settings->directions = boltz_polar_rule_directions(setup->rule, model->dimension);
        choices.radii = setup->rule->radii;
        choices.centres = boltz_polar_rule_centres(setup->rule);
        choices.reach = setup->rule->reach * speed;
    }
    return choices;
}

static BoltzStatus choose(Job *job, BoltzAlgorithmId algorithm, bool rough, BoltzError *error) {
    BOLTZ_TRY(boltz_scheme_choose(&job->scheme, algorithm, rough, error));
    BOLTZ_TRY(boltz_scheme_cost(&job->scheme, &job->cost, error));
    const BoltzExpansion *initial = &job->scheme.working.initial;
    job->history = (BoltzHistory){.edge = boltz_periodic_edge(&initial->space, initial->coefficients)};
    return boltz_operator_fits(&job->scheme.working.setup, job->cost.memory_bytes, error);
}

/* Close the job even if this fails. */
static BoltzStatus open_job(const BoltzProblem *problem, const BoltzMachine *machine, bool rough, Job **opened,
                            BoltzError *error) {
    Job *job = *opened = calloc(1, sizeof *job);
    if (!job)
        return BOLTZ_FAIL_MEMORY(error);
    job->scheme.model = &job->model;
    job->scheme.machine = *machine;
    BOLTZ_TRY(boltz_model_create(problem, &job->model, error));
    return choose(job, problem->solver.algorithm, rough, error);
}

static void close_job(Job *job) {
    if (!job)
        return;
    boltz_scheme_clear(&job->scheme);
    boltz_model_release(&job->model);
    free(job);
}

static double expected_seconds(const Job *job) {
    const BoltzMachine *machine = &job->scheme.machine;
    const double cores = machine->threads * fmax(machine->team.size, 1);
    return (job->cost.operations / cores + job->cost.setup_operations) / BOLTZ_OPERATIONS_PER_SECOND;
}

static BoltzStatus estimate_job(const BoltzProblem *problem, const BoltzMachine *machine, bool rough,
                                BoltzEstimate *estimate, BoltzError *error) {
    Job *job;
    const BoltzStatus status = open_job(problem, machine, rough, &job, error);
    if (status == BOLTZ_OK) {
        BoltzReport report;
        boltz_assess(&job->scheme, &job->history, &report);
        *estimate = (BoltzEstimate){describe(&job->scheme), expected_seconds(job), job->cost.memory_bytes,
                                    .warnings = report.warnings};
        const BoltzAlgorithmId named = problem->solver.algorithm;
        if (!rough && named != BOLTZ_ANY_ALGORITHM && named != BOLTZ_POLAR &&
            choose(job, BOLTZ_POLAR, false, NULL) == BOLTZ_OK && expected_seconds(job) < estimate->seconds / 1.5) {
            estimate->faster_algorithm = BOLTZ_POLAR;
            estimate->faster_seconds = expected_seconds(job);
        }
    }
    close_job(job);
    return status;
}

BoltzStatus boltz_check(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                        BoltzError *error) {
    return estimate_job(problem, machine, true, estimate, error);
}

BoltzStatus boltz_estimate(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                           BoltzError *error) {
    return estimate_job(problem, machine, false, estimate, error);
}

static BoltzStatus collide(Job *job, const BoltzObserver *observer, BoltzError *error) {
    BoltzScheme *scheme = &job->scheme;
    BOLTZ_TRY(boltz_scheme_verify(scheme, error));
    job->history.evaluations = scheme->evaluations;
    job->history.evaluation_seconds = scheme->evaluation_seconds;
    BoltzState rate = boltz_model_state(&job->model, &scheme->working.setup.space, scheme->initial_rate);
    rate.amplitude *= job->model.frequency;
    return boltz_deliver(observer, 0, 0, &rate, false, error);
}

static BoltzStatus run_job(Job *job, const BoltzCheckpoint *resume, const BoltzObserver *observer, BoltzReport *report,
                           BoltzError *error) {
    report->choices = describe(&job->scheme);
    boltz_assess(&job->scheme, &job->history, report);
    if (observer->started && !observer->started(observer->context, report))
        return BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    BOLTZ_TRY(job->model.evolving ? boltz_evolve(&job->scheme, resume, observer, &job->history, error)
                                  : collide(job, observer, error));
    boltz_assess(&job->scheme, &job->history, report);
    report->evaluations = (long)job->history.evaluations;
    report->evaluation_seconds = job->history.evaluation_seconds;
    report->steps = (long)job->history.steps;
    report->rejected_steps = (long)job->history.rejected_steps;
    return BOLTZ_OK;
}

BoltzStatus boltz_solve(const BoltzProblem *problem, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                        const BoltzObserver *observer, BoltzReport *report, BoltzError *error) {
    const double start = boltz_clock();
    *report = (BoltzReport){0};
    Job *job;
    BoltzStatus status = open_job(problem, machine, false, &job, error);
    if (status == BOLTZ_OK) {
        status = run_job(job, resume, observer ? observer : &(BoltzObserver){0}, report, error);
        report->setup_seconds = boltz_clock() - start - job->scheme.evaluation_seconds;
    }
    close_job(job);
    return status;
}
