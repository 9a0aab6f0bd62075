#include "core/tasks/mixture/mixture.h"

#include "core/base/clock.h"
#include "core/space/trust.h"
#include "core/tasks/mixture/driven.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A run is warned of from the first many steps on, and refused from the second. */
static const double MANY_STEPS = 3e3, MOST_STEPS = 1e7;
/* A step takes six evaluations, and the reviews of the defects about one more. */
static const double EVALUATIONS_PER_STEP = 7;
/* The stages of a run cost about this many times what the first does to choose, and their evaluations this share. */
static const double CHOICES = 3, LATER_COST = 0.7;

static BoltzChoices describe(const BoltzMixtureScheme *scheme) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    const BoltzModel *model = &scheme->frames.species->model;
    BoltzChoices choices = {mixture->problem->solver, .rotation = model->units.rotation};
    choices.settings.algorithm = BOLTZ_REFERENCE_ALGORITHM;
    choices.settings.accuracy = boltz_model_asked_accuracy(model);
    choices.settings.conserve = BOLTZ_ON;
    choices.settings.symmetry = model->own_axes ? BOLTZ_ON : BOLTZ_OFF;
    for (int a = 0; a < mixture->count; a++) {
        BoltzSpace *space = &choices.species_spaces[a];
        *space = scheme->own[a].working.setup.space;
        for (int axis = 0; axis < boltz_space_rank(space); axis++)
            space->axes[axis].scale *= scheme->frames.species[a].model.units.speed;
        if (!a || boltz_space_size(space) > boltz_space_size(&choices.space))
            choices.space = *space;
        for (int b = 0; b < mixture->count; b++)
            choices.radii = (int)fmax(choices.radii, scheme->working.species[a].pairs[b].rule.radii);
    }
    return choices;
}

static BoltzRunErrors expected_errors(const BoltzMixtureScheme *scheme, int a) {
    const bool evolving = scheme->frames.mixture->evolving;
    const BoltzSpeciesDefect *defect = &scheme->initial_defects[a];
    const BoltzSizes whole = boltz_mixture_errors(scheme, a, defect->whole);
    const BoltzSizes own = evolving || !scheme->initial_rate ? scheme->own[a].projection_error : (BoltzSizes){{0}};
    const double cut_off = fmin(boltz_mixture_errors(scheme, a, defect->cut_off).in[BOLTZ_IN_FIELD], *whole.in);
    return (BoltzRunErrors){*own.in + cut_off, *whole.in - cut_off,
                            .moments = fmax(own.in[BOLTZ_IN_STRESS] + whole.in[BOLTZ_IN_STRESS],
                                            own.in[BOLTZ_IN_HEAT_FLUX] + whole.in[BOLTZ_IN_HEAT_FLUX])};
}

/* The tables of kernels err for both species of a pair, and the data of one for the others. What smoothing does to the
 * others is measured apart. */
static double borrowed_error(const BoltzMixtureScheme *scheme, int a) {
    const BoltzSpeciesFrame *frame = &scheme->frames.species[a];
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    double error = 0;
    for (int b = 0; b < mixture->count; b++) {
        const BoltzEncounter *encounter = &frame->encounters[b];
        const double share = encounter->frequency * encounter->beta * frame->lifetimes.in[BOLTZ_IN_FIELD];
        const BoltzDistributionTraits *data = mixture->users[b].data;
        if (boltz_mixture_collides(mixture, a, b))
            error = fmax(error, boltz_kernel_traits(encounter->kernel)->table_error +
                                    (data->smoothing > 0 ? 0 : fmin(share, 1) * data->data_error));
    }
    return error;
}

/* The reference misses a kink this narrow too, and so shows only half of what the modes miss. */
static bool has_unseen_kink(const BoltzMixtureScheme *scheme, int a) {
    const double narrow = 0.07, least_share = 0.1;
    const BoltzSpeciesFrame *frame = &scheme->frames.species[a];
    for (int b = 0; b < scheme->frames.mixture->count; b++) {
        const BoltzEncounter *encounter = &frame->encounters[b];
        if (boltz_mixture_collides(scheme->frames.mixture, a, b) && boltz_encounter_has_kink(encounter) &&
            encounter->speed < narrow && encounter->frequency * frame->lifetimes.in[BOLTZ_IN_FIELD] > least_share)
            return true;
    }
    return false;
}

