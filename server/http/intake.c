#include "server/http/intake.h"

#include "server/base/clock.h"
#include "server/base/stop.h"
#include "server/http/body.h"
#include "server/http/output.h"
#include "server/solve/run.h"

#include <math.h>

/* What the file of a small body may come to in the daemon, unpacked and as a grid: a few megabytes in all. */
enum { SMALL_UNPACKED_BYTES = 256 << 10, SMALL_GRID_POINTS = 1 << 16 };

/* The largest body is read in seconds, so this ends only a process that hangs. */
static const double reading_seconds = 300;

static struct pollfd client_of(const Intake *intake) {
    return (struct pollfd){intake->ends_with_client ? request_socket(intake->request) : -1, POLLRDHUP, 0};
}

bool intake_is_wanted(Intake *intake) {
    struct pollfd client = client_of(intake);
    return (!stop_requested() && poll(&client, 1, 0) <= 0) ||
           reply_problem(intake->request, MHD_HTTP_SERVICE_UNAVAILABLE,
                         "the daemon is stopping, or the client has left");
}

static Task task_for(const Intake *intake, TaskKind kind) {
    const Request *request = intake->request;
    Task task = {solver_settings(request->service->options, kind), kind == TASK_READ ? request->body.job : intake->text,
                 request->body.data, .source = boltz_buffer_bytes(&intake->source)};
    /* Limits on the body bound these two, which a worker's limit on memory is not meant for. */
    task.settings.is_unwatched = kind == TASK_READ || (kind == TASK_CHECK && intake->job.is_cheap_to_check);
    return task;
}

void intake_ask(Intake *intake, TaskKind kind) {
    const Task task = task_for(intake, kind);
    solver_start(&intake->solver, intake->request->service->options, &task, NULL);
}

void intake_hang_up(Intake *intake) {
    solver_stop(&intake->solver, 0);
}

static void explain_death(Intake *intake) {
    const Service *service = intake->request->service;
    Solver *solver = &intake->solver;
    solver_stop(solver, 1);
    if (solver->exceeded_memory)
        boltz_fault(&intake->job.faults, BOLTZ_SENSELESS, "", "the job needs more than the %.0f MiB allowed",
                    service->options->max_job_memory / (1 << 20));
    else if (fitness_blames_job(service->fitness, solver, (Meanwhile){0}))
        reply_problem(intake->request, MHD_HTTP_INTERNAL_SERVER_ERROR, "cannot assess the job: %s", solver->trouble);
    else
        reply_problem(intake->request, MHD_HTTP_SERVICE_UNAVAILABLE, "this node cannot run its solver: %s",
                      solver->trouble);
}

static bool take_estimate(void *context, const BoltzFrame *frame) {
    Intake *intake = context;
    intake->subject = frame->subject;
    intake->estimate = frame->estimate;
    return true;
}

/* False while the answer is not whole. */
static bool take_answer(Intake *intake) {
    Solver *solver = &intake->solver;
    if (task_answers_with_outline(solver->header.settings.kind)) {
        if (!solver_has_ended(solver))
            return false;
        boltz_buffer_release(&intake->outline_bytes);
        intake->outline_bytes = solver_take_output(solver);
        return outline_read(boltz_buffer_bytes(&intake->outline_bytes), &intake->job, &intake->text);
    }
    BoltzFrame frame;
    BoltzBytes bytes;
    if (!solver_next_frame(solver, &frame, &bytes))
        return false;
    if (frame.kind == BOLTZ_FRAME_ESTIMATE)
        take_estimate(intake, &frame);
    else
        boltz_fault_from_error(&intake->job.faults, &frame.failure);
    boltz_frame_release(&frame);
    return true;
}

IntakeProgress intake_await(Intake *intake, double seconds) {
    const double deadline = boltz_clock() + seconds;
    while (intake_is_wanted(intake)) {
        if (boltz_clock() >= deadline)
            return INTAKE_WAITING;
        struct pollfd client = client_of(intake);
        solver_exchange(&intake->solver, &client, deadline - boltz_clock(), true);
        if (take_answer(intake))
            break;
        if (solver_has_ended(&intake->solver)) {
            explain_death(intake);
            break;
        }
    }
    intake_hang_up(intake);
    return intake->request->status || intake->job.faults.count > 0 ? INTAKE_REFUSED : INTAKE_ANSWERED;
}

static bool hold_memory(Intake *intake, size_t bytes) {
    return bytes <= SMALL_BODY_BYTES || ration_hold(HOLD_BODY, bytes, &intake->rationed) || reply_busy(intake->request);
}

