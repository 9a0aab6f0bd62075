/* What a job has produced. */
#include "protocol/result.h"
#include "server/http/output.h"
#include "server/http/routes.h"

#include <stdio.h>

/* A result of this many outputs, and a field of this many values, is made in milliseconds and takes about a megabyte.
 * The default field of two axes is a small one. */
enum { SMALL_RESULT_OUTPUTS = 256, SMALL_FIELD_VALUES = 1 << 15 };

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

/* Appends nothing if the text is longer than the turn is for. */
static StoreStatus echo_in_turn(Store *store, const JobRecord *job, Work turn, size_t most_bytes, BoltzBuffer *echo) {
    BoltzBuffer text = {0};
    StoreStatus status;
    size_t size;
    ration_begin(turn);
    do
        status = store_read_part(store, job, PART_REQUEST, text.size, &text, &size);
    while (status == STORE_OK && text.size < size && size <= most_bytes);
    if (status == STORE_OK && size <= most_bytes)
        boltz_write_job_echo(echo, boltz_buffer_bytes(&text));
    boltz_buffer_release(&text);
    ration_end(turn);
    return status == STORE_OK && echo->failed ? STORE_UNAVAILABLE : status;
}

StoreStatus read_job_echo(Store *store, const JobRecord *job, BoltzBuffer *echo) {
    const StoreStatus status = echo_in_turn(store, job, WORK_SMALL_RESULT, STORE_SLICE_BYTES, echo);
    return status == STORE_OK && echo->size == 0 ? echo_in_turn(store, job, WORK_LARGE_JOB, SIZE_MAX, echo) : status;
}

/* False, with no reply, if the job has more outputs than the turn is for. The summary is read first: a final one is
 * stored with the last outputs, so these cannot be missing. */
static bool answer_result(Request *request, const JobRecord *job, BoltzBytes echo, bool as_csv, Work turn,
                          int most_outputs) {
    Store *store = request->service->store;
    BoltzBuffer summary = {0};
    OutputList outputs = {0};
    size_t size;
    ration_begin(turn);
    if (reply_unless_stored(request, store_read_part(store, job, PART_SUMMARY, 0, &summary, &size)) &&
        reply_unless_stored(request, store_list_outputs(store, job, 0, most_outputs + 1, &outputs)) &&
        outputs.count <= most_outputs)
        send_result(request,
                    &(BoltzResultPieces){job->id, boltz_buffer_bytes(&summary), outputs.moments, outputs.count, echo},
                    as_csv);
    boltz_buffer_release(&summary);
    output_list_release(&outputs);
    ration_end(turn);
    return request->status != 0;
}

void handle_result(Request *request) {
    bool as_csv, partial;
    JobRecord job;
    if (!request_choice(request, "format", "json", "csv", &as_csv) ||
        !request_choice(request, "partial", "false", "true", &partial) || !request_find_job(request, &job))
        return;
    if (job.state != JOB_SUCCEEDED && !partial) {
        reply_problem(request, MHD_HTTP_CONFLICT, "the job %s %s%s%s; ?partial=true gives what exists",
                      job.state == JOB_FAILED ? "has" : "is", job_state_name(job.state), job.error.kind[0] ? ": " : "",
                      job.error.detail);
        return;
    }
    BoltzBuffer echo = {0};
    if ((as_csv || reply_unless_stored(request, read_job_echo(request->service->store, &job, &echo))) &&
        (echo.size <= SMALL_BODY_BYTES || reply_hold_memory(request, HOLD_ANSWER, echo.size)) &&
        !answer_result(request, &job, boltz_buffer_bytes(&echo), as_csv, WORK_SMALL_RESULT, SMALL_RESULT_OUTPUTS))
        answer_result(request, &job, boltz_buffer_bytes(&echo), as_csv, WORK_LARGE_RESULT, INT_MAX - 1);
    boltz_buffer_release(&echo);
}

/* Only a transport job succeeds without one. */
Lack lack_of_output(const JobRecord *job) {
    Lack lack = {"no field, since its task is transport"};
    if (job->state != JOB_SUCCEEDED)
        snprintf(lack.text, sizeof lack.text, "no output; its state is %s", job_state_name(job->state));
    return lack;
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
    ration_begin(WORK_FIELD_SLAB);
    const ssize_t count = boltz_field_read(field, bytes, capacity);
    ration_end(WORK_FIELD_SLAB);
    return count > 0 ? count : count == 0 ? MHD_CONTENT_READER_END_OF_STREAM : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void close_field(void *field) {
    boltz_field_close(field);
}

static void send_whole_field(Request *request, const char *type, BoltzField *field) {
    BoltzBuffer whole = {0};
    char block[16 << 10];
    ssize_t count;
    while ((count = boltz_field_read(field, block, sizeof block)) > 0)
        boltz_buffer_append(&whole, block, count);
    whole.failed |= count < 0;
    reply_buffer(request, MHD_HTTP_OK, type, &whole);
}

/* A small field is made at once, so that it never competes with the large ones that clients are slow to read. */
static void send_field(Request *request, const BoltzFieldQuery *query, BoltzBytes output, BoltzFaults *faults) {
    BoltzField *field = boltz_field_open(query, output, &request->service->options->limits, faults);
    if (!field)
        return;
    const char *type = boltz_field_media_type(query->format);
    if (boltz_field_count(field) <= SMALL_FIELD_VALUES) {
        send_whole_field(request, type, field);
        boltz_field_close(field);
    } else if (reply_hold_memory(request, HOLD_STREAM, output.size + boltz_field_memory(field))) {
        reply_stream(request, type, boltz_field_size(field), read_field, field, close_field);
    } else {
        boltz_field_close(field);
    }
    if (query->format != BOLTZ_FIELD_JSON)
        reply_as_file(request, "field", boltz_field_extension(query->format));
}

static StoreStatus read_error_estimate(Store *store, const JobRecord *job, BoltzFieldQuery *query) {
    BoltzBuffer summary = {0};
    size_t size;
    const StoreStatus status = store_read_part(store, job, PART_SUMMARY, 0, &summary, &size);
    query->error_estimate = boltz_summary_doubt(boltz_buffer_bytes(&summary), query->species).error_estimate;
    boltz_buffer_release(&summary);
    return status;
}

static void start_field(Request *request, const JobRecord *job, BoltzFieldQuery *query, BoltzFaults *faults) {
    Store *store = request->service->store;
    BoltzBuffer output = {0};
    StoreStatus status = read_output_at(store, job, query->has_time ? &query->time : NULL, "time", &output, faults);
    if (status == STORE_OK && query->as_ratio)
        status = read_error_estimate(store, job, query);
    if (reply_unless_stored(request, status) && faults->count == 0) {
        if (output.data)
            send_field(request, query, boltz_buffer_bytes(&output), faults);
        else
            reply_problem(request, MHD_HTTP_CONFLICT, "the job has %s", lack_of_output(job).text);
    }
    boltz_buffer_release(&output);
}

void handle_field(Request *request) {
    BoltzFaults faults = {0};
    BoltzFieldQuery query;
    JobRecord job;
    if (request_find_job(request, &job) &&
        boltz_field_query_read(request->parameters, request->parameter_count, &query, &faults)) {
        ration_begin(WORK_FIELD_START);
        start_field(request, &job, &query, &faults);
        ration_end(WORK_FIELD_START);
    }
    if (faults.count > 0)
        reply_faults(request, &faults);
}