/* The whole errs as its worst species does. */
static void assess(const BoltzMixtureRun *run, BoltzReport *report) {
    report->error_estimate = report->moment_error_estimate = report->initial_correction = report->warnings.count = 0;
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzRunErrors seen = run->history.species[a].worst;
        const double borrowed = borrowed_error(run->first, a);
        seen.projection *= has_unseen_kink(run->first, a) ? 2 : 1;
        seen.quadrature += borrowed;
        seen.moments += borrowed + run->history.species[a].step_moment_error;
        BoltzReport own;
        const char *name = run->mixture.species[a].name;
        boltz_assess(&run->first->own[a], &seen, &own);
        report->species[a] = (BoltzSpeciesReport){own.error_estimate, own.moment_error_estimate, NAN};
        if (own.error_estimate >= report->error_estimate) {
            report->error_estimate = own.error_estimate;
            report->projection_error = own.projection_error;
            report->quadrature_error = own.quadrature_error;
            report->time_error = own.time_error;
        }
        report->moment_error_estimate = fmax(report->moment_error_estimate, own.moment_error_estimate);
        report->initial_correction = fmax(report->initial_correction, own.initial_correction);
        for (int i = 0; i < own.warnings.count; i++)
            boltz_warn(&report->warnings, "%s%s%s", name ? name : "", name ? ": " : "", own.warnings.text[i]);
    }
}

static BoltzStatus check_steps(const BoltzMixtureRun *run, double steps, BoltzWarnings *warnings, BoltzError *error) {
    const bool fixed = run->mixture.problem->time.step > 0;
    char cause[200] = "the step is that short; leave it out to have it chosen";
    if (!fixed && run->mixture.driven)
        snprintf(cause, sizeof cause,
                 "a collision takes %.2g at first, and the gas does not settle for a long time; end it earlier",
                 1 / boltz_mixture_fastest_rate(run->first, NULL));
    else if (!fixed)
        snprintf(cause, sizeof cause,
                 "the fastest collisions take %.2g, and the species %.2g to exchange their energy; end it earlier",
                 1 / boltz_mixture_fastest_rate(run->first, NULL), run->first->frames.slowest);
    if (steps > MOST_STEPS)
        return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, fixed ? "/time/step" : "/time/end",
                          "this run needs about %.1g steps, and the limit is %.0g: %s", steps, MOST_STEPS, cause);
    if (steps > MANY_STEPS && !fixed)
        boltz_warn(warnings, "this run needs about %.0f steps: %s", 100 * round(steps / 100), cause);
    return BOLTZ_OK;
}

static bool tell_progress(void *context) {
    BoltzMixtureRun *run = context;
    const double fraction = BOLTZ_PREPARING_SHARE * (1 - pow(0.8, ++run->preparations));
    return !run->observer->preparing || run->observer->preparing(run->observer->context, fraction);
}

/* Close the run even if this fails. */
static BoltzStatus open_run(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEffort effort,
                            const BoltzObserver *observer, BoltzMixtureRun **opened, BoltzEstimate *estimate,
                            BoltzError *error) {
    static const BoltzObserver nobody = {0};
    BoltzMixtureRun *run = *opened = calloc(1, sizeof *run);
    if (!run)
        return BOLTZ_FAIL_MEMORY(error);
    run->observer = observer ? observer : &nobody;
    run->choosing = (BoltzMixtureChoosing){*machine, {tell_progress, run}, effort};
    BOLTZ_TRY(boltz_mixture_model_create(problem, &run->mixture, error));
    BOLTZ_TRY(boltz_mixture_scheme_choose(&run->mixture, &(BoltzMixtureStart){0}, &run->choosing, &run->first, error));
    run->choosing.progress = (BoltzProgress){0};
    for (int a = 0; a < run->mixture.count; a++)
        run->history.species[a].worst = expected_errors(run->first, a);
    BoltzMixtureCost cost;
    BoltzReport report;
    BOLTZ_TRY(boltz_mixture_cost(run->first, run->mixture.end, &cost, error));
    assess(run, &report);
    const double cores = machine->threads * fmax(machine->team.size, 1);
    const double operations = cost.steps * EVALUATIONS_PER_STEP * LATER_COST * cost.evaluation / cores +
                              (run->mixture.evolving ? CHOICES : 1) * cost.choosing;
    *estimate = (BoltzEstimate){describe(run->first), operations / BOLTZ_OPERATIONS_PER_SECOND, cost.memory_bytes,
                                .warnings = report.warnings};
    return check_steps(run, cost.steps, &estimate->warnings, error);
}

