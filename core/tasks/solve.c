#include "core/tasks/plain.h"

#include "core/accuracy/choose.h"
#include "core/accuracy/cost.h"
#include "core/accuracy/defect.h"
#include "core/base/clock.h"
#include "core/tasks/mixture/mixture.h"
#include "core/tasks/task.h"
#include "core/tasks/transport/transport.h"

#include <math.h>
#include <stdlib.h>

/* One evaluation of Q. Choosing the scheme has usually made it already. */
static BoltzStatus collide(BoltzRun *run, BoltzError *error) {
    BOLTZ_TRY(boltz_scheme_verify(&run->scheme, error));
    run->seen = boltz_expected_errors(&run->scheme);
    BOLTZ_TRY(boltz_deliver(run, 0, 0, run->scheme.initial_rate, true, error));
    boltz_run_retire(run, &run->scheme);
    return BOLTZ_OK;
}

static BoltzTaskFunction *const tasks[BOLTZ_TASKS] = {[BOLTZ_EVOLVE] = boltz_evolve, [BOLTZ_COLLIDE] = collide};

/* Another algorithm is suggested only if it is this many times faster, since costs are known no better. */
static const double CLEARLY_FASTER = 1.5;

static BoltzChoices describe(const BoltzScheme *scheme) {
    const BoltzModel *model = scheme->model;
    const BoltzOperatorSetup *setup = &scheme->working.setup;
    const BoltzQuadrature *quadrature = &setup->quadrature;
    const BoltzAlgorithm *algorithm = boltz_algorithm(setup->algorithm);
    const BoltzAxis *axis = boltz_space_finest(&setup->space);
    BoltzChoices choices = {model->problem->solver, quadrature->radii,
                            quadrature->centres,    .reach = quadrature->reach * model->units.speed,
                            .space = setup->space,  .rotation = model->units.rotation};
    for (int i = 0; i < boltz_space_rank(&setup->space); i++)
        choices.space.axes[i].scale *= model->units.speed;
    BoltzSettings *settings = &choices.settings;
    settings->algorithm = setup->algorithm;
    settings->accuracy = settings->modes ? settings->accuracy : boltz_model_accuracy(model);
    settings->modes = axis->modes;
    settings->directions = quadrature->directions;
    settings->nufft_tolerance = algorithm->has_tolerance ? quadrature->tolerance : 0;
    settings->conserve = model->conserving ? BOLTZ_ON : BOLTZ_OFF;
    settings->symmetry = model->own_axes ? BOLTZ_ON : BOLTZ_OFF;
    settings->centre.given = true;
    for (int i = 0; i < 3; i++)
        settings->centre.at[i] = model->units.centre[i];
    /* The user's own number comes back as it was, not through two roundings. */
    double *size = algorithm->periodic ? &settings->half_width : &settings->scale;
    if (*size == 0)
        *size = axis->scale * model->units.speed;
    if (!algorithm->periodic)
        settings->half_width = 0;
    return choices;
}

static BoltzStatus choose(BoltzRun *run, BoltzAlgorithmId algorithm, BoltzEffort effort, double *seconds, double *bytes,
                          BoltzError *error) {
    const BoltzMachine *machine = &run->scheme.machine;
    BoltzCost cost;
    BOLTZ_TRY(boltz_scheme_choose(&run->scheme, &run->model, algorithm, effort, error));
    BOLTZ_TRY(boltz_run_cost(&run->scheme, &cost, error));
    const double cores = machine->threads * fmax(machine->team.size, 1);
    *seconds = (cost.operations / cores + cost.setup_operations) / BOLTZ_OPERATIONS_PER_SECOND;
    *bytes = cost.memory_bytes;
    run->seen = boltz_expected_errors(&run->scheme);
    return boltz_operator_fits(&run->scheme.working.setup, cost.memory_bytes, error);
}

/* How long choosing takes is not known, so each step goes a third of the way that is left. */
static bool tell_progress(void *context) {
    BoltzRun *run = context;
    const double fraction = BOLTZ_PREPARING_SHARE * (1 - pow(2 / 3.0, ++run->preparations));
    return !run->observer->preparing || run->observer->preparing(run->observer->context, fraction);
}

