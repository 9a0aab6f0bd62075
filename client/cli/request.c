#include "client/cli/request.h"

#include "client/cli/console.h"
#include "client/cli/files.h"
#include "client/cli/reports.h"
#include "client/cli/silence.h"
#include "protocol/limits.h"
#include "protocol/program/clock.h"
#include "protocol/text/document.h"

#include <errno.h>
#include <unistd.h>

enum { NO_FILE = -1 };

typedef struct {
    CURL *curl;
    BoltzBuffer *body;
    int file;       /* takes a successful answer in place of `body` */
    int file_error; /* an errno value */
    Silence silence;
} Answer;

static size_t receive(char *data, size_t size, size_t count, void *context) {
    Answer *answer = context;
    long status = 0;
    curl_easy_getinfo(answer->curl, CURLINFO_RESPONSE_CODE, &status);
    if (answer->file == NO_FILE || status / 100 != 2)
        boltz_buffer_append(answer->body, data, size * count);
    else if (!write_all(answer->file, data, size * count))
        answer->file_error = errno;
    return answer->body->failed || answer->file_error ? 0 : size * count;
}

static bool clear(Answer *answer) {
    boltz_buffer_truncate(answer->body, 0);
    boltz_buffer_text(answer->body, "");
    if (answer->file != NO_FILE && (ftruncate(answer->file, 0) != 0 || lseek(answer->file, 0, SEEK_SET) != 0))
        answer->file_error = errno;
    return !answer->body->failed && !answer->file_error;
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

static CURLcode try_once(Connection *connection, const Request *request, Answer *answer) {
    CURL *curl = connection->curl;
    BoltzBuffer url = {0};
    curl_mime *form = NULL;
    struct curl_slist *headers = NULL;
    CURLcode code = CURLE_OUT_OF_MEMORY;
    connection->status = 0;
    connection->error[0] = '\0';
    silence_watch(&answer->silence, connection, request->takes_long);
    boltz_buffer_printf(&url, "%s%s", connection->url, request->path);
    if (clear(answer) && !url.failed && set_body(curl, request, &form, &headers) &&
        (!request->idempotency_key || add_header(&headers, "Idempotency-Key", request->idempotency_key))) {
        curl_easy_setopt(curl, CURLOPT_URL, url.data);
        curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, request->method);
        curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
        curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
        curl_easy_setopt(curl, CURLOPT_WRITEDATA, answer);
        code = curl_easy_perform(curl);
    }
    /* An answer that breaks off counts as none, but shows that the address is right. */
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    connection->contacted |= status > 0;
    connection->status = code == CURLE_OK ? status : 0;
    curl_easy_setopt(curl, CURLOPT_MIMEPOST, NULL);
    curl_mime_free(form);
    curl_slist_free_all(headers);
    boltz_buffer_release(&url);
    return answer->body->failed ? CURLE_OUT_OF_MEMORY : answer->file_error ? CURLE_WRITE_ERROR : code;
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

static void note_problem(Connection *connection, json_object *problem) {
    json_object *faults = member(problem, "errors");
    BoltzBuffer *line = &connection->problem;
    boltz_buffer_truncate(line, 0);
    for (size_t i = 0; i < length_of(faults); i++) {
        boltz_buffer_text(line, i ? " | " : "");
        describe_fault(line, element(faults, i));
    }
    if (line->size == 0)
        boltz_buffer_text(line, text_at(problem, "detail"));
    if (line->size == 0)
        boltz_buffer_printf(line, "%s answered with HTTP status %ld", connection->url, connection->status);
}

const char *last_problem(const Connection *connection) {
    return connection->problem.size > 0 ? connection->problem.data : "";
}

static void report_problem(const Connection *connection, json_object *problem) {
    if (!print_faults("the daemon", problem))
        say("boltz: %s", last_problem(connection));
    if (connection->status == 401)
        say("  Put the access token in BOLTZ_TOKEN, or give --token-file.");
}

static void report_absence(const Connection *connection, CURLcode code, const Answer *answer) {
    if (code == CURLE_ABORTED_BY_CALLBACK)
        say("boltz: no answer from %s: it has been silent for %.0f s", connection->url,
            boltz_clock() - answer->silence.last_byte);
    else
        say("boltz: no answer from %s: %s", connection->url,
            *connection->error ? connection->error : curl_easy_strerror(code));
    if (!connection->contacted)
        say("  Start boltzd, or give its address with --url or BOLTZ_URL. 'boltz run --local' needs no daemon.");
}

/* Down, restarting or too busy, behind a proxy or not. */
static bool is_away(const Connection *connection, CURLcode code) {
    return code != CURLE_OK ? connection->contacted && code != CURLE_OUT_OF_MEMORY && code != CURLE_WRITE_ERROR
                            : connection->status >= 502 && connection->status <= 504;
}

/* `*problem` gets the document of the last answer, if that was a refusal. */
static CURLcode try_patiently(Connection *connection, const Request *request, Answer *answer, json_object **problem) {
    double away_since = NAN;
    for (double pause = 0.05;; pause = fmin(2 * pause, 2)) {
        const CURLcode code = try_once(connection, request, answer);
        json_object_put(*problem);
        *problem = connection->status >= 300 ? parse_object(answer->body) : NULL;
        if (connection->status >= 300)
            note_problem(connection, *problem);
        const bool was_here = isnan(away_since);
        if (was_here)
            away_since = code == CURLE_ABORTED_BY_CALLBACK ? answer->silence.last_byte : boltz_clock();
        const double left = away_since + (double)connection->patience - boltz_clock();
        if (connection->status == 429 && request->wait_for_room)
            away_since = NAN;
        else if (!is_away(connection, code) || left <= 0)
            return code;
        else if (was_here)
            say("The daemon is away%s%s. Trying again for %.0f s.", code ? "" : ": ",
                code ? "" : last_problem(connection), left);
        sleep_for(pause);
    }
}

/* Leaves a failure to write the file for the caller to report. */
static bool exchange(Connection *connection, const Request *request, Answer *answer) {
    json_object *problem = NULL;
    const CURLcode code = try_patiently(connection, request, answer, &problem);
    const bool accepted =
        code == CURLE_OK && (connection->status / 100 == 2 || connection->status == request->tolerated);
    if (code == CURLE_OK && !accepted)
        report_problem(connection, problem);
    else if (!accepted && !answer->file_error)
        report_absence(connection, code, answer);
    json_object_put(problem);
    return accepted;
}

bool fetch(Connection *connection, Request request, BoltzBuffer *body) {
    return exchange(connection, &request, &(Answer){connection->curl, body, .file = NO_FILE});
}

bool fetch_file(Connection *connection, Request request, const char *path) {
    BoltzBuffer refusal = {0};
    Answer answer = {connection->curl, &refusal, .file = scratch_open(path)};
    if (answer.file < 0)
        return fail_to_write(path);
    const bool saved =
        exchange(connection, &request, &answer) && (output_commit(answer.file, path) || fail_to_write(path));
    if (answer.file_error) {
        errno = answer.file_error;
        fail_to_write(path);
    }
    close(answer.file);
    boltz_buffer_release(&refusal);
    return saved;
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