static void close_run(BoltzMixtureRun *run) {
    if (!run)
        return;
    if (run->scheme != run->first)
        boltz_mixture_scheme_destroy(run->scheme);
    boltz_mixture_scheme_destroy(run->first);
    boltz_mixture_model_release(&run->mixture);
    free(run);
}

BoltzStatus boltz_mixture_estimate(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEffort effort,
                                   BoltzEstimate *estimate, BoltzError *error) {
    BoltzMixtureRun *run;
    const BoltzStatus status = open_run(problem, machine, effort, NULL, &run, estimate, error);
    close_run(run);
    return status;
}

/* A run that resumed after its last output has that state in its checkpoint. */
static BoltzStatus trust(const BoltzMixtureRun *run, BoltzError *error) {
    BoltzReport *report = run->report;
    for (int a = 0; a < run->mixture.count; a++) {
        const BoltzState *last = run->last[a].coefficients ? &run->last[a] : &run->resume->states[a];
        double *speed = &report->species[a].trusted_speed;
        BoltzArena arena = {0};
        BoltzMomentTables tables;
        BoltzStatus status = boltz_moment_tables_create(&last->space, &arena, &tables, error);
        if (status == BOLTZ_OK)
            status = boltz_trusted_speed(last, boltz_state_moments(&tables, last, true).velocity,
                                         report->species[a].error_estimate, speed, error);
        boltz_arena_release(&arena);
        BOLTZ_TRY(status);
        report->trusted_speed = fmin(report->trusted_speed, *speed);
    }
    return BOLTZ_OK;
}

static BoltzStatus run_task(BoltzMixtureRun *run, const BoltzEstimate *estimate, BoltzAmendment *amend,
                            BoltzError *error) {
    BoltzReport *report = run->report;
    assess(run, report);
    report->choices = estimate->choices;
    report->warnings = estimate->warnings;
    if (amend)
        amend(run->observer->context, report);
    if (run->observer->started && !run->observer->started(run->observer->context, report))
        return BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    BOLTZ_TRY(boltz_mixture_verify(run->first, error));
    for (int a = 0; a < run->mixture.count; a++)
        run->history.species[a].worst = expected_errors(run->first, a);
    BOLTZ_TRY(boltz_sharp_makers_create(run->first, run->sharp, error));
    BOLTZ_TRY(boltz_mixture_adopt(run, run->first, error));
    BOLTZ_TRY(run->mixture.evolving ? boltz_mixture_evolve(run, error)
                                    : boltz_mixture_deliver(run, run->first->initial_rate, error));
    report->evaluations += run->scheme->working.evaluations;
    report->evaluation_seconds += run->scheme->working.evaluation_seconds;
    assess(run, report);
    if (amend)
        amend(run->observer->context, report);
    if (run->mixture.driven)
        BOLTZ_TRY(boltz_mixture_warn_of_kurtosis(run, error));
    return run->mixture.evolving ? trust(run, error) : BOLTZ_OK;
}

BoltzStatus boltz_mixture_solve(const BoltzProblem *problem, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                                const BoltzObserver *observer, BoltzAmendment *amend, BoltzReport *report,
                                BoltzError *error) {
    const double start = boltz_clock();
    *report = (BoltzReport){.stages = 1, .trusted_speed = NAN};
    BoltzMixtureRun *run;
    BoltzEstimate estimate;
    BoltzStatus status = open_run(problem, machine, BOLTZ_RUN, observer, &run, &estimate, error);
    if (status == BOLTZ_OK) {
        run->resume = resume;
        run->report = report;
        status = run_task(run, &estimate, amend, error);
        report->setup_seconds = fmax(boltz_clock() - start - report->evaluation_seconds, 0);
    }
    close_run(run);
    return status;
}
