#include "server/base/log.h"
#include "server/http/document.h"
#include "server/http/request.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { STREAM_BLOCK_BYTES = 64 << 10 };

void reply_header(Request *request, const char *name, const char *value) {
    if (request->response)
        MHD_add_response_header(request->response, name, value);
}

void reply_as_file(Request *request, const char *what, const char *extension) {
    char disposition[128];
    snprintf(disposition, sizeof disposition, "attachment; filename=\"%.8s-%s.%s\"", request->id, what, extension);
    if (request->status == MHD_HTTP_OK)
        reply_header(request, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
}

void reply_with(Request *request, int status, const char *type, struct MHD_Response *response) {
    if (request->status) {
        MHD_destroy_response(response);
        return;
    }
    request->status = status;
    request->response = response;
    if (type)
        reply_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE || status == MHD_HTTP_TOO_MANY_REQUESTS)
        reply_header(request, MHD_HTTP_HEADER_RETRY_AFTER, status == MHD_HTTP_TOO_MANY_REQUESTS ? "5" : "1");
}

bool reply_busy(Request *request) {
    static const char problem[] = "{\"title\":\"Service Unavailable\",\"status\":503,"
                                  "\"detail\":\"the daemon is short of memory; try again shortly\"}\n";
    reply_with(request, MHD_HTTP_SERVICE_UNAVAILABLE, BOLTZ_PROBLEM_MEDIA_TYPE,
               MHD_create_response_from_buffer(sizeof problem - 1, (void *)problem, MHD_RESPMEM_PERSISTENT));
    return false;
}

bool reply_hold_memory(Request *request, Hold kind, size_t bytes) {
    return ration_hold(kind, bytes, &request->rationed[kind]) || reply_busy(request);
}

void reply_buffer(Request *request, int status, const char *type, BoltzBuffer *body) {
    const bool affordable =
        !body->failed && (body->size <= SMALL_BODY_BYTES || reply_hold_memory(request, HOLD_ANSWER, body->size));
    struct MHD_Response *response =
        affordable ? MHD_create_response_from_buffer(body->size, body->data, MHD_RESPMEM_MUST_FREE) : NULL;
    if (response) {
        *body = (BoltzBuffer){0};
        reply_with(request, status, type, response);
    } else {
        boltz_buffer_release(body);
        reply_busy(request);
    }
}

void reply_stream(Request *request, const char *type, size_t size, MHD_ContentReaderCallback read, void *source,
                  MHD_ContentReaderFreeCallback release) {
    struct MHD_Response *response =
        MHD_create_response_from_callback(size ? size : MHD_SIZE_UNKNOWN, STREAM_BLOCK_BYTES, read, source, release);
    if (!response) {
        release(source);
        reply_busy(request);
        return;
    }
    /* The library would end even the answer to a HEAD with an empty chunk. */
    if (size == 0 && strcmp(request->method, "HEAD") == 0)
        MHD_set_response_options(response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    reply_with(request, MHD_HTTP_OK, type, response);
}

void reply_json(Request *request, int status, BoltzBuffer *json) {
    boltz_buffer_text(json, "\n");
    reply_buffer(request, status, JSON_MEDIA_TYPE, json);
}

void reply_empty(Request *request, int status) {
    reply_buffer(request, status, NULL, &(BoltzBuffer){0});
}

void reply_job(Request *request, int status, const JobRecord *job) {
    BoltzBuffer json = {0};
    write_job(&json, job);
    reply_json(request, status, &json);
}

static bool send_problem(Request *request, int status, const char *detail, BoltzBuffer *json) {
    if (status == MHD_HTTP_INTERNAL_SERVER_ERROR)
        log_line(LOG_ERROR, request->id[0] ? request->id : NULL, "%s", detail);
    boltz_buffer_text(json, "\n");
    reply_buffer(request, status, BOLTZ_PROBLEM_MEDIA_TYPE, json);
    return false;
}

bool reply_problem(Request *request, int status, const char *format, ...) {
    char detail[1200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    BoltzBuffer json = {0};
    boltz_write_problem(&json, status, detail);
    return send_problem(request, status, detail, &json);
}

bool reply_faults(Request *request, const BoltzFaults *faults) {
    BoltzBuffer json = {0};
    boltz_write_faults(&json, faults);
    return send_problem(request, faults->status, faults->items[0].detail, &json);
}

bool reply_bad_parameter(Request *request, const char *name, const char *detail) {
    BoltzFaults faults = {0};
    boltz_fault(&faults, BOLTZ_MALFORMED, name, "%s", detail);
    return reply_faults(request, &faults);
}

bool reply_unless_stored(Request *request, StoreStatus status) {
    switch (status) {
    case STORE_OK:
        return true;
    case STORE_NOT_FOUND:
        return reply_problem(request, MHD_HTTP_NOT_FOUND, "there is no job %s", request->id);
    case STORE_CONFLICT:
        return reply_problem(request, BOLTZ_SENSELESS, "this Idempotency-Key was used before, for another job or file");
    case STORE_QUEUE_FULL:
        return reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS, "the queue is full at %d jobs (--max-queue)",
                             request->service->options->max_queue);
    case STORE_DISK_FULL:
        return reply_problem(request, MHD_HTTP_INSUFFICIENT_STORAGE, "%s; delete jobs or free some space",
                             store_error());
    case STORE_UNAVAILABLE:
        return reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "the store is unavailable: %s", store_error());
    default:
        return reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "the store failed: %s", store_error());
    }
}
