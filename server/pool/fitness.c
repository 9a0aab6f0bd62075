#include "server/pool/fitness.h"

#include "server/base/clock.h"
#include "server/base/stop.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* It takes milliseconds; the patience is for a launcher, or a machine under load. */
static const char known_job[] =
    "{\"task\": \"collide\", \"dimension\": 2, \"initial\": {\"type\": \"bkw\", \"time\": 2},"
    "\"solver\": {\"modes\": 8}}";
static const double patience_seconds = 20, exit_grace = 2;

struct Fitness {
    const Options *options;
    Ailment ailment;
    pthread_mutex_t testing;
    struct stat solver_file, assessor_file; /* as last tested; zeros for one that is missing */
};

void fitness_report(Fitness *fitness, const char *cause) {
    char text[AILMENT_CAUSE_SIZE];
    snprintf(text, sizeof text, "this node cannot run its solver: %.450s", cause);
    ailment_report(&fitness->ailment, true, text);
}

/* Reads on to the last frame of a run. False while there is none. */
static bool take_verdict(Solver *solver, BoltzError *verdict) {
    BoltzFrame frame;
    BoltzBytes bytes;
    while (solver_next_frame(solver, &frame, &bytes)) {
        boltz_frame_release(&frame);
        if (frame.kind == BOLTZ_FRAME_FAILURE)
            *verdict = frame.failure;
        if (frame.kind == BOLTZ_FRAME_FAILURE || frame.kind == BOLTZ_FRAME_SUMMARY ||
            frame.kind == BOLTZ_FRAME_ESTIMATE)
            return true;
    }
    return false;
}

/* The limits on jobs are left out: a node with tight ones is not ill. */
static bool passes_test(Fitness *fitness, TaskKind kind, Meanwhile meanwhile) {
    const Task task = {{kind, fitness->options->threads, .is_unwatched = true},
                       .request = {known_job, sizeof known_job - 1}};
    const double deadline = boltz_clock() + patience_seconds;
    BoltzError verdict = {0};
    bool answered = false;
    Solver solver;
    solver_start(&solver, fitness->options, &task, NULL);
    while (!answered && !solver_has_ended(&solver) && !stop_requested() && boltz_clock() < deadline) {
        solver_exchange(&solver, &(struct pollfd){.fd = -1}, 0.1, true);
        answered = take_verdict(&solver, &verdict);
        if (meanwhile.call)
            meanwhile.call(meanwhile.context);
    }
    const bool died = !answered && solver_has_ended(&solver);
    solver_stop(&solver, died ? exit_grace : 0);
    const bool passed = answered && verdict.status == BOLTZ_OK;
    if (!passed && !stop_requested())
        fitness_report(fitness, answered ? verdict.detail : died ? solver.trouble : "it does not answer");
    return passed;
}

bool fitness_blames_job(Fitness *fitness, const Solver *dead, Meanwhile meanwhile) {
    if (dead->never_started)
        fitness_report(fitness, dead->trouble);
    const TaskKind kind = dead->header.settings.kind == TASK_SOLVE ? TASK_SOLVE : TASK_CHECK;
    return !dead->never_started && passes_test(fitness, kind, meanwhile);
}

/* Updates `known`. The time of the last status change moves with the contents and with the mode. */
static bool has_changed(const char *path, struct stat *known) {
    const struct stat before = *known;
    if (stat(path, known) != 0)
        *known = (struct stat){0};
    return known->st_ino != before.st_ino || known->st_size != before.st_size ||
           known->st_ctim.tv_sec != before.st_ctim.tv_sec || known->st_ctim.tv_nsec != before.st_ctim.tv_nsec;
}

static bool files_have_changed(Fitness *fitness) {
    const bool solver_changed = has_changed(fitness->options->solver, &fitness->solver_file);
    return has_changed(fitness->options->assessor, &fitness->assessor_file) || solver_changed;
}

bool fitness_is_good(Fitness *fitness, char cause[AILMENT_CAUSE_SIZE]) {
    return !ailment_read(&fitness->ailment, cause);
}

bool fitness_refresh(Fitness *fitness) {
    const Options *options = fitness->options;
    pthread_mutex_lock(&fitness->testing);
    if ((files_have_changed(fitness) || ailment_is_due(&fitness->ailment)) &&
        (options->no_api || passes_test(fitness, TASK_CHECK, (Meanwhile){0})) &&
        (options->workers == 0 || passes_test(fitness, TASK_SOLVE, (Meanwhile){0})))
        ailment_clear(&fitness->ailment);
    pthread_mutex_unlock(&fitness->testing);
    char cause[AILMENT_CAUSE_SIZE];
    return fitness_is_good(fitness, cause);
}

/* A launcher can take long, and is first tried by a job. */
Fitness *fitness_create(const Options *options) {
    Fitness *fitness = malloc(sizeof *fitness);
    if (!fitness)
        return NULL;
    *fitness = (Fitness){options, NO_AILMENT("the solver"), .testing = PTHREAD_MUTEX_INITIALIZER};
    files_have_changed(fitness);
    passes_test(fitness, TASK_CHECK, (Meanwhile){0});
    return fitness;
}

void fitness_destroy(Fitness *fitness) {
    free(fitness);
}
