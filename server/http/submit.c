/* Taking a job in, to queue it or to estimate it. */
#include "protocol/result.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/stop.h"
#include "server/http/output.h"
#include "server/http/ration.h"
#include "server/http/routes.h"
#include "server/pool/solver.h"

#include <stdio.h>

enum { LONGEST_KEY = 255 };

/* A job whose check takes longer is queued anyway: its run has limits of its own. */
static const double check_seconds = 5;

/* Estimates are rough, so only a job that is far over the time limit is refused. */
static const double time_margin = 3;

typedef struct {
    Request *request;
    BoltzJob job;
    BoltzBuffer source;
    BoltzFaults faults;
    BoltzEstimate estimate;
} Intake;

static Work work_for(const Request *request) {
    return request->body.received > SMALL_BODY_BYTES ? WORK_LARGE_JOB : WORK_SMALL_JOB;
}

static bool read_job(Intake *intake) {
    const Request *request = intake->request;
    const Body *body = &request->body;
    ration_begin(work_for(request));
    const bool sound =
        boltz_job_read(body->job, body->data, &request->service->options->limits, &intake->job, &intake->faults);
    ration_end(work_for(request));
    return sound;
}

/* The new job keeps a copy of the state that it starts from, so the other job may be deleted. */
static bool read_source(Intake *intake) {
    BoltzJob *job = &intake->job;
    if (!job->source.id[0])
        return true;
    Store *store = intake->request->service->store;
    JobRecord other;
    StoreStatus status = store_find(store, job->source.id, &other);
    if (status == STORE_OK && !job->source.has_time && !job_has_ended(other.state))
        return boltz_fault(&intake->faults, BOLTZ_SENSELESS, "/initial/id",
                           "that job is still %s; wait for its end, or give the time of an output that it has reached",
                           job_state_name(other.state));
    if (status == STORE_OK)
        status = read_output_at(store, &other, job->source.has_time ? &job->source.time : NULL, "/initial/time",
                                &intake->source, &intake->faults);
    if (status == STORE_NOT_FOUND)
        return boltz_fault(&intake->faults, BOLTZ_SENSELESS, "/initial/id", "there is no job %s", job->source.id);
    if (!reply_unless_stored(intake->request, status) || intake->faults.count > 0)
        return false;
    if (!intake->source.data)
        return boltz_fault(&intake->faults, BOLTZ_SENSELESS, "/initial/id", "that job has no output; its state is %s",
                           job_state_name(other.state));
    return boltz_job_set_source(job, boltz_buffer_bytes(&intake->source), &intake->faults);
}

static bool take_answer(Intake *intake, BoltzFrame *answer) {
    const bool estimated = answer->kind == BOLTZ_FRAME_ESTIMATE;
    if (estimated)
        intake->estimate = answer->estimate;
    else
        boltz_fault_from_error(&intake->faults, &answer->failure);
    boltz_frame_release(answer);
    return estimated;
}

/* In a process, which can be stopped when time is up or the client leaves, and can crash alone. */
static bool ask_solver(Intake *intake, TaskKind kind, double seconds) {
    Request *request = intake->request;
    const Options *options = request->service->options;
    const Task task = {solver_settings(options, kind), intake->job.text, request->body.data,
                       .source = boltz_buffer_bytes(&intake->source)};
    Solver solver;
    BoltzFrame answer;
    BoltzBytes bytes;
    struct pollfd client = {kind == TASK_ESTIMATE ? request_socket(request) : -1, POLLRDHUP, 0};
    const double deadline = clock_seconds() + seconds;
    bool answered = false;
    solver_start(&solver, options, &task, NULL);
    while (!answered && !solver_has_ended(&solver) && !client.revents && !stop_requested() &&
           clock_seconds() < deadline) {
        solver_exchange(&solver, &client, deadline - clock_seconds(), true);
        answered = solver_next_frame(&solver, &answer, &bytes);
    }
    const bool died = !answered && solver_has_ended(&solver);
    solver_stop(&solver, died ? 1 : 0);

    if (answered)
        return take_answer(intake, &answer);
    if (solver.exceeded_memory)
        return boltz_fault(&intake->faults, BOLTZ_SENSELESS, "", "the job needs more than the %.0f MiB allowed",
                           options->max_job_memory / (1 << 20));
    if (stop_requested() || client.revents)
        return reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon is stopping, or the client has left");
    if (died)
        return reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "cannot assess the job: %s", solver.trouble);
    return kind == TASK_CHECK || boltz_fault(&intake->faults, BOLTZ_SENSELESS, "",
                                             "even estimating the job takes over %g seconds (--max-job-time)", seconds);
}

