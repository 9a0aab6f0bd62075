#include "server/http/body.h"

#include "protocol/program/bundle.h"
#include "server/http/form.h"
#include "server/http/ration.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DRAINED_EXCESS_BYTES = 256 << 20 };

static size_t declared_size(const Request *request) {
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

static void check_size(Request *request, size_t size) {
    const size_t limit = request->service->options->limits.body_bytes;
    if (size > limit && !request->status)
        reply_problem(request, BOLTZ_OVERSIZED, "the body is larger than the limit of %zu bytes (--max-body)", limit);
}

void body_begin(Request *request) {
    check_size(request, declared_size(request));
    const char *coding = request_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    if (coding && strcasecmp(coding, "identity") != 0)
        reply_problem(request, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE, "send the body without a Content-Encoding");
}

bool body_is_worth_draining(const Request *request) {
    const size_t most = request->service->options->limits.body_bytes + DRAINED_EXCESS_BYTES;
    const bool awaits_permission = request_header(request, MHD_HTTP_HEADER_EXPECT) && request->body.received == 0;
    return !awaits_permission && declared_size(request) <= most && request->body.received <= most;
}

static void keep(Request *request, const char *bytes, size_t size) {
    Body *body = &request->body;
    if (body->received > SMALL_BODY_BYTES && !ration_hold(HOLD_BODY, size, &body->rationed)) {
        reply_busy(request);
        return;
    }
    boltz_buffer_append(&body->bytes, bytes, size);
    if (body->bytes.failed)
        reply_busy(request);
}

void body_add(Request *request, const char *bytes, size_t size) {
    request->body.received += size;
    check_size(request, request->body.received);
    if (!request->status && request->route->takes_job)
        keep(request, bytes, size);
    if (request->status)
        body_release(&request->body);
}

/* The bundle, with the job after it, takes the place of the body. */
static bool bundle_files(Request *request, const Form *form) {
    Body *body = &request->body;
    BoltzBuffer bundle = {0};
    for (const FormPart *part = form->parts; part < form->parts + form->count; part++)
        if (strcasecmp(part->name, "job") != 0)
            boltz_bundle_add(&bundle, part->name, part->content);
    const size_t size = bundle.size;
    boltz_buffer_append(&bundle, body->job.data, body->job.size);
    boltz_buffer_release(&body->bytes);
    body->bytes = bundle;
    if (bundle.failed)
        return reply_busy(request);
    body->data = (BoltzBytes){bundle.data, size};
    body->job.data = bundle.data + size;
    return true;
}

static bool take_parts(Request *request, const Form *form) {
    Body *body = &request->body;
    const char *named_file = NULL;
    for (const FormPart *part = form->parts; part < form->parts + form->count; part++) {
        BoltzBytes *place = strcasecmp(part->name, "job") == 0                ? &body->job
                            : strcasecmp(part->name, BOLTZ_DEFAULT_PART) == 0 ? &body->data
                                                                              : NULL;
        named_file = place ? named_file : part->name;
        if (place && place->data)
            return reply_problem(request, BOLTZ_MALFORMED, "the form has two parts named %s", part->name);
        if (place)
            *place = part->content;
    }
    if (!body->job.data && named_file)
        return reply_problem(request, BOLTZ_MALFORMED, "the job goes in a part with name=\"job\", not %.80s",
                             named_file);
    if (!body->job.data)
        return reply_problem(request, BOLTZ_MALFORMED,
                             "the form has no part named job; use -F job=@job.json -F data=@FILE");
    return !named_file || bundle_files(request, form);
}

void body_end(Request *request) {
    const char *type = request_header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
    const BoltzBytes bytes = boltz_buffer_bytes(&request->body.bytes);
    if (!is_form(type, bytes)) {
        request->body.job = bytes.data ? bytes : (BoltzBytes){"", 0};
        return;
    }
    BoltzFaults faults = {0};
    Form form;
    if (form_read(type, bytes, &form, &faults))
        take_parts(request, &form);
    else
        reply_problem(request, faults.status, "%s", faults.items[0].detail);
}

void body_release(Body *body) {
    boltz_buffer_release(&body->bytes);
    ration_release(HOLD_BODY, &body->rationed);
    *body = (Body){.received = body->received};
}
