/* One attempt at one job.
 *
 * A checkpoint is stored in the same transaction as the outputs before it, or a later one, so a resumed run never
 * leaves a gap. This thread never waits on the solver alone: it renews the lease and notices a cancel during a long
 * evaluation too. While the store is away the solver goes on, until its unsaved outputs reach a bound.
 *
 * Only what the job may have caused counts against it. A fault of the node or of the store gives it back for free. */
#include "server/pool/attempt.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/stop.h"
#include "server/base/watch.h"
#include "server/pool/news.h"
#include "server/pool/solver.h"

#include <math.h>
#include <stdio.h>

enum { UNSAVED_BYTES = 16 << 20 };

static const double retry_seconds = 0.5, exit_grace = 2;

typedef struct {
    const Options *options;
    Store *store;
    Fitness *fitness;
    const JobRecord *job;
    BoltzBuffer parts[PART_CHECKPOINT + 1]; /* until the solver has them */
    Solver solver;
    News news;
    double began, last_save;
    bool store_is_away;
} Attempt;

static double run_seconds(const Attempt *attempt) {
    return attempt->job->run_seconds + boltz_clock() - attempt->began;
}

/* Gives the job back to the queue, unless this has happened too often. */
static void set_back(Attempt *attempt, const char *kind, const char *cause) {
    JobUpdate *update = &attempt->news.update;
    const int setbacks = attempt->job->setbacks + 1;
    log_line(LOG_WARNING, attempt->job->id, "attempt %d was cut short: %s", attempt->job->attempts, cause);
    update->setback = true;
    update->state = JOB_QUEUED;
    update->error = (JobError){0};
    if (setbacks >= attempt->options->max_attempts)
        news_fail(&attempt->news, kind, "%s; giving up after %d attempts (--max-attempts)", cause, setbacks);
}

/* Gives the job back to the queue at no cost to it. Its error says why it waits. */
static void give_back(Attempt *attempt, const char *kind, const char *cause) {
    JobUpdate *update = &attempt->news.update;
    update->setback = false;
    update->state = JOB_QUEUED;
    snprintf(update->error.kind, sizeof update->error.kind, "%s", kind);
    snprintf(update->error.detail, sizeof update->error.detail, "%s; the job resumes on a node that is well", cause);
}

/* The frames are lost, but the job's stored outputs and checkpoint still agree. A store that takes a trial write has
 * nothing against other jobs, only against this one. */
static void handle_refusal(Attempt *attempt, StoreStatus status) {
    News *news = &attempt->news;
    news_clear(news);
    news->update.fraction = news->update.time = 0;
    char cause[AILMENT_CAUSE_SIZE];
    snprintf(cause, sizeof cause, "the store failed: %s", store_error());
    if (status == STORE_DISK_FULL)
        give_back(attempt, "disk_full", "the store's disk is full");
    else if (store_try_writing(attempt->store) == STORE_OK)
        set_back(attempt, "internal", cause);
    else
        give_back(attempt, "unavailable", cause);
}

static StoreStatus save(Attempt *attempt) {
    News *news = &attempt->news;
    news->update.run_seconds = run_seconds(attempt);
    attempt->last_save = boltz_clock(); /* the lease counts from here, however long the commit takes */
    const StoreStatus status = store_update(attempt->store, attempt->job, &news->update);
    if (status == STORE_UNAVAILABLE && !attempt->store_is_away)
        log_line(LOG_WARNING, attempt->job->id, "waiting for the store: %s", store_error());
    attempt->store_is_away = status == STORE_UNAVAILABLE;
    if (status == STORE_OK)
        news_clear(news);
    else if (status == STORE_FENCED)
        news->update.state = JOB_CANCELLED;
    else if (status != STORE_UNAVAILABLE)
        handle_refusal(attempt, status);
    return status;
}