static bool check_here(Intake *intake) {
    const Options *options = intake->request->service->options;
    const BoltzMachine machine = {1, boltz_instructions_best(), .memory_limit = options->max_job_memory};
    BoltzError error;
    return boltz_check(&intake->job.problem, &machine, &intake->estimate, &error) == BOLTZ_OK ||
           boltz_fault_from_error(&intake->faults, &error);
}

/* A check in 2D takes less time than starting a process. One in 3D can take seconds and much memory, and a formula
 * runs for as long as its author makes it. */
static bool check(Intake *intake) {
    const BoltzProblem *problem = &intake->job.problem;
    const bool is_light = problem->dimension == 2 && problem->initial.type != BOLTZ_INITIAL_EXPRESSION &&
                          problem->kernel.type != BOLTZ_KERNEL_EXPRESSION;
    const Work sized = work_for(intake->request), work = is_light || sized == WORK_LARGE_JOB ? sized : WORK_CHECK;
    ration_begin(work);
    const bool sound = is_light ? check_here(intake) : ask_solver(intake, TASK_CHECK, check_seconds);
    ration_end(work);

    /* The check counts on one core. */
    const Options *options = intake->request->service->options;
    const int threads = intake->job.threads ? intake->job.threads : options->threads;
    const double seconds = intake->estimate.seconds / threads;
    if (sound && !options->launcher && seconds > time_margin * options->max_job_time)
        return boltz_fault(&intake->faults, BOLTZ_SENSELESS, "",
                           "the job would run for about %.3g seconds, and the limit is %g (--max-job-time); ask for "
                           "less accuracy, fewer modes or a longer step",
                           seconds, options->max_job_time);
    return sound;
}

static void finish(Intake *intake) {
    if (intake->faults.count > 0)
        reply_faults(intake->request, &intake->faults);
    boltz_job_release(&intake->job);
    boltz_buffer_release(&intake->source);
}

void handle_estimate(Request *request) {
    Intake intake = {.request = request};
    if (read_job(&intake) && read_source(&intake)) {
        ration_begin(WORK_ESTIMATE);
        if (ask_solver(&intake, TASK_ESTIMATE, request->service->options->max_job_time)) {
            BoltzBuffer json = {0};
            boltz_write_estimate(&json, &intake.job.subject, &intake.estimate);
            reply_json(request, MHD_HTTP_OK, &json);
        }
        ration_end(WORK_ESTIMATE);
    }
    finish(&intake);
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

/* A replay is answered before the checks, which may have another outcome by now. */
static void queue(Intake *intake, const char *key) {
    Request *request = intake->request;
    Store *store = request->service->store;
    Submission submission = {intake->job.name, key, intake->job.text, .data = request->body.data};
    JobRecord job;
    bool replayed = true;
    StoreStatus status = key ? store_replay(store, &submission, &job) : STORE_NOT_FOUND;
    if (status == STORE_NOT_FOUND) {
        if (!read_source(intake) || !check(intake))
            return;
        submission.source = boltz_buffer_bytes(&intake->source);
        status = store_submit(store, &submission, request->service->options->max_queue, &job, &replayed);
    }
    if (reply_unless_stored(request, status))
        acknowledge(request, &job, replayed);
}

void handle_submit(Request *request) {
    const char *key = request_header(request, "Idempotency-Key");
    Intake intake = {.request = request};
    if (key && !is_valid_key(key))
        reply_problem(request, BOLTZ_MALFORMED, "an Idempotency-Key has 1 to %d printable ASCII characters",
                      LONGEST_KEY);
    else if (read_job(&intake))
        queue(&intake, key);
    finish(&intake);
}
