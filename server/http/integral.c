/* The integral of f times a formula.
 *
 * Nothing tells beforehand how long a formula will take. So each starts in a turn that lasts only a moment, and one
 * that is not done by then needs the turn for long ones. The two turns bound the memory too. */
#include "protocol/integral.h"
#include "core/numerics/formula/formula.h"
#include "server/base/clock.h"
#include "server/base/stop.h"
#include "server/http/output.h"
#include "server/http/routes.h"

#include <poll.h>
#include <string.h>

static const double BRIEF_SECONDS = 1, LOOK_SECONDS = 0.05;

typedef struct {
    Request *request;
    JobRecord job;
    double limit; /* on computing, and on waiting for a turn */
    Work turn;
    double began, next_look;
    bool needs_long_turn;
} Integration;

static bool is_wanted(Request *request) {
    struct pollfd client = {request_socket(request), POLLRDHUP, 0};
    return (!stop_requested() && poll(&client, 1, 0) <= 0) ||
           reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon is stopping, or the client has left");
}

static bool may_go_on(void *context) {
    Integration *self = context;
    const double now = boltz_clock();
    if (now < self->next_look)
        return true;
    self->next_look = now + LOOK_SECONDS;
    if (now - self->began > self->limit) {
        BoltzFaults faults = {0};
        boltz_fault(&faults, BOLTZ_SENSELESS, "of",
                    "the integral takes over %g seconds (--max-integral-time); simplify the formula", self->limit);
        return reply_faults(self->request, &faults);
    }
    if (self->turn == WORK_BRIEF_INTEGRAL && now - self->began > BRIEF_SECONDS) {
        if ((self->needs_long_turn = !ration_begin_within(WORK_LONG_INTEGRAL, 0)))
            return false;
        ration_end(WORK_BRIEF_INTEGRAL);
        self->turn = WORK_LONG_INTEGRAL;
    }
    return is_wanted(self->request);
}

static bool await_turn(Integration *self, Work turn) {
    const double deadline = boltz_clock() + self->limit;
    while (!ration_begin_within(turn, LOOK_SECONDS)) {
        if (!is_wanted(self->request))
            return false;
        if (boltz_clock() > deadline)
            return reply_problem(self->request, MHD_HTTP_SERVICE_UNAVAILABLE,
                                 "other integrals have kept this one waiting for %g seconds (--max-integral-time)",
                                 self->limit);
    }
    self->turn = turn;
    self->began = boltz_clock();
    return true;
}

/* Replies with the store's own fault. */
static bool read_output(void *context, int index, BoltzBuffer *frame, BoltzFaults *faults) {
    (void)faults;
    const Integration *self = context;
    return reply_unless_stored(self->request,
                               store_read_output(self->request->service->store, &self->job, index, frame));
}

static void answer_in_turn(Integration *self, const BoltzIntegralQuery *query, Work turn) {
    Request *request = self->request;
    OutputList outputs = {0};
    BoltzBuffer text = {0}, summary = {0};
    size_t size;
    BoltzFaults faults = {0};
    if (!await_turn(self, turn))
        return;
    Store *store = request->service->store;
    if (reply_unless_stored(request, store_list_outputs(store, &self->job, 0, INT_MAX, &outputs)) &&
        reply_unless_stored(request, store_read_part(store, &self->job, PART_SUMMARY, 0, &summary, &size))) {
        const BoltzRun run = {
            {.summary = boltz_buffer_bytes(&summary), .output_count = outputs.count}, outputs.times, read_output, self};
        if (outputs.count == 0)
            reply_problem(request, MHD_HTTP_CONFLICT, "the job has %s", lack_of_output(&self->job).text);
        else if (boltz_write_integral(&text, &run, query, &faults))
            reply_buffer(request, MHD_HTTP_OK, query->as_csv ? "text/csv; charset=utf-8" : JSON_MEDIA_TYPE, &text);
        else if (faults.count > 0)
            reply_faults(request, &faults);
    }
    boltz_buffer_release(&text);
    boltz_buffer_release(&summary);
    output_list_release(&outputs);
    ration_end(self->turn);
}

/* A formula that cannot be read waits for no turn. */
static bool check_formula(Request *request, const char *formula) {
    BoltzError error;
    if (!formula)
        return reply_bad_parameter(request, "of", "is missing; give a formula in vx, vy, vz, v and c, such as c^4");
    if (boltz_formula_check(formula, BOLTZ_FORMULA_OF_3D, &error) == BOLTZ_OK)
        return true;
    BoltzFaults faults = {0};
    const bool lost_plus = strchr(formula, ' ') && strstr(error.detail, "needs an operator");
    boltz_fault(&faults, BOLTZ_SENSELESS, "of", "%s%s", error.detail, lost_plus ? " (in a URL, write + as %2B)" : "");
    return reply_faults(request, &faults);
}

void handle_integral(Request *request) {
    Integration self = {request, .limit = request->service->options->max_integral_time};
    BoltzIntegralQuery query = {request_parameter(request, "of"), .patience = {may_go_on, &self},
                                request_parameter(request, "species")};
    if (!request_choice(request, "format", "json", "csv", &query.as_csv) || !request_find_job(request, &self.job) ||
        !check_formula(request, query.formula))
        return;
    answer_in_turn(&self, &query, WORK_BRIEF_INTEGRAL);
    if (self.needs_long_turn) /* it starts again, as it would keep its memory while it waits */
        answer_in_turn(&self, &query, WORK_LONG_INTEGRAL);
}
