/* Server-sent events. A stream is only a view of the store: it sends whatever differs from what it has sent. So a slow
 * client costs nothing, and any node can resume a stream from the index of the last moments record. */
#include "protocol/result.h"
#include "server/base/clock.h"
#include "server/base/watch.h"
#include "server/http/document.h"
#include "server/http/routes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LAST_ID "end"

enum { RECORDS_AT_ONCE = 64, KEEP_ALIVE_SECONDS = 15 };

typedef struct {
    Store *store;
    int socket;
    double longest_silence;
    char id[BOLTZ_ID_SIZE];
    Watch watch;
    JobRecord told; /* what the client knows */
    int next_output;
    BoltzBuffer pending;
    size_t sent;
    bool is_over;
} Stream;

/* The writer of the data gets a buffer of its own, as it puts a comma after anything but an opening. */
static void add_event(Stream *stream, const char *name, const char *id, BoltzBuffer *data) {
    if (id)
        boltz_buffer_printf(&stream->pending, "id: %s\n", id);
    stream->pending.failed |= data->failed;
    if (!data->failed)
        boltz_buffer_printf(&stream->pending, "event: %s\ndata: %s\n\n", name, data->data);
    boltz_buffer_release(data);
}

static void add_state(Stream *stream, const JobRecord *job) {
    BoltzBuffer data = {0};
    write_job(&data, job);
    stream->is_over = job_has_ended(job->state);
    add_event(stream, "state", stream->is_over ? LAST_ID : NULL, &data);
}

/* Sets `caught_up` unless more records wait. */
static StoreStatus add_moments(Stream *stream, const JobRecord *job, bool *caught_up) {
    OutputList outputs = {0};
    const StoreStatus status = store_list_outputs(stream->store, job, stream->next_output, RECORDS_AT_ONCE, &outputs);
    for (int i = 0; i < outputs.count; i++) {
        char id[16];
        BoltzBuffer data = {0};
        BoltzError error;
        snprintf(id, sizeof id, "%d", stream->next_output++);
        data.failed = boltz_write_moments_record(&data, outputs.moments[i], &error) != BOLTZ_OK;
        add_event(stream, "moments", id, &data);
    }
    *caught_up = status == STORE_OK && outputs.count < RECORDS_AT_ONCE;
    output_list_release(&outputs);
    return status;
}

/* The job is read before its outputs, so that none can follow a final state. */
static StoreStatus add_changes(Stream *stream) {
    JobRecord job;
    StoreStatus status = store_find(stream->store, stream->id, &job);
    if (status != STORE_OK)
        return status;
    if (!job_has_ended(job.state) && (job.state != stream->told.state || job.attempts != stream->told.attempts))
        add_state(stream, &job);
    bool caught_up;
    status = add_moments(stream, &job, &caught_up);
    if (job.fraction != stream->told.fraction || job.time != stream->told.time) {
        BoltzBuffer data = {0};
        write_progress(&data, NULL, &job);
        add_event(stream, "progress", NULL, &data);
    }
    if (job_has_ended(job.state) && caught_up)
        add_state(stream, &job);
    stream->told = job;
    return status;
}

/* Waits until there is something to send, or the stream is over. It outlasts a store that is away. */
static void refill(Stream *stream) {
    boltz_buffer_truncate(&stream->pending, 0);
    stream->sent = 0;
    const double keep_alive = boltz_clock() + stream->longest_silence;
    while (!stream->is_over && stream->pending.size == 0 && !stream->pending.failed) {
        const StoreStatus status = add_changes(stream);
        if (status == STORE_NOT_FOUND)
            boltz_buffer_printf(&stream->pending, "id: " LAST_ID "\nevent: deleted\ndata: {\"id\":\"%s\"}\n\n",
                                stream->id);
        stream->is_over |= status != STORE_OK && status != STORE_UNAVAILABLE;
        if (stream->is_over || stream->pending.size > 0)
            break;
        if (boltz_clock() >= keep_alive)
            boltz_buffer_text(&stream->pending, ": keep-alive\n\n");
        else
            stream->is_over =
                !watch_wait(&stream->watch, stream->socket, fmin(RECHECK_SECONDS, keep_alive - boltz_clock()));
    }
}

static ssize_t read_stream(void *context, uint64_t position, char *bytes, size_t capacity) {
    (void)position;
    Stream *stream = context;
    if (stream->sent == stream->pending.size)
        refill(stream);
    if (stream->pending.failed)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    const size_t left = stream->pending.size - stream->sent, count = left < capacity ? left : capacity;
    if (count == 0)
        return MHD_CONTENT_READER_END_OF_STREAM;
    memcpy(bytes, stream->pending.data + stream->sent, count);
    stream->sent += count;
    return (ssize_t)count;
}

static void close_stream(void *context) {
    Stream *stream = context;
    watch_close(&stream->watch);
    boltz_buffer_release(&stream->pending);
    free(stream);
}

static void open_stream(Request *request, const JobRecord *job, int first_output) {
    Stream *stream = malloc(sizeof *stream);
    if (!stream) {
        reply_busy(request);
        return;
    }
    *stream = (Stream){request->service->store, request_socket(request), .told = *job, .next_output = first_output};
    stream->longest_silence = fmin(KEEP_ALIVE_SECONDS, request->service->options->idle_timeout / 2);
    memcpy(stream->id, job->id, sizeof stream->id);
    watch_open(&stream->watch, stream->id, CHANGE_ANY);
    if (!job_has_ended(job->state))
        add_state(stream, job);
    reply_stream(request, "text/event-stream", 0, read_stream, stream, close_stream);
    reply_header(request, "X-Accel-Buffering", "no");
}

void handle_events(Request *request) {
    JobRecord job;
    if (!request_find_job(request, &job))
        return;
    const char *header = request_header(request, "Last-Event-ID");
    const char *after = header && *header ? header : request_parameter(request, "after");
    const size_t digits = after ? strspn(after, "0123456789") : 0;
    if (after && strcmp(after, LAST_ID) == 0)
        reply_empty(request, MHD_HTTP_NO_CONTENT); /* tells a browser's EventSource not to come back */
    else if (after && (digits == 0 || digits > 9 || after[digits]))
        reply_bad_parameter(request, after == header ? "Last-Event-ID" : "after", "must be the id of an event");
    else
        open_stream(request, &job, after ? (int)strtol(after, NULL, 10) + 1 : 0);
}
