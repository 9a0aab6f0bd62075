#include "server/http/body.h"

#include "server/http/ration.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FORM_BUFFER_BYTES = 64 << 10, DRAINED_EXCESS_BYTES = 256 << 20 };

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

static enum MHD_Result add_to_part(void *context, enum MHD_ValueKind kind, const char *name, const char *file_name,
                                   const char *type, const char *coding, const char *bytes, uint64_t offset,
                                   size_t size) {
    (void)kind, (void)file_name, (void)type, (void)coding;
    Request *request = context;
    const bool is_job = name && strcmp(name, "job") == 0, is_data = name && strcmp(name, "data") == 0;
    BoltzBuffer *part = is_job ? &request->body.job : &request->body.data;
    if (!is_job && !is_data)
        reply_problem(request, BOLTZ_MALFORMED, "a form has the parts name=\"job\" and name=\"data\", not %.80s",
                      name ? name : "one without a name in quotes");
    else if (offset != part->size && !part->failed)
        reply_problem(request, BOLTZ_MALFORMED, "the form has two parts named %s", name);
    else
        boltz_buffer_append(part, bytes, size);
    return request->status ? MHD_NO : MHD_YES;
}

/* JSON is taken under any content type, even this one. */
static void recognise_form(Request *request, char first_byte) {
    const char *type = request_header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
    const char form_type[] = MHD_HTTP_POST_ENCODING_MULTIPART_FORMDATA;
    if (!type || strncasecmp(type, form_type, strlen(form_type)) != 0 || first_byte == '{')
        return;
    request->body.form = MHD_create_post_processor(request->connection, FORM_BUFFER_BYTES, add_to_part, request);
    if (!request->body.form)
        reply_problem(request, BOLTZ_MALFORMED, "the form's Content-Type has no usable boundary");
}

static void keep(Request *request, const char *bytes, size_t size) {
    Body *body = &request->body;
    if (body->received > SMALL_BODY_BYTES && !ration_take_memory(size)) {
        reply_busy(request);
        return;
    }
    body->rationed += body->received > SMALL_BODY_BYTES ? size : 0;
    if (body->received == size)
        recognise_form(request, *bytes);
    if (!body->form)
        boltz_buffer_append(&body->job, bytes, size);
    else if (MHD_post_process(body->form, bytes, size) != MHD_YES)
        reply_problem(request, BOLTZ_MALFORMED, "the form is malformed");
    if (body->job.failed || body->data.failed)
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

void body_end(Request *request) {
    Body *body = &request->body;
    if (!body->form)
        return;
    const bool complete = MHD_destroy_post_processor(body->form) == MHD_YES;
    body->form = NULL;
    if (!complete)
        reply_problem(request, BOLTZ_MALFORMED, "the form ends before its last boundary");
    else if (!body->job.data)
        reply_problem(request, BOLTZ_MALFORMED, "the form has no part named job; use -F job=@job.json -F data=@FILE");
}

void body_release(Body *body) {
    if (body->form)
        MHD_destroy_post_processor(body->form);
    boltz_buffer_release(&body->job);
    boltz_buffer_release(&body->data);
    ration_return_memory(body->rationed);
    *body = (Body){.received = body->received};
}
