/* Listing, watching, cancelling, retrying and deleting jobs. */
#include "protocol/text/json_write.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/watch.h"
#include "server/http/document.h"
#include "server/http/routes.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { DEFAULT_PAGE = 50, LARGEST_PAGE = 1000, LONGEST_WAIT = 60 };

typedef struct {
    BoltzBuffer json;
    int room;
    int64_t last;
    bool has_more;
} Page;

static void add_to_page(void *context, const JobRecord *job) {
    Page *page = context;
    page->has_more = page->room-- <= 0;
    if (!page->has_more) {
        write_job(&page->json, job);
        page->last = job->sequence;
    }
}

static bool read_prefix(Request *request, char prefix[BOLTZ_ID_SIZE], JobFilter *filter) {
    const char *text = request_parameter(request, "prefix");
    if (!text)
        return true;
    const size_t length = strspn(text, "0123456789abcdefABCDEF-");
    if (length == 0 || length >= BOLTZ_ID_SIZE || text[length])
        return reply_bad_parameter(request, "prefix", "must be the start of a job's id");
    for (size_t i = 0; i <= length; i++)
        prefix[i] = (char)tolower(text[i]);
    filter->prefix = prefix;
    return true;
}

/* The cursor is a sequence number, so jobs that come and go do not shift a page. */
static bool read_filter(Request *request, char prefix[BOLTZ_ID_SIZE], JobFilter *filter) {
    const char *state = request_parameter(request, "state"), *in_name = request_parameter(request, "q");
    double limit = DEFAULT_PAGE, before = 0x1p53;
    if (!request_number(request, "limit", 1, LARGEST_PAGE, true, &limit) ||
        !request_number(request, "after", 1, 0x1p53, true, &before))
        return false;
    *filter = (JobFilter){state ? job_state_named(state) : JOB_STATES, .in_name = in_name && *in_name ? in_name : NULL,
                          .before = (int64_t)before, .limit = (int)limit};
    if (state && filter->state == JOB_STATES)
        return reply_bad_parameter(request, "state", "must be queued, running, succeeded, failed or cancelled");
    return read_prefix(request, prefix, filter);
}

void handle_list(Request *request) {
    char prefix[BOLTZ_ID_SIZE], cursor[24];
    JobFilter filter;
    if (!read_filter(request, prefix, &filter))
        return;
    Page page = {.room = filter.limit++}; /* one more shows whether there is a next page */
    boltz_json_open(&page.json, NULL, '{');
    boltz_json_open(&page.json, "jobs", '[');
    const StoreStatus status = store_list(request->service->store, &filter, add_to_page, &page);
    boltz_json_close(&page.json, ']');
    snprintf(cursor, sizeof cursor, "%lld", (long long)page.last);
    boltz_json_string(&page.json, "next", page.has_more ? cursor : NULL);
    boltz_json_close(&page.json, '}');
    if (reply_unless_stored(request, status))
        reply_json(request, MHD_HTTP_OK, &page.json);
    boltz_buffer_release(&page.json);
}

static bool await_end(Request *request, double seconds, JobRecord *job) {
    const double deadline = boltz_clock() + seconds;
    const double recheck = store_is_shared(request->service->store) ? RECHECK_SECONDS : INFINITY;
    Watch watch;
    watch_open(&watch, request->id, CHANGE_ENDED);
    bool found, patient = true;
    while ((found = request_find_job(request, job)) && !job_has_ended(job->state) && patient &&
           boltz_clock() < deadline)
        patient = watch_wait(&watch, request_socket(request), fmin(deadline - boltz_clock(), recheck));
    watch_close(&watch);
    return found;
}

void handle_status(Request *request) {
    double seconds = 0;
    JobRecord job;
    if (request_number(request, "wait", 0, LONGEST_WAIT, false, &seconds) &&
        (seconds > 0 ? await_end(request, seconds, &job) : request_find_job(request, &job)))
        reply_job(request, MHD_HTTP_OK, &job);
}

void handle_cancel(Request *request) {
    JobRecord job;
    if (!reply_unless_stored(request, store_cancel(request->service->store, request->id, &job)))
        return;
    if (job.state == JOB_CANCELLED) {
        log_line(LOG_INFO, job.id, "cancelled");
        reply_job(request, MHD_HTTP_OK, &job);
    } else {
        reply_problem(request, MHD_HTTP_CONFLICT, "the job has already %s", job_state_name(job.state));
    }
}

void handle_retry(Request *request) {
    const Service *service = request->service;
    JobRecord job;
    bool queued;
    if (!reply_unless_stored(request,
                             store_retry(service->store, request->id, service->options->max_queue, &job, &queued)))
        return;
    if (queued) {
        log_line(LOG_INFO, job.id, "queued again");
        reply_job(request, MHD_HTTP_OK, &job);
    } else {
        reply_problem(request, MHD_HTTP_CONFLICT, "the job %s %s; only a failed or cancelled job can be retried",
                      job.state == JOB_SUCCEEDED ? "has" : "is", job_state_name(job.state));
    }
}

void handle_delete(Request *request) {
    if (!reply_unless_stored(request, store_delete(request->service->store, request->id)))
        return;
    log_line(LOG_INFO, request->id, "deleted");
    reply_empty(request, MHD_HTTP_NO_CONTENT);
}
