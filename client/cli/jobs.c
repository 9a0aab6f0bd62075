#include "client/cli/jobs.h"

#include "client/cli/console.h"
#include "protocol/program/clock.h"
#include "protocol/text/document.h"

#include <strings.h>
#include <uuid.h>

JobPath job_path(const JobId *id, const char *rest) {
    JobPath path;
    snprintf(path.text, sizeof path.text, "/v1/jobs/%s%s", id->text, rest);
    return path;
}

JobId random_id(void) {
    uuid_t bits;
    JobId id;
    uuid_generate_random(bits);
    uuid_unparse_lower(bits, id.text);
    return id;
}

static bool parse_id(const char *text, JobId *id) {
    uuid_t bits;
    if (uuid_parse(text, bits) != 0)
        return false;
    uuid_unparse_lower(bits, id->text);
    return true;
}

static bool id_of(json_object *job, JobId *id) {
    return parse_id(text_at(job, "id"), id) || FAIL("the answer holds no job id. Is the server boltzd?");
}

bool submit_job(Connection *connection, Request request, JobId *id) {
    const JobId key = random_id();
    if (!request.idempotency_key)
        request.idempotency_key = key.text;
    json_object *job = fetch_json(connection, request);
    const bool submitted = job && id_of(job, id);
    json_object_put(job);
    return submitted;
}

static bool find_newest_job(Connection *connection, JobId *id) {
    json_object *page = fetch_json(connection, (Request){.path = "/v1/jobs?limit=1"});
    json_object *newest = element(member(page, "jobs"), 0);
    const bool found = page && (newest ? id_of(newest, id) : FAIL("the daemon has no jobs"));
    json_object_put(page);
    return found;
}

bool find_job(Connection *connection, const char *given, JobId *id) {
    enum { SHOWN = 5 };
    if (parse_id(given, id))
        return true;
    if (strcasecmp(given, "last") == 0)
        return find_newest_job(connection, id);
    if (!*given || strlen(given) >= sizeof id->text || given[strspn(given, "0123456789abcdefABCDEF-")])
        return FAIL_USAGE("'%s' is not a job id, the start of one or 'last'; 'boltz list' shows them", given);
    JobPath path;
    snprintf(path.text, sizeof path.text, "/v1/jobs?limit=%d&prefix=%s", SHOWN, given);
    json_object *page = fetch_json(connection, (Request){.path = path.text}), *jobs = member(page, "jobs");
    const size_t count = length_of(jobs);
    if (page && count != 1)
        say("boltz: %s job has an id that starts with %s%s", count ? "more than one" : "no", given, count ? ":" : "");
    for (size_t i = 0; count > 1 && i < count; i++)
        say("  %s  %s", text_at(element(jobs, i), "id"), text_at(element(jobs, i), "name"));
    const bool found = count == 1 && id_of(element(jobs, 0), id);
    json_object_put(page);
    return found;
}

json_object *wait_for_job(Connection *connection, const JobId *id, Progress *progress) {
    /* The daemon answers as soon as the job ends, so the wait only sets how often the bar is drawn. */
    const JobPath path = job_path(id, progress->visible ? "?wait=0.25" : "?wait=10");
    for (;;) {
        const double asked = boltz_clock();
        json_object *job = fetch_json(connection, (Request){.path = path.text});
        if (!in_state(job, "queued") && !in_state(job, "running")) {
            progress_show(progress, "running", 1);
            if (++progress->done == progress->total)
                show_status_line("");
            return job;
        }
        progress_show(progress, text_at(job, "state"), number_at(member(job, "progress"), "fraction"));
        json_object_put(job);
        /* A daemon that is stopping answers at once. */
        sleep_for(asked + 0.1 - boltz_clock());
    }
}

bool job_succeeded(json_object *job) {
    json_object *error = member(job, "error");
    if (in_state(job, "succeeded"))
        return true;
    if (!in_state(job, "failed"))
        return FAIL("job %s was %s", text_at(job, "id"), text_at(job, "state"));
    return FAIL("job %s failed (%s): %s", text_at(job, "id"), text_at(error, "kind"), text_at(error, "detail"));
}

/* Quotes it for a shell if need be. */
static void append_word(BoltzBuffer *line, const char *word) {
    const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.:/";
    const char *quote = word[strspn(word, plain)] ? "'" : "";
    boltz_buffer_text(line, quote);
    for (; *word; word++)
        boltz_buffer_append(line, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    boltz_buffer_text(line, quote);
}

const char *connection_arguments(const Options *options) {
    static BoltzBuffer line;
    boltz_buffer_truncate(&line, 0);
    for (int id = OPTION_URL; id <= OPTION_CACERT; id++) {
        if (options->value[id]) {
            boltz_buffer_printf(&line, " --%s ", option_name(id));
            append_word(&line, options->value[id]);
        }
    }
    return line.data ? line.data : "";
}