/* A run is too large for the stack of a server's thread. Close it even if this fails. */
static BoltzStatus open_run(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEffort effort,
                            const BoltzObserver *observer, BoltzRun **opened, BoltzEstimate *estimate,
                            BoltzError *error) {
    static const BoltzObserver nobody = {0};
    BoltzRun *run = *opened = calloc(1, sizeof *run);
    if (!run)
        return BOLTZ_FAIL_MEMORY(error);
    run->observer = observer ? observer : &nobody;
    run->current = &run->scheme;
    run->scheme.machine = *machine;
    run->scheme.progress = (BoltzProgress){tell_progress, run};
    BOLTZ_TRY(boltz_model_create(problem, &run->model, error));
    *estimate = (BoltzEstimate){0};
    BOLTZ_TRY(choose(run, problem->solver.algorithm, effort, &estimate->seconds, &estimate->memory_bytes, error));
    BoltzReport report;
    boltz_assess(&run->scheme, &run->seen, &report);
    estimate->choices = describe(&run->scheme);
    estimate->warnings = report.warnings;
    return BOLTZ_OK;
}

static void close_run(BoltzRun *run) {
    if (!run)
        return;
    boltz_scheme_clear(&run->scheme);
    boltz_model_release(&run->model);
    free(run);
}

BoltzStatus boltz_plain_check(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                              BoltzError *error) {
    if (problem->task == BOLTZ_TRANSPORT)
        return boltz_transport_estimate(problem, estimate, error);
    if (boltz_is_mixture(problem))
        return boltz_mixture_estimate(problem, machine, BOLTZ_GUESS, estimate, error);
    BoltzRun *run;
    const BoltzStatus status = open_run(problem, machine, BOLTZ_GUESS, NULL, &run, estimate, error);
    close_run(run);
    return status;
}

BoltzStatus boltz_plain_estimate(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                                 BoltzError *error) {
    if (problem->task == BOLTZ_TRANSPORT)
        return boltz_transport_estimate(problem, estimate, error);
    if (boltz_is_mixture(problem))
        return boltz_mixture_estimate(problem, machine, BOLTZ_ESTIMATE, estimate, error);
    const BoltzAlgorithmId named = problem->solver.algorithm, other = BOLTZ_REFERENCE_ALGORITHM;
    BoltzRun *run;
    const BoltzStatus status = open_run(problem, machine, BOLTZ_ESTIMATE, NULL, &run, estimate, error);
    double seconds, bytes;
    if (status == BOLTZ_OK && named != BOLTZ_ANY_ALGORITHM && named != other &&
        choose(run, other, BOLTZ_ESTIMATE, &seconds, &bytes, NULL) == BOLTZ_OK &&
        seconds < estimate->seconds / CLEARLY_FASTER) {
        estimate->faster_algorithm = other;
        estimate->faster_seconds = seconds;
    }
    close_run(run);
    return status;
}

static void assess(BoltzRun *run, BoltzAmendment *amend) {
    boltz_assess(&run->scheme, &run->seen, run->report);
    if (amend)
        amend(run->observer->context, run->report);
}

static BoltzStatus run_task(BoltzRun *run, BoltzAmendment *amend, BoltzError *error) {
    assess(run, amend);
    if (run->observer->started && !run->observer->started(run->observer->context, run->report))
        return BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    BOLTZ_TRY(boltz_sharp_maker_create(&run->scheme, &run->sharp, error));
    BOLTZ_TRY(tasks[run->model.problem->task](run, error));
    assess(run, amend);
    return boltz_run_trust(run, error);
}

BoltzStatus boltz_plain_solve(const BoltzProblem *problem, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                              const BoltzObserver *observer, BoltzAmendment *amend, BoltzReport *report,
                              BoltzError *error) {
    if (problem->task == BOLTZ_TRANSPORT)
        return boltz_transport_solve(problem, observer, report, error);
    if (boltz_is_mixture(problem))
        return boltz_mixture_solve(problem, machine, resume, observer, amend, report, error);
    const double start = boltz_clock();
    *report = (BoltzReport){.stages = 1, .trusted_speed = NAN};
    BoltzRun *run;
    BoltzEstimate estimate;
    BoltzStatus status = open_run(problem, machine, BOLTZ_RUN, observer, &run, &estimate, error);
    if (status == BOLTZ_OK) {
        report->choices = estimate.choices;
        run->resume = resume;
        run->report = report;
        status = run_task(run, amend, error);
        report->setup_seconds = boltz_clock() - start - run->evaluation_seconds;
    }
    close_run(run);
    return status;
}
