#include "client/cli/job_file.h"

#include "client/cli/console.h"
#include "client/cli/edit.h"
#include "client/cli/files.h"
#include "protocol/program/bundle.h"
#include "protocol/text/json_file.h"
#include "protocol/text/json_read.h"

#include <unistd.h>

/* Four times the daemon's default, or about 400 MB. A larger job can still be sent unchanged. */
static const BoltzJsonLimits editable = {BOLTZ_JSON_MAX_NESTING, 4000000};

json_object *job_file_parse(const JobFile *file) {
    json_object *job;
    BoltzTextError error;
    if (!boltz_json_read(boltz_buffer_bytes(&file->text), editable, &job, &error))
        say("boltz: cannot read the job in %s: %s", file->path, error.detail);
    else if (!json_object_is_type(job, json_type_object))
        say("boltz: cannot read the job in %s: a job is a JSON object, in braces", file->path);
    else
        return job;
    json_object_put(job);
    return NULL;
}

bool serialise_job(json_object *job, BoltzBuffer *text) {
    const char *json = json_object_to_json_string_ext(job, JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE);
    boltz_buffer_truncate(text, 0);
    boltz_buffer_text(text, json ? json : "");
    return (json && !text->failed) || FAIL_MEMORY();
}

static bool apply_sets(JobFile *file, Words sets) {
    json_object *job = job_file_parse(file);
    bool applied = job;
    for (int i = 0; applied && i < sets.count; i++) {
        const char *value = split_assignment("set", sets.items[i]);
        applied = value && edit_job(job, sets.items[i], value);
    }
    applied = applied && serialise_job(job, &file->text);
    json_object_put(job);
    return applied;
}

static bool add_file(BoltzBuffer *bundle, const char *name, const char *path) {
    BoltzBuffer part = {0};
    const bool was_read = read_file(path, &part);
    boltz_bundle_add(bundle, name, boltz_buffer_bytes(&part));
    boltz_buffer_release(&part);
    return was_read && (!bundle->failed || FAIL_MEMORY());
}

/* Named files go as one bundle. Of several without a name, the last counts. */
static bool read_data(Words files, BoltzBuffer *data) {
    const char *plain = NULL;
    bool was_read = true;
    for (int i = 0; was_read && i < files.count; i++) {
        char name[BOLTZ_PART_NAME_SIZE];
        const char *path = boltz_split_part(files.items[i], name);
        if (path == files.items[i])
            plain = path;
        else
            was_read = add_file(data, name, path);
    }
    return was_read && (!plain || (data->size ? add_file(data, BOLTZ_DEFAULT_PART, plain) : read_file(plain, data)));
}

bool job_file_load(JobFile *file, const Options *options) {
    const char *path = options->operands.count ? options->operands.items[0] : NULL;
    const char *data = options->value[OPTION_DATA];
    if (!path && isatty(STDIN_FILENO))
        return FAIL_USAGE("%s needs a job file, or a job on standard input", options->command);
    if (data && is_standard_stream(data) && is_standard_stream(path))
        return FAIL_USAGE("the job and --data cannot both come from standard input");
    file->path = is_standard_stream(path) ? "standard input" : path;
    return read_file(path, &file->text) && (boltz_json_make_strict(&file->text) || FAIL_MEMORY()) &&
           read_data(options->files, &file->data) && (options->sets.count == 0 || apply_sets(file, options->sets));
}

void job_file_release(JobFile *file) {
    boltz_buffer_release(&file->text);
    boltz_buffer_release(&file->data);
}

Request job_file_request(const JobFile *file, const char *path) {
    return (Request){.method = "POST",
                     .path = path,
                     .takes_long = true,
                     .job = boltz_buffer_bytes(&file->text),
                     .data = boltz_buffer_bytes(&file->data)};
}