/* Each save waits for the disk, so a long run reports mere progress less often than a young one. */
static double next_save(const Attempt *attempt) {
    const News *news = &attempt->news;
    const double age = attempt->last_save - attempt->began;
    const double pause = attempt->store_is_away                ? retry_seconds
                         : news->output_bytes >= UNSAVED_BYTES ? 0
                         : news->output_bytes > 0              ? 0.1
                         : news->any                           ? fmin(0.1 + age / 20, 1)
                                                               : INFINITY;
    return attempt->last_save + fmin(pause, attempt->options->lease / 4);
}

static void save_if_due(void *context) {
    Attempt *attempt = context;
    if (attempt->news.update.state == JOB_RUNNING && boltz_clock() >= next_save(attempt))
        save(attempt);
}

static bool is_still_ours(const Attempt *attempt) {
    JobRecord job;
    const StoreStatus status = store_find(attempt->store, attempt->job->id, &job);
    return status == STORE_OK ? job.state == JOB_RUNNING && job.attempts == attempt->job->attempts
                              : status != STORE_NOT_FOUND;
}

static void take_frames(Attempt *attempt) {
    BoltzFrame frame;
    BoltzBytes bytes;
    while (attempt->news.update.state == JOB_RUNNING && solver_next_frame(&attempt->solver, &frame, &bytes)) {
        if (!news_add(&attempt->news, &frame, bytes)) {
            fitness_report(attempt->fitness, "the daemon has no memory for its output");
            give_back(attempt, "unavailable", "the daemon ran out of memory");
        }
        boltz_frame_release(&frame);
    }
}

static void handle_death(Attempt *attempt) {
    JobUpdate *update = &attempt->news.update;
    solver_stop(&attempt->solver, exit_grace);
    if (attempt->solver.exceeded_memory) {
        news_fail(&attempt->news, "memory_limit", "the job used more than the %.0f MiB allowed (--max-job-memory)",
                  attempt->options->max_job_memory / (1 << 20));
        return;
    }
    /* The pause is for a service manager that signals the daemon and its solvers at once. */
    const bool to_blame = stop_or_sleep(0.05) &&
                          fitness_blames_job(attempt->fitness, &attempt->solver, (Meanwhile){save_if_due, attempt});
    if (update->state != JOB_RUNNING)
        return;
    if (stop_requested())
        update->state = JOB_QUEUED;
    else if (to_blame)
        set_back(attempt, "crashed", attempt->solver.trouble);
    else
        give_back(attempt, "unavailable", attempt->solver.trouble);
}

static void release_parts(Attempt *attempt) {
    for (JobPart part = PART_REQUEST; part <= PART_CHECKPOINT; part++)
        boltz_buffer_release(&attempt->parts[part]);
}

static void supervise(Attempt *attempt, Watch *watch) {
    JobUpdate *update = &attempt->news.update;
    const double time_limit = attempt->options->max_job_time;
    while (update->state == JOB_RUNNING) {
        const double patience = fmin(next_save(attempt) - boltz_clock(), time_limit - run_seconds(attempt));
        struct pollfd change = {watch->descriptor, POLLIN, 0};
        solver_exchange(&attempt->solver, &change, patience, attempt->news.output_bytes < UNSAVED_BYTES);
        if (!solver_is_being_sent_task(&attempt->solver))
            release_parts(attempt);
        take_frames(attempt);
        if (update->state != JOB_RUNNING)
            break;
        if (stop_requested())
            update->state = JOB_QUEUED;
        else if (solver_has_ended(&attempt->solver))
            handle_death(attempt);
        else if (change.revents && watch_clear(watch) && !is_still_ours(attempt))
            update->state = JOB_CANCELLED;
        else if (run_seconds(attempt) >= time_limit)
            news_fail(&attempt->news, "time_limit", "the job ran for the %g seconds allowed (--max-job-time)",
                      time_limit);
        else
            save_if_due(attempt);
    }
}

