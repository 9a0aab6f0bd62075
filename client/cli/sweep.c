/* A sweep keeps no state of its own. Each job's idempotency key is the sweep's tag and the job's number, so the same
 * command with the same tag finds the jobs that were submitted, and submits those that were not. */
#include "client/cli/commands.h"

#include "client/cli/console.h"
#include "client/cli/download.h"
#include "client/cli/edit.h"
#include "client/cli/files.h"
#include "client/cli/job_file.h"
#include "client/cli/sweep_csv.h"
#include "protocol/text/document.h"

#include <stdlib.h>

enum { TAG_LENGTH = 13, LONGEST_NAME = 120 };

typedef struct {
    Connection *connection;
    const Options *options;
    JobFile file;
    Variations variations;
    SweepJob *jobs;
    char tag[TAG_LENGTH + 1];
    char label[512]; /* the values of the job at hand */
} Sweep;

static const char *label_job(Sweep *sweep, size_t index) {
    size_t length = 0;
    for (int key = 0; key < sweep->variations.count && length < sizeof sweep->label; key++)
        length += snprintf(sweep->label + length, sizeof sweep->label - length, "%s%s=%s", key ? " " : "",
                           sweep->variations.keys[key], variations_value(&sweep->variations, index, key));
    return sweep->label;
}

/* Adds the values to the job's name where they fit, so that a list of jobs tells them apart. */
static bool extend_name(json_object *job, const char *label) {
    char name[LONGEST_NAME + 1];
    const char *base = text_at(job, "name");
    const int length = snprintf(name, sizeof name, "%s%s(%s)", base, *base ? " " : "", label);
    return length > LONGEST_NAME || (member(job, "name") && !*base) || *base == '"' || edit_job(job, "name", name);
}

static bool build_job(Sweep *sweep, size_t index, BoltzBuffer *text) {
    json_object *job = job_file_parse(&sweep->file);
    bool built = job && extend_name(job, label_job(sweep, index));
    for (int key = 0; built && key < sweep->variations.count; key++)
        built = edit_job(job, sweep->variations.keys[key], variations_value(&sweep->variations, index, key));
    built = built && serialise_job(job, text);
    json_object_put(job);
    return built;
}

static bool cancel_job(Sweep *sweep, const JobId *id, BoltzBuffer *scratch) {
    const JobPath path = job_path(id, "/cancel");
    return fetch(sweep->connection, (Request){.method = "POST", .path = path.text, .tolerated = 409}, scratch);
}

static bool submit_one(Sweep *sweep, size_t index, BoltzBuffer *text) {
    SweepJob *job = &sweep->jobs[index];
    char key[64];
    snprintf(key, sizeof key, "sweep-%s-%zu", sweep->tag, index);
    if (!build_job(sweep, index, text))
        return false;
    Request request = job_file_request(&sweep->file, "/v1/jobs");
    request.job = boltz_buffer_bytes(text);
    request.idempotency_key = key;
    request.wait_for_room = true;
    *job = (SweepJob){.state = "refused", .error_estimate = NAN};
    if (submit_job(sweep->connection, request, &job->id))
        return !sweep->options->value[OPTION_CANCEL] || cancel_job(sweep, &job->id, text);
    say("  That was the job with %s.", sweep->label);
    boltz_buffer_text(&job->notes, last_problem(sweep->connection));
    /* A fault in the first job is most likely in all of them. */
    return sweep->connection->status == 422 && index > 0;
}

static bool submit_all(Sweep *sweep) {
    const size_t count = sweep->variations.combinations;
    Progress progress = progress_start(sweep->options->value[OPTION_QUIET], count);
    BoltzBuffer text = {0};
    bool going = true;
    /* A mistyped value stops the sweep before any of it is queued. */
    for (size_t i = 0; going && i < count; i++)
        going = build_job(sweep, i, &text);
    for (; going && progress.done < count; progress.done++) {
        progress_show(&progress, "sending", 0);
        going = submit_one(sweep, progress.done, &text);
    }
    show_status_line("");
    boltz_buffer_release(&text);
    return going;
}

