#include "server/http/body.h"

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

static bool take_parts(Request *request, const Form *form) {
    Body *body = &request->body;
    for (const FormPart *part = form->parts; part < form->parts + form->count; part++) {
        BoltzBytes *place = strcasecmp(part->name, "job") == 0    ? &body->job
                            : strcasecmp(part->name, "data") == 0 ? &body->data
                                                                  : NULL;
        if (!place)
            return reply_problem(request, BOLTZ_MALFORMED,
                                 "a form has the parts name=\"job\" and name=\"data\", not %.80s", part->name);
        if (place->data)
            return reply_problem(request, BOLTZ_MALFORMED, "the form has two parts named %s", part->name);
        *place = part->content;
    }
    return body->job.data || reply_problem(request, BOLTZ_MALFORMED,
                                           "the form has no part named job; use -F job=@job.json -F data=@FILE");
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