/* The lease is renewed between slices, as an upload can take longer than that over a slow link. */
static void read_part(Attempt *attempt, JobPart part) {
    JobUpdate *update = &attempt->news.update;
    BoltzBuffer *bytes = &attempt->parts[part];
    for (bool whole = false; !whole && update->state == JOB_RUNNING; save_if_due(attempt)) {
        size_t size;
        const StoreStatus status = store_read_part(attempt->store, attempt->job, part, bytes->size, bytes, &size);
        whole = status == STORE_OK && bytes->size >= size;
        if (bytes->failed)
            boltz_buffer_release(bytes);
        if (status == STORE_NOT_FOUND)
            update->state = JOB_CANCELLED;
        else if (stop_requested() || (status == STORE_UNAVAILABLE && !stop_or_sleep(retry_seconds)))
            update->state = JOB_QUEUED;
        else if (status != STORE_OK && status != STORE_UNAVAILABLE)
            handle_refusal(attempt, status);
    }
}

/* Sets the state if there is nothing to supervise. */
static bool start(Attempt *attempt) {
    JobUpdate *update = &attempt->news.update;
    for (JobPart part = PART_REQUEST; part <= PART_CHECKPOINT; part++)
        read_part(attempt, part);
    if (update->state == JOB_RUNNING && !is_still_ours(attempt))
        update->state = JOB_CANCELLED;
    if (update->state != JOB_RUNNING)
        return false;
    const BoltzBuffer *parts = attempt->parts;
    const Task task = {solver_settings(attempt->options, TASK_SOLVE), boltz_buffer_bytes(&parts[PART_REQUEST]),
                       boltz_buffer_bytes(&parts[PART_DATA]), boltz_buffer_bytes(&parts[PART_SOURCE]),
                       boltz_buffer_bytes(&parts[PART_CHECKPOINT])};
    solver_start(&attempt->solver, attempt->options, &task, attempt->job->id);
    return true;
}

/* If the daemon stops before the store takes it, the lease runs out and the job is resumed. */
static void deliver_outcome(Attempt *attempt) {
    JobUpdate *update = &attempt->news.update;
    while (update->state != JOB_CANCELLED && save(attempt) != STORE_OK && update->state != JOB_CANCELLED)
        if (!stop_or_sleep(retry_seconds))
            update->state = JOB_CANCELLED;

    const char *id = attempt->job->id;
    if (update->state == JOB_SUCCEEDED)
        log_line(LOG_INFO, id, "succeeded after %.3f s", update->run_seconds);
    else if (update->state == JOB_FAILED)
        log_line(LOG_WARNING, id, "failed (%s): %s", update->error.kind, update->error.detail);
    else if (update->state == JOB_QUEUED)
        log_line(LOG_INFO, id, "back in the queue%s%s", update->error.kind[0] ? ": " : "", update->error.detail);
    else
        log_line(LOG_INFO, id, "attempt %d dropped: the job is no longer this worker's", attempt->job->attempts);
}

JobState attempt_run(const Options *options, Store *store, Fitness *fitness, const JobRecord *job) {
    const double now = boltz_clock();
    Attempt attempt = {
        options,      store,           fitness, job, .news.update = {JOB_RUNNING, .lease_seconds = options->lease},
        .began = now, .last_save = now};
    log_line(LOG_INFO, job->id, "attempt %d started", job->attempts);
    Watch watch;
    watch_open(&watch, job->id, CHANGE_ENDED | CHANGE_QUEUED);
    const bool started = start(&attempt);
    if (started)
        supervise(&attempt, &watch);
    watch_close(&watch);

    /* A solver that is done exits while its result is stored. */
    if (started && attempt.news.update.state != JOB_SUCCEEDED)
        solver_stop(&attempt.solver, 0);
    deliver_outcome(&attempt);
    if (started)
        solver_stop(&attempt.solver, exit_grace);
    release_parts(&attempt);
    news_clear(&attempt.news);
    return attempt.news.update.state;
}
