/* Queuing a job. */
#include "server/base/log.h"
#include "server/http/intake.h"
#include "server/http/routes.h"

#include <stdio.h>

enum { LONGEST_KEY = 255 };

/* A job whose check takes longer is queued anyway: its run has limits of its own. */
static const double check_seconds = 5;

/* Estimates are rough, so only a job that is far over the time limit is refused. */
static const double time_margin = 3;

static bool check_apart(Intake *intake) {
    intake_ask(intake, TASK_CHECK);
    const IntakeProgress progress = intake_await(intake, check_seconds);
    intake_hang_up(intake);
    return progress != INTAKE_REFUSED;
}

static bool check(Intake *intake) {
    const Work work = intake->is_large ? WORK_LARGE_JOB : intake->job.is_cheap_to_check ? WORK_SMALL_JOB : WORK_CHECK;
    ration_begin(work);
    const bool sound = work == WORK_SMALL_JOB ? intake_check_here(intake) : check_apart(intake);
    ration_end(work);

    /* The check counts on one core. */
    const Options *options = intake->request->service->options;
    const int threads = intake->job.threads ? intake->job.threads : options->threads;
    const double seconds = intake->estimate.seconds / threads;
    if (sound && !options->launcher && seconds > time_margin * options->max_job_time)
        return boltz_fault(&intake->job.faults, BOLTZ_SENSELESS, "",
                           "the job would run for about %.3g seconds, and the limit is %g (--max-job-time); ask for "
                           "less accuracy, fewer modes or a longer step",
                           seconds, options->max_job_time);
    return sound;
}

static bool is_valid_key(const char *key) {
    size_t length = 0;
    while (key[length] >= ' ' && key[length] <= '~')
        length++;
    return length > 0 && length <= LONGEST_KEY && !key[length];
}

static void acknowledge(Request *request, const JobRecord *job, bool replayed) {
    char location[64];
    snprintf(location, sizeof location, "/v1/jobs/%s", job->id);
    reply_job(request, replayed ? MHD_HTTP_OK : MHD_HTTP_CREATED, job);
    reply_header(request, MHD_HTTP_HEADER_LOCATION, location);
    if (replayed)
        reply_header(request, "Idempotency-Replayed", "true");
    else
        log_line(LOG_INFO, job->id, "queued");
}

/* The store copies what it is given or compares, so a large job needs a turn. `replayed` is NULL to only look. */
static StoreStatus consult_store(Intake *intake, const char *key, JobRecord *job, bool *replayed) {
    const Service *service = intake->request->service;
    const Submission submission = {intake->job.has_name ? intake->job.name : NULL, key, intake->text,
                                   intake->request->body.data, boltz_buffer_bytes(&intake->source)};
    const bool needs_turn = intake->is_large || intake->rationed > 0;
    if (needs_turn)
        ration_begin(WORK_LARGE_JOB);
    const StoreStatus status =
        replayed ? store_submit(service->store, &submission, service->options->max_queue, job, replayed)
                 : store_replay(service->store, &submission, job);
    if (needs_turn)
        ration_end(WORK_LARGE_JOB);
    return status;
}

/* A replay is answered before the checks, which may have another outcome by now. */
static void queue(Intake *intake, const char *key) {
    JobRecord job;
    bool replayed = true;
    StoreStatus status = key ? consult_store(intake, key, &job, NULL) : STORE_NOT_FOUND;
    if (status == STORE_NOT_FOUND) {
        if (!intake_read_source(intake) || !check(intake))
            return;
        status = consult_store(intake, key, &job, &replayed);
    }
    if (reply_unless_stored(intake->request, status))
        acknowledge(intake->request, &job, replayed);
}

void handle_submit(Request *request) {
    const char *key = request_header(request, "Idempotency-Key");
    Intake intake = {.request = request};
    if (key && !is_valid_key(key))
        reply_problem(request, BOLTZ_MALFORMED, "an Idempotency-Key has 1 to %d printable ASCII characters",
                      LONGEST_KEY);
    else if (intake_read(&intake))
        queue(&intake, key);
    intake_finish(&intake);
}
