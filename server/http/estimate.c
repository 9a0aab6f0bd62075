/* Estimating a job, and previewing its data, which takes the same turns.
 *
 * Nothing tells beforehand how long an estimate will take. So each starts at once, in one of many turns that last only
 * a moment, and one that is not done by then needs one of the few turns for long ones. */
#include "protocol/result.h"
#include "server/base/clock.h"
#include "server/http/intake.h"
#include "server/http/routes.h"

#include <math.h>

/* Enough for any estimate that a user would call instant, on a busy machine too. */
static const double brief_seconds = 2;

static bool await_turn(Intake *intake, Work work, double seconds) {
    const double deadline = boltz_clock() + seconds;
    while (!ration_begin_within(work, 0.25)) {
        if (!intake_is_wanted(intake))
            return false;
        if (boltz_clock() > deadline)
            return reply_problem(intake->request, MHD_HTTP_SERVICE_UNAVAILABLE,
                                 "other estimates have kept this one waiting for %g seconds (--max-estimate-time)",
                                 seconds);
    }
    return true;
}

/* An estimate that has to wait for its long turn starts again, as a waiting process would keep its memory. */
static IntakeProgress compute(Intake *intake, TaskKind kind, double limit) {
    if (!await_turn(intake, WORK_BRIEF_ESTIMATE, limit))
        return INTAKE_REFUSED;
    intake_ask(intake, kind);
    IntakeProgress progress = intake_await(intake, fmin(brief_seconds, limit));
    const bool is_long = progress == INTAKE_WAITING && limit > brief_seconds;
    const bool goes_on = is_long && ration_begin_within(WORK_LONG_ESTIMATE, 0);
    if (!goes_on)
        intake_hang_up(intake);
    ration_end(WORK_BRIEF_ESTIMATE);
    if (!is_long)
        return progress;

    if (!goes_on && !await_turn(intake, WORK_LONG_ESTIMATE, limit))
        return INTAKE_REFUSED;
    if (!goes_on)
        intake_ask(intake, kind);
    progress = intake_await(intake, goes_on ? limit - brief_seconds : limit);
    intake_hang_up(intake);
    ration_end(WORK_LONG_ESTIMATE);
    return progress;
}

static void assess(Request *request, TaskKind kind) {
    const Options *options = request->service->options;
    const double limit = fmin(options->max_estimate_time, options->max_job_time);
    Intake intake = {request, .ends_with_client = true};
    const IntakeProgress progress =
        intake_read(&intake) && intake_read_source(&intake) ? compute(&intake, kind, limit) : INTAKE_REFUSED;
    if (progress == INTAKE_ANSWERED) {
        BoltzBuffer json = {0};
        if (kind == TASK_PREVIEW)
            boltz_buffer_append(&json, intake.text.data, intake.text.size);
        else
            boltz_write_estimate(&json, &intake.subject, &intake.estimate);
        reply_json(request, MHD_HTTP_OK, &json);
    } else if (progress == INTAKE_WAITING) {
        boltz_fault(&intake.job.faults, BOLTZ_SENSELESS, "", "even estimating the job takes over %g seconds (%s)",
                    limit, limit < options->max_estimate_time ? "--max-job-time" : "--max-estimate-time");
    }
    intake_finish(&intake);
}

void handle_estimate(Request *request) {
    assess(request, TASK_ESTIMATE);
}

void handle_preview(Request *request) {
    assess(request, TASK_PREVIEW);
}
