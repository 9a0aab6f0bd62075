#include "client/cli/commands.h"

#include "client/cli/console.h"
#include "client/cli/download.h"
#include "client/cli/files.h"
#include "client/cli/job_file.h"
#include "client/cli/local.h"
#include "client/cli/reports.h"
#include "protocol/text/document.h"

#include <stdlib.h>

/* Prints `document` as JSON or for people, and releases it. Fails if it is NULL. */
static bool show(json_object *document, const Options *options, void (*print)(json_object *)) {
    if (!document)
        return false;
    (options->value[OPTION_JSON] ? print_json : print)(document);
    json_object_put(document);
    return true;
}

static bool submit_file(Connection *connection, const Options *options, JobId *id) {
    JobFile file = {0};
    bool submitted = job_file_load(&file, options);
    if (submitted) {
        on_interrupt("\nThe job may have been queued; 'boltz list' shows whether it was.\n");
        submitted = submit_job(connection, job_file_request(&file, "/v1/jobs"), id);
    }
    job_file_release(&file);
    return submitted;
}

static json_object *attach(Connection *connection, const Options *options, const JobId *id, Progress *progress) {
    const char *where = connection_arguments(options);
    on_interrupt("\nThe job goes on.\n  Re-attach:  boltz wait %s%s\n  Result:     boltz result %s%s\n"
                 "  Cancel:     boltz cancel %s%s\n",
                 id->text, where, id->text, where, id->text, where);
    json_object *job = wait_for_job(connection, id, progress);
    if (!job && connection->status != 404)
        say("  The job is not lost. Re-attach with: boltz wait %s%s", id->text, where);
    return job;
}

bool command_run(Connection *connection, const Options *options) {
    Format format;
    JobId id;
    if (!choose_format(options, FORMATS(FORMAT_TABLE, FORMAT_NETCDF), &format))
        return false;
    const OptionId grid_option = option_outside(options, ~GRID_OPTIONS);
    if (format < FORMAT_NPY && grid_option != OPTION_COUNT)
        return FAIL_USAGE("--%s is for a field; give -o with a name that ends in npy, vtk or nc",
                          option_name(grid_option));
    if (!connection)
        return run_locally(options, format);
    if (!submit_file(connection, options, &id))
        return false;
    Progress progress = progress_start(options->value[OPTION_QUIET], 1);
    json_object *job = attach(connection, options, &id, &progress);
    const bool succeeded = job && job_succeeded(job);
    json_object_put(job);
    if (!succeeded)
        return false;
    if (!(format >= FORMAT_NPY ? download_field : download_result)(connection, &id, options, format))
        return FAIL("the job itself succeeded, and is stored as %s", id.text);
    if (format < FORMAT_NPY)
        return true;
    /* A field has no room for the error estimate and the warnings. */
    json_object *result = fetch_json(connection, (Request){.path = job_path(&id, "/result").text});
    if (result && !is_standard_stream(options->value[OPTION_OUTPUT]))
        print_result(result);
    print_warnings(result);
    json_object_put(result);
    return result;
}

bool command_submit(Connection *connection, const Options *options) {
    JobId id;
    if (!submit_file(connection, options, &id))
        return false;
    puts(id.text);
    return true;
}

bool command_estimate(Connection *connection, const Options *options) {
    JobFile file = {0};
    const bool shown = job_file_load(&file, options) &&
                       show(fetch_json(connection, job_file_request(&file, "/v1/estimates")), options, print_estimate);
    job_file_release(&file);
    return shown;
}

bool command_status(Connection *connection, const Options *options) {
    JobId id;
    return find_job(connection, options->operands.items[0], &id) &&
           show(fetch_json(connection, (Request){.path = job_path(&id, "").text}), options, print_status);
}

bool command_result(Connection *connection, const Options *options) {
    Format format;
    JobId id;
    return choose_format(options, FORMATS(FORMAT_TABLE, FORMAT_CSV), &format) &&
           find_job(connection, options->operands.items[0], &id) && download_result(connection, &id, options, format);
}

bool command_field(Connection *connection, const Options *options) {
    Format format;
    JobId id;
    return choose_format(options, FORMATS(FORMAT_JSON, FORMAT_NETCDF), &format) &&
           find_job(connection, options->operands.items[0], &id) && download_field(connection, &id, options, format);
}

bool command_integral(Connection *connection, const Options *options) {
    Format format;
    JobId id;
    return (options->value[OPTION_OF] || FAIL_USAGE("integral needs a formula, such as --of 'c^4'")) &&
           choose_format(options, FORMATS(FORMAT_TABLE, FORMAT_CSV), &format) &&
           find_job(connection, options->operands.items[0], &id) && download_integral(connection, &id, options, format);
}

/* Finds every job first, so that one mistyped id leaves all of them alone. Free the result. */
static JobId *find_jobs(Connection *connection, Words given) {
    JobId *ids = calloc(given.count, sizeof *ids);
    bool found = ids || FAIL_MEMORY();
    for (int i = 0; found && i < given.count; i++)
        found = find_job(connection, given.items[i], &ids[i]);
    if (found)
        return ids;
    free(ids);
    return NULL;
}

static void print_state(json_object *job) {
    print_escaped(stdout, text_at(job, "id"), false);
    putchar(' ');
    print_escaped(stdout, text_at(job, "state"), false);
    putchar('\n');
}

bool command_wait(Connection *connection, const Options *options) {
    JobId *ids = find_jobs(connection, options->operands);
    Progress progress = progress_start(options->value[OPTION_QUIET], options->operands.count);
    bool all_succeeded = ids;
    for (int i = 0; ids && i < options->operands.count; i++) {
        json_object *job = attach(connection, options, &ids[i], &progress);
        show_status_line("");
        all_succeeded &= job && job_succeeded(job);
        if (!show(job, options, print_state) && connection->status != 404)
            break;
        fflush(stdout);
    }
    free(ids);
    return all_succeeded;
}

/* Posts to `action` of each job, and prints the state that this leaves it in. */
static bool act_on_jobs(Connection *connection, const Options *options, const char *action) {
    JobId *ids = find_jobs(connection, options->operands);
    bool all_done = ids;
    for (int i = 0; ids && i < options->operands.count; i++) {
        const JobPath path = job_path(&ids[i], action);
        json_object *job = fetch_json(connection, (Request){.method = "POST", .path = path.text});
        all_done &= show(job, options, print_state);
    }
    free(ids);
    return all_done;
}

bool command_cancel(Connection *connection, const Options *options) {
    return act_on_jobs(connection, options, "/cancel");
}

bool command_retry(Connection *connection, const Options *options) {
    return act_on_jobs(connection, options, "/retry");
}

bool command_delete(Connection *connection, const Options *options) {
    JobId *ids = find_jobs(connection, options->operands);
    BoltzBuffer body = {0};
    bool all_deleted = ids;
    for (int i = 0; ids && i < options->operands.count; i++)
        all_deleted &= fetch(connection, (Request){.method = "DELETE", .path = job_path(&ids[i], "").text}, &body);
    boltz_buffer_release(&body);
    free(ids);
    return all_deleted;
}
