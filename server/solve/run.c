#include "server/solve/run.h"

#include "protocol/job.h"
#include "server/base/clock.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double progress_interval = 0.05;

typedef struct {
    const Task *task;
    FrameSink sink;
    BoltzJob job;
    BoltzMachine machine;
    double last_progress, last_checkpoint;
    bool output_since_checkpoint;
    BoltzError refusal; /* why the run was stopped at its start, if it was */
} Run;

static bool emit(const Run *run, BoltzFrame *frame) {
    frame->subject = run->job.subject;
    return run->machine.team.rank != 0 || run->sink.take(run->sink.context, frame);
}

/* A wrong guess about the file would explain every other warning, so those come first. */
static BoltzWarnings with_job_warnings(const Run *run, const BoltzWarnings *solver) {
    BoltzWarnings all = run->job.warnings;
    for (int i = 0; i < solver->count && all.count < BOLTZ_MAX_WARNINGS; i++)
        memcpy(all.text[all.count++], solver->text[i], sizeof all.text[0]);
    return all;
}

static bool emit_summary(const Run *run, BoltzFrameKind kind, const BoltzReport *report) {
    const BoltzMachine *machine = &run->machine;
    BoltzFrame frame = {kind, .summary = {*report, machine->threads, machine->team.size, machine->instructions}};
    frame.summary.report.warnings = with_job_warnings(run, &report->warnings);
    return emit(run, &frame);
}

/* Each output is stored with the coefficients of all its species, and `more` numbers. */
static BoltzStatus check_storage(const Run *run, const BoltzChoices *choices, double more, BoltzError *error) {
    const BoltzProblem *problem = &run->job.problem;
    const double limit = run->task->settings.storage_limit, mebibyte = 1 << 20;
    double of_species = 0;
    for (int a = 0; a < BOLTZ_MAX_SPECIES && choices->species_spaces[a].dimension; a++)
        of_species += (double)boltz_space_size(&choices->species_spaces[a]);
    const double each = sizeof(double) * (fmax((double)boltz_space_size(&choices->space), of_species) + more);
    if (limit == 0 || each * problem->time.output_count <= limit)
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, problem->task == BOLTZ_EVOLVE ? "/time/outputs" : "",
                      "the outputs would take %.6g MiB in the store, and the limit is %.6g MiB (--max-job-storage); "
                      "%.0f fit at %d modes",
                      ceil(each * problem->time.output_count / mebibyte), limit / mebibyte, floor(limit / each),
                      boltz_space_finest(&choices->space)->modes);
}

static bool on_start(void *context, const BoltzReport *so_far) {
    Run *run = context;
    return check_storage(run, &so_far->choices, so_far->sharp_numbers, &run->refusal) == BOLTZ_OK &&
           emit_summary(run, BOLTZ_FRAME_STARTED, so_far);
}

static bool on_output(void *context, const BoltzOutput *output) {
    Run *run = context;
    run->output_since_checkpoint = true;
    return emit(run, &(BoltzFrame){BOLTZ_FRAME_OUTPUT, .output = *output});
}

static bool on_step(void *context, const BoltzCheckpoint *checkpoint, double fraction) {
    Run *run = context;
    const double now = boltz_clock();
    if (run->output_since_checkpoint || now - run->last_checkpoint >= run->task->settings.checkpoint_interval) {
        run->output_since_checkpoint = false;
        run->last_checkpoint = now;
        if (!emit(run, &(BoltzFrame){BOLTZ_FRAME_CHECKPOINT, .checkpoint = *checkpoint}))
            return false;
    } else if (now - run->last_progress < progress_interval) {
        return true;
    }
    run->last_progress = now;
    return emit(run, &(BoltzFrame){BOLTZ_FRAME_PROGRESS, .progress = {fraction, checkpoint->time}});
}

static bool on_preparing(void *run, double fraction) {
    const bool resuming = ((Run *)run)->task->checkpoint.data;
    return resuming || emit(run, &(BoltzFrame){BOLTZ_FRAME_PROGRESS, .progress = {fraction, 0}});
}

