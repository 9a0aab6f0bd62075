#include "client/cli/request.h"

#include "client/cli/clock.h"
#include "client/cli/console.h"
#include "client/cli/document.h"
#include "protocol/limits.h"

static size_t receive(char *data, size_t size, size_t count, void *context) {
    BoltzBuffer *body = context;
    boltz_buffer_append(body, data, size * count);
    return body->failed ? 0 : size * count;
}

static bool add_part(curl_mime *form, const char *name, BoltzBytes bytes) {
    curl_mimepart *part = curl_mime_addpart(form);
    return part && !curl_mime_name(part, name) && !curl_mime_filename(part, name) &&
           !curl_mime_data(part, bytes.data, bytes.size);
}

static bool add_header(struct curl_slist **headers, const char *name, const char *value) {
    char line[256];
    snprintf(line, sizeof line, "%s: %s", name, value);
    struct curl_slist *longer = curl_slist_append(*headers, line);
    if (longer)
        *headers = longer;
    return longer;
}

static bool set_body(CURL *curl, const Request *request, curl_mime **form, struct curl_slist **headers) {
    if (request->data.data)
        return (*form = curl_mime_init(curl)) && add_part(*form, "job", request->job) &&
               add_part(*form, "data", request->data) && !curl_easy_setopt(curl, CURLOPT_MIMEPOST, *form);
    if (!request->method || strcmp(request->method, "POST") != 0)
        return !curl_easy_setopt(curl, CURLOPT_HTTPGET, 1L);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->job.size);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->job.data ? request->job.data : "");
    return add_header(headers, "Content-Type", "application/json");
}

static CURLcode try_once(Connection *connection, const Request *request, BoltzBuffer *body) {
    CURL *curl = connection->curl;
    BoltzBuffer url = {0};
    curl_mime *form = NULL;
    struct curl_slist *headers = NULL;
    CURLcode code = CURLE_OUT_OF_MEMORY;
    connection->status = 0;
    connection->error[0] = '\0';
    boltz_buffer_truncate(body, 0);
    boltz_buffer_text(body, "");
    boltz_buffer_printf(&url, "%s%s", connection->url, request->path);
    if (!url.failed && !body->failed && set_body(curl, request, &form, &headers) &&
        (!request->idempotency_key || add_header(&headers, "Idempotency-Key", request->idempotency_key))) {
        curl_easy_setopt(curl, CURLOPT_URL, url.data);
        curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
        curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
        curl_easy_setopt(curl, CURLOPT_TIMEOUT, request->timeout);
        curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
        curl_easy_setopt(curl, CURLOPT_WRITEDATA, body);
        code = curl_easy_perform(curl);
    }
    if (code == CURLE_OK)
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &connection->status);
    curl_easy_setopt(curl, CURLOPT_MIMEPOST, NULL);
    curl_mime_free(form);
    curl_slist_free_all(headers);
    boltz_buffer_release(&url);
    return body->failed ? CURLE_OUT_OF_MEMORY : code;
}

static json_object *parse_object(const BoltzBuffer *body) {
    json_object *document;
    BoltzTextError error;
    if (boltz_json_read(boltz_buffer_bytes(body), BOLTZ_NO_LIMITS.json, &document, &error) &&
        json_object_is_type(document, json_type_object))
        return document;
    json_object_put(document);
    return NULL;
}

static void report_problem(const Connection *connection, const BoltzBuffer *body) {
    json_object *problem = parse_object(body), *faults = member(problem, "errors");
    /* With a list of faults, the detail only repeats the first. */
    const char *summary = length_of(faults) ? "the daemon refused this:" : text_at(problem, "detail");
    if (*summary)
        say("boltz: %s", summary);
    else
        say("boltz: %s answered with HTTP status %ld", connection->url, connection->status);
    for (size_t i = 0; i < length_of(faults); i++) {
        json_object *fault = element(faults, i);
        const char *pointer = text_at(fault, "pointer"), *parameter = text_at(fault, "parameter");
        say("  %s%s%s%s", *parameter ? "--" : pointer, parameter, *pointer || *parameter ? ": " : "",
            text_at(fault, "detail"));
    }
    if (connection->status == 401)
        say("  Put the access token in BOLTZ_TOKEN, or give --token-file.");
    json_object_put(problem);
}

static void report_absence(const Connection *connection, CURLcode code) {
    say("boltz: no answer from %s: %s", connection->url,
        *connection->error ? connection->error : curl_easy_strerror(code));
    if (code == CURLE_COULDNT_CONNECT && !connection->contacted)
        say("  Start boltzd, or give its address with --url or BOLTZ_URL.");
}

/* Down or restarting, behind a proxy or not. */
static bool is_away(const Connection *connection, CURLcode code) {
    return code != CURLE_OK ? connection->contacted && code != CURLE_OUT_OF_MEMORY
                            : connection->status >= 502 && connection->status <= 504;
}

bool fetch(Connection *connection, Request request, BoltzBuffer *body) {
    double away_since = NAN, pause = 0.05;
    CURLcode code;
    for (;; pause = fmin(2 * pause, 2)) {
        code = try_once(connection, &request, body);
        connection->contacted |= code == CURLE_OK;
        if (connection->status == 429 && request.wait_for_room) {
            away_since = NAN;
        } else if (!is_away(connection, code) || connection->patience == 0 ||
                   seconds_now() - away_since >= (double)connection->patience) {
            break;
        } else if (isnan(away_since)) {
            away_since = seconds_now();
            say("The daemon is away. Trying again for %ld s.", connection->patience);
        }
        sleep_for(pause);
    }
    if (code != CURLE_OK)
        report_absence(connection, code);
    else if (connection->status / 100 == 2 || connection->status == request.tolerated)
        return true;
    else
        report_problem(connection, body);
    return false;
}

json_object *fetch_json(Connection *connection, Request request) {
    BoltzBuffer body = {0};
    json_object *document = NULL;
    if (fetch(connection, request, &body) && !(document = parse_object(&body)))
        say("boltz: %s did not answer in JSON. Is it boltzd?", connection->url);
    boltz_buffer_release(&body);
    return document;
}

void add_to_query(BoltzBuffer *path, const char *name, const char *value) {
    char *escaped = curl_easy_escape(NULL, value, 0);
    path->failed |= !escaped;
    if (!path->failed)
        boltz_buffer_printf(path, "%c%s=%s", strchr(path->data, '?') ? '&' : '?', name, escaped);
    curl_free(escaped);
}

void add_options_to_query(BoltzBuffer *path, const Options *options, unsigned chosen) {
    for (int id = 0; id < OPTION_COUNT; id++)
        if (chosen & ONLY(id) && options->value[id])
            add_to_query(path, option_name(id), options->value[id]);
}