static bool gather_result(Sweep *sweep, SweepJob *job) {
    json_object *result = fetch_json(sweep->connection, (Request){.path = job_path(&job->id, "/result").text});
    if (!result)
        return false;
    json_object *warnings = member(result, "warnings");
    job->error_estimate = number_at(result, "error_estimate");
    for (size_t i = 0; i < length_of(warnings); i++) {
        say("warning: with %s: %s", sweep->label, text_of(element(warnings, i)));
        boltz_buffer_printf(&job->notes, "%s%s", i ? " | " : "", text_of(element(warnings, i)));
    }
    json_object_put(result);
    return fetch(sweep->connection, (Request){.path = job_path(&job->id, "/result?format=csv").text}, &job->moments);
}

static bool gather_one(Sweep *sweep, size_t index, Progress *progress) {
    SweepJob *job = &sweep->jobs[index];
    json_object *document = wait_for_job(sweep->connection, &job->id, progress);
    bool going = document || sweep->connection->status == 404;
    label_job(sweep, index);
    if (document && job_succeeded(document)) {
        job->state = "succeeded";
        going = gather_result(sweep, job);
    } else if (going) {
        say("  That was the job with %s.", sweep->label);
        job->state = !document ? "deleted" : in_state(document, "failed") ? "failed" : "cancelled";
        boltz_buffer_text(&job->notes, text_at(member(document, "error"), "detail"));
    }
    json_object_put(document);
    return going;
}

static bool gather_all(Sweep *sweep) {
    Progress progress = progress_start(sweep->options->value[OPTION_QUIET], sweep->variations.combinations);
    bool going = true;
    for (size_t i = 0; going && i < sweep->variations.combinations; i++) {
        progress.done = i;
        going = !*sweep->jobs[i].id.text || gather_one(sweep, i, &progress);
    }
    show_status_line("");
    BoltzBuffer csv = {0};
    if (going)
        write_sweep_csv(&sweep->variations, sweep->jobs, &csv);
    going = going && write_file(sweep->options->value[OPTION_OUTPUT], &csv);
    boltz_buffer_release(&csv);
    return going;
}

static bool choose_tag(Sweep *sweep) {
    const char *given = sweep->options->value[OPTION_RESUME];
    if (!given && sweep->options->value[OPTION_CANCEL])
        return FAIL_USAGE("--cancel needs --resume TAG");
    if (given && (strlen(given) != TAG_LENGTH || strspn(given, "0123456789abcdef-") != TAG_LENGTH))
        return FAIL_USAGE("'%s' is not the tag of a sweep", given);
    memcpy(sweep->tag, given ? given : random_id().text, TAG_LENGTH);
    return true;
}

static bool run_sweep(Sweep *sweep) {
    const size_t count = sweep->variations.combinations;
    const bool cancelling = sweep->options->value[OPTION_CANCEL];
    on_interrupt("\nThe jobs that were submitted go on. Repeat the command\n  to re-attach:    with --resume %s\n"
                 "  to cancel them:  with --resume %s --cancel\n",
                 sweep->tag, sweep->tag);
    if (!submit_all(sweep) || (!cancelling && !gather_all(sweep))) {
        if (*sweep->jobs[0].id.text)
            say("  The sweep is not lost. Repeat the command with --resume %s", sweep->tag);
        return false;
    }
    size_t missing = 0;
    for (size_t i = 0; i < count; i++)
        missing += sweep->jobs[i].moments.size == 0;
    return cancelling || missing == 0 || FAIL("%zu of the %zu jobs did not succeed", missing, count);
}

bool command_sweep(Connection *connection, const Options *options) {
    Sweep sweep = {.connection = connection, .options = options};
    Format format;
    const bool swept = choose_tag(&sweep) && variations_parse(&sweep.variations, options->varies) &&
                       choose_format(options, FORMATS(FORMAT_CSV, FORMAT_CSV), &format) &&
                       job_file_load(&sweep.file, options) &&
                       ((sweep.jobs = calloc(sweep.variations.combinations, sizeof *sweep.jobs)) || FAIL_MEMORY()) &&
                       run_sweep(&sweep);
    for (size_t i = 0; sweep.jobs && i < sweep.variations.combinations; i++) {
        boltz_buffer_release(&sweep.jobs[i].notes);
        boltz_buffer_release(&sweep.jobs[i].moments);
    }
    free(sweep.jobs);
    job_file_release(&sweep.file);
    variations_release(&sweep.variations);
    return swept;
}