static bool read_here(Intake *intake) {
    const Body *body = &intake->request->body;
    BoltzLimits limits = intake->request->service->options->limits;
    limits.body_bytes = (size_t)fmin((double)limits.body_bytes, SMALL_UNPACKED_BYTES);
    limits.field_points = (size_t)fmin((double)limits.field_points, SMALL_GRID_POINTS);
    ration_begin(WORK_SMALL_JOB);
    outline_write(&intake->outline_bytes, body->job, body->data, &limits);
    ration_end(WORK_SMALL_JOB);
    if (!outline_read(boltz_buffer_bytes(&intake->outline_bytes), &intake->job, &intake->text))
        return boltz_fault_no_memory(&intake->job.faults);
    return intake->job.faults.count == 0;
}

/* Without a file, the text takes the place of the body, in the ration too. */
static bool hold_text(Intake *intake) {
    Body *body = &intake->request->body;
    if (!body->data.data) {
        intake->rationed = body->rationed;
        body->rationed = 0;
        body_release(body);
    }
    return intake->text.size <= intake->rationed || hold_memory(intake, intake->text.size - intake->rationed);
}

static bool read_apart(Intake *intake) {
    intake->is_large = true;
    intake->job = (JobOutline){0};
    boltz_buffer_release(&intake->outline_bytes);
    ration_begin(WORK_LARGE_JOB);
    intake_ask(intake, TASK_READ);
    if (intake_await(intake, reading_seconds) == INTAKE_WAITING) {
        intake_hang_up(intake);
        reply_problem(intake->request, MHD_HTTP_SERVICE_UNAVAILABLE, "the solver has not read the job in %g seconds",
                      reading_seconds);
    }
    const bool sound = !intake->request->status && intake->job.faults.count == 0 && hold_text(intake);
    ration_end(WORK_LARGE_JOB);
    return sound;
}

/* A small file that is refused here may only have met the daemon's own tight limits. */
bool intake_read(Intake *intake) {
    const Body *body = &intake->request->body;
    if (body->received > SMALL_BODY_BYTES)
        return read_apart(intake);
    return read_here(intake) || (body->data.data && read_apart(intake));
}

static StoreStatus fetch_source(Intake *intake, const BoltzSource *source, const JobRecord *other,
                                BoltzBuffer *output) {
    ration_begin(WORK_SMALL_JOB);
    const StoreStatus status =
        read_output_at(intake->request->service->store, other, source->has_time ? &source->time : NULL,
                       source->time_place, output, &intake->job.faults);
    ration_end(WORK_SMALL_JOB);
    return status;
}

static bool read_source(Intake *intake, const BoltzSource *source, BoltzBuffer *output) {
    const char *id = source->id;
    BoltzFaults *faults = &intake->job.faults;
    JobRecord other;
    StoreStatus status = store_find(intake->request->service->store, id, &other);
    if (status == STORE_OK && !source->has_time && !job_has_ended(other.state))
        return boltz_fault(faults, BOLTZ_SENSELESS, source->id_place,
                           "that job is still %s; wait for its end, or give the time of an output that it has reached",
                           job_state_name(other.state));
    if (status == STORE_OK)
        status = fetch_source(intake, source, &other, output);
    if (status == STORE_NOT_FOUND)
        return boltz_fault(faults, BOLTZ_SENSELESS, source->id_place, "there is no job %s", id);
    if (!reply_unless_stored(intake->request, status) || faults->count > 0)
        return false;
    if (!output->data)
        return boltz_fault(faults, BOLTZ_SENSELESS, source->id_place, "that job has %s", lack_of_output(&other).text);
    return hold_memory(intake, output->size);
}

/* The new job keeps a copy of each state that it starts from, so the other jobs may be deleted. */
bool intake_read_source(Intake *intake) {
    bool sound = true;
    for (const BoltzSource *source = intake->job.sources; sound && source < intake->job.sources + BOLTZ_MAX_SPECIES;
         source++) {
        BoltzBuffer output = {0};
        sound = !source->id[0] || read_source(intake, source, &output);
        if (output.size > 0)
            boltz_buffer_append(&intake->source, output.data, output.size);
        boltz_buffer_release(&output);
    }
    return sound && (!intake->source.failed || boltz_fault_no_memory(&intake->job.faults));
}

bool intake_check_here(Intake *intake) {
    const Task task = task_for(intake, TASK_CHECK);
    BoltzFaults *faults = &intake->job.faults;
    BoltzError error;
    if (run_task(&task, (BoltzTeam){.size = 1}, (FrameSink){take_estimate, intake}, faults, &error) == BOLTZ_OK)
        return true;
    return faults->count == 0 && boltz_fault_from_error(faults, &error);
}

void intake_finish(Intake *intake) {
    if (intake->job.faults.count > 0)
        reply_faults(intake->request, &intake->job.faults);
    boltz_buffer_release(&intake->outline_bytes);
    boltz_buffer_release(&intake->source);
    ration_release(HOLD_BODY, &intake->rationed);
}
