/* What a job was given, and what it has produced. */
#include "protocol/result.h"
#include "server/http/output.h"
#include "server/http/ration.h"
#include "server/http/routes.h"

#include <stdio.h>
#include <strings.h>

/* A field holds its coefficients and a slab of values while it is being sent. */
enum { FIELD_SLAB_BYTES = 4 << 20 };

static void send_part(Request *request, JobPart part, const char *type) {
    JobRecord job;
    BoltzBuffer bytes = {0};
    if (request_find_job(request, &job) &&
        reply_unless_stored(request, store_read_part(request->service->store, &job, part, &bytes))) {
        if (bytes.data)
            reply_buffer(request, MHD_HTTP_OK, type, &bytes);
        else
            reply_problem(request, MHD_HTTP_NOT_FOUND, "the job came without a file");
    }
    boltz_buffer_release(&bytes);
}

void handle_request(Request *request) {
    send_part(request, PART_REQUEST, JSON_MEDIA_TYPE);
}

void handle_data(Request *request) {
    send_part(request, PART_DATA, "application/octet-stream");
}

/* A parameter with two values, the first being the default. */
static bool read_choice(Request *request, const char *name, const char *first, const char *second, bool *is_second) {
    const char *text = request_parameter(request, name);
    *is_second = text && strcasecmp(text, second) == 0;
    if (!text || *is_second || strcasecmp(text, first) == 0)
        return true;
    char detail[64];
    snprintf(detail, sizeof detail, "must be %s or %s", first, second);
    return reply_bad_parameter(request, name, detail);
}

static void send_result(Request *request, const BoltzResultPieces *pieces, bool as_csv) {
    BoltzBuffer text = {0};
    BoltzError error;
    const BoltzStatus status = (as_csv ? boltz_write_moments_csv : boltz_write_result)(&text, pieces, &error);
    if (status != BOLTZ_OK) {
        boltz_buffer_release(&text);
        BoltzFaults faults = {0};
        boltz_fault_from_error(&faults, &error);
        reply_faults(request, &faults);
    } else if (as_csv) {
        reply_buffer(request, MHD_HTTP_OK, "text/csv; charset=utf-8", &text);
        reply_as_file(request, "moments", "csv");
    } else {
        reply_json(request, MHD_HTTP_OK, &text);
    }
}

StoreStatus read_job_echo(Store *store, const JobRecord *job, BoltzBuffer *echo) {
    BoltzBuffer whole = {0};
    const StoreStatus status = store_read_part(store, job, PART_REQUEST, &whole);
    boltz_write_job_echo(echo, boltz_buffer_bytes(&whole));
    boltz_buffer_release(&whole);
    return status == STORE_OK && echo->failed ? STORE_UNAVAILABLE : status;
}

void handle_result(Request *request) {
    bool as_csv, partial;
    JobRecord job;
    if (!read_choice(request, "format", "json", "csv", &as_csv) ||
        !read_choice(request, "partial", "false", "true", &partial) || !request_find_job(request, &job))
        return;
    if (job.state != JOB_SUCCEEDED && !partial) {
        reply_problem(request, MHD_HTTP_CONFLICT, "the job %s %s%s%s; ?partial=true gives what exists",
                      job.state == JOB_FAILED ? "has" : "is", job_state_name(job.state), job.error.kind[0] ? ": " : "",
                      job.error.detail);
        return;
    }
    /* The summary first: a final one is stored with the last outputs, so these cannot be missing. */
    Store *store = request->service->store;
    BoltzBuffer summary = {0}, echo = {0};
    OutputList outputs = {0};
    if (reply_unless_stored(request, store_read_part(store, &job, PART_SUMMARY, &summary)) &&
        (as_csv || reply_unless_stored(request, read_job_echo(store, &job, &echo))) &&
        reply_unless_stored(request, store_list_outputs(store, &job, 0, INT_MAX, &outputs)))
        send_result(request,
                    &(BoltzResultPieces){job.id, boltz_buffer_bytes(&summary), outputs.moments, outputs.count,
                                         boltz_buffer_bytes(&echo)},
                    as_csv);
    boltz_buffer_release(&summary);
    boltz_buffer_release(&echo);
    output_list_release(&outputs);
}

StoreStatus read_output_at(Store *store, const JobRecord *job, const double *time, const char *place,
                           BoltzBuffer *frame, BoltzFaults *faults) {
    OutputList outputs = {0};
    StoreStatus status = store_list_outputs(store, job, 0, INT_MAX, &outputs);
    const int index = time && outputs.count > 0 ? boltz_find_output(outputs.times, outputs.count, *time, place, faults)
                                                : outputs.count - 1;
    if (index >= 0)
        status = store_read_output(store, job, index, frame);
    output_list_release(&outputs);
    return status;
}

static ssize_t read_field(void *field, uint64_t position, char *bytes, size_t capacity) {
    (void)position;
    ration_begin(WORK_DOWNLOAD);
    const ssize_t count = boltz_field_read(field, bytes, capacity);
    ration_end(WORK_DOWNLOAD);
    return count > 0 ? count : count == 0 ? MHD_CONTENT_READER_END_OF_STREAM : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void close_field(void *field) {
    boltz_field_close(field);
}

static void send_field(Request *request, const BoltzFieldQuery *query, BoltzBytes output, BoltzFaults *faults) {
    BoltzField *field = boltz_field_open(query, output, &request->service->options->limits, faults);
    if (!field)
        return;
    reply_stream(request, boltz_field_media_type(query->format), boltz_field_size(field), read_field, field,
                 close_field);
    if (query->format != BOLTZ_FIELD_JSON)
        reply_as_file(request, "field", boltz_field_extension(query->format));
}

void handle_field(Request *request) {
    BoltzFaults faults = {0};
    BoltzFieldQuery query;
    BoltzBuffer output = {0};
    JobRecord job;
    if (request_find_job(request, &job) &&
        boltz_field_query_read(request->parameters, request->parameter_count, &query, &faults) &&
        reply_unless_stored(request, read_output_at(request->service->store, &job, query.has_time ? &query.time : NULL,
                                                    "time", &output, &faults)) &&
        faults.count == 0) {
        if (!output.data)
            reply_problem(request, MHD_HTTP_CONFLICT, "the job has no output; its state is %s",
                          job_state_name(job.state));
        else if (reply_hold_memory(request, output.size + FIELD_SLAB_BYTES))
            send_field(request, &query, boltz_buffer_bytes(&output), &faults);
    }
    if (faults.count > 0)
        reply_faults(request, &faults);
    boltz_buffer_release(&output);
}