static BoltzStatus solve(Run *run, BoltzError *error) {
    BoltzFrame saved = {0};
    const bool resuming =
        run->task->checkpoint.data && boltz_frame_decode(run->task->checkpoint, &saved, error) == BOLTZ_OK;
    if (run->task->checkpoint.data && !resuming)
        fprintf(stderr, "starting again, as the checkpoint is unreadable: %s\n", error->detail);
    else if (resuming && run->machine.team.rank == 0)
        fprintf(stderr, "resuming from time %g\n", saved.checkpoint.time);

    BoltzReport report;
    run->last_checkpoint = boltz_clock();
    const BoltzStatus status =
        boltz_solve(&run->job.problem, &run->machine, resuming ? &saved.checkpoint : NULL,
                    &(BoltzObserver){on_start, on_output, on_step, run, on_preparing}, &report, error);
    if (resuming)
        boltz_frame_release(&saved);
    if (run->refusal.status != BOLTZ_OK) {
        *error = run->refusal;
        return error->status;
    }
    if (status != BOLTZ_OK)
        return status;
    const bool delivered = emit_summary(run, BOLTZ_FRAME_SUMMARY, &report);
    free(report.transport);
    return delivered ? BOLTZ_OK : BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "the result could not be delivered");
}

static BoltzStatus estimate(Run *run, BoltzError *error) {
    BoltzFrame frame = {.kind = BOLTZ_FRAME_ESTIMATE};
    const BoltzProblem *problem = &run->job.problem;
    const BoltzChoices stated = {.space = BOLTZ_CUBE(problem->dimension, BOLTZ_LOGARITHMIC, problem->solver.modes, 1)};
    if (problem->solver.symmetry != BOLTZ_ON) /* the size of a stated cube needs no waiting */
        BOLTZ_TRY(check_storage(run, &stated, 0, error));
    const bool quick = run->task->settings.kind == TASK_CHECK;
    BOLTZ_TRY((quick ? boltz_check : boltz_estimate)(&run->job.problem, &run->machine, &frame.estimate, error));
    BOLTZ_TRY(check_storage(run, &frame.estimate.choices, 0, error));
    frame.estimate.warnings = with_job_warnings(run, &frame.estimate.warnings);
    return emit(run, &frame) ? BOLTZ_OK : BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "the estimate could not be delivered");
}

/* Ranks must round alike, so they use the widest set that none of them finds too wide. */
static BoltzInstructions common_instructions(const BoltzTeam *team) {
    double votes[BOLTZ_INSTRUCTION_SETS] = {0};
    votes[boltz_instructions_best()] = 1;
    if (team->size > 1)
        team->sum(team->context, votes, BOLTZ_INSTRUCTION_SETS);
    BoltzInstructions narrowest = BOLTZ_REFERENCE;
    while (narrowest + 1 < BOLTZ_INSTRUCTION_SETS && votes[narrowest] == 0)
        narrowest++;
    return narrowest;
}

BoltzStatus run_task(const Task *task, BoltzTeam team, FrameSink sink, BoltzFaults *faults, BoltzError *error) {
    const TaskSettings *settings = &task->settings;
    Run run = {task, sink, .machine = {settings->threads, common_instructions(&team), team, settings->memory_limit}};
    BoltzStatus status;
    if (task_read_job(task, &run.job, faults)) {
        if (run.job.threads > 0 && run.job.threads < settings->threads)
            run.machine.threads = run.job.threads;
        status = settings->kind == TASK_SOLVE ? solve(&run, error) : estimate(&run, error);
        /* The solver takes a job with one species for a single gas. */
        if (status != BOLTZ_OK)
            boltz_place_in_species(&run.job.subject, 0, error->place, sizeof error->place);
    } else {
        status = faults->status == BOLTZ_EXHAUSTED ? BOLTZ_NO_MEMORY : BOLTZ_INVALID;
        boltz_set_error(error, status, faults->items[0].place, "%s", faults->items[0].detail);
    }
    boltz_job_release(&run.job);
    return status;
}
