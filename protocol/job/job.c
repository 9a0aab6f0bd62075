#include "protocol/job/sections.h"
#include "protocol/names.h"

#include <string.h>

static void read_name(JobReader *reader, const Node *node) {
    const char *name = NULL;
    if (!node_string(node, &name))
        return;
    if (strlen(name) > BOLTZ_MAX_NAME_BYTES)
        node_fault(node, "is longer than the limit of %d bytes", BOLTZ_MAX_NAME_BYTES);
    else
        reader->job->name = job_keep_text(reader, name);
}

static void read_root(JobReader *reader, const Node *root) {
    BoltzJob *job = reader->job;
    BoltzProblem *problem = &job->problem;
    if (!json_object_is_type(root->value, json_type_object)) {
        node_fault(root, "a job is a JSON object with \"dimension\", \"initial\" and \"time\"");
        return;
    }
    node_known_keys(root, NAMES("name", "task", "dimension", "initial", "time", "kernel", "gas", "solver", "species",
                                "pairs", "restitution", "driving", "temperatures", "density"));

    const Node name = node_optional(root, "name"), task = node_optional(root, "task");
    const Node dimension = node_required(root, "dimension");
    int task_index = BOLTZ_EVOLVE;
    read_name(reader, &name);
    const bool task_known = node_choice(&task, boltz_task_names, &task_index) || !task.value;
    node_integer(&dimension, 2, 3, &problem->dimension);
    problem->task = task_index;
    job->subject = (BoltzSubject){problem->task, .dimension = problem->dimension};

    const Node solver = node_optional(root, "solver");
    const Node time = (task_known && problem->task == BOLTZ_EVOLVE ? node_required : node_optional)(root, "time");
    job_read_collisions(reader, root);
    job_read_driving(reader, root);
    if (problem->task == BOLTZ_TRANSPORT) {
        job_read_transport(reader, root);
    } else {
        job_refuse_transport_keys(root);
        job_read_initials(reader, root);
        job_read_schedule(reader, &time);
    }
    job_read_solver(reader, &solver);
}

static bool refuse_text(BoltzFaults *faults, const BoltzTextError *error, const char *text) {
    if (error->failure == BOLTZ_TEXT_NO_MEMORY)
        return boltz_fault_no_memory(faults);
    if (error->failure == BOLTZ_TEXT_PAST_LIMIT)
        return boltz_fault(faults, BOLTZ_OVERSIZED, "", "the job is too large: %s", error->detail);
    const bool file_name = text && !strchr(text, '{') && strstr(text, ".json");
    return boltz_fault(faults, BOLTZ_MALFORMED, "", "the job is not valid JSON: %s%s", error->detail,
                       file_name ? "; to send a file's contents with curl, put @ before its name" : "");
}

static void read_text(JobReader *reader, BoltzBytes json) {
    BoltzBuffer text = {0};
    BoltzTextError error;
    Node root = {.required = true, .faults = reader->faults};
    if (boltz_text_decode(json, &text, &error) &&
        boltz_json_read_decoded(&text, reader->limits->json, &root.value, &error)) {
        reader->job->text = (BoltzBytes){job_keep_text(reader, text.data), strlen(text.data)};
        read_root(reader, &root);
    } else {
        refuse_text(reader->faults, &error, text.data);
    }
    json_object_put(root.value);
    boltz_buffer_release(&text);
}

bool boltz_job_read(BoltzBytes json, BoltzBytes file, const BoltzLimits *limits, BoltzJob *job, BoltzFaults *faults) {
    *job = (BoltzJob){0};
    faults->status = faults->count = faults->omitted = 0;
    if (json.size + file.size > limits->body_bytes)
        return boltz_fault(faults, BOLTZ_OVERSIZED, "", "the job takes %zu bytes, and the limit is %zu",
                           json.size + file.size, limits->body_bytes);
    JobReader reader = {job, file, limits, .faults = faults};
    const char *complaint = boltz_bundle_read(file, &reader.files);
    if (complaint)
        return boltz_fault(faults, BOLTZ_MALFORMED, "", "%s", complaint);
    read_text(&reader, json);
    if (faults->count)
        boltz_job_release(job);
    return faults->count == 0;
}

void boltz_job_release(BoltzJob *job) {
    boltz_arena_release(&job->memory);
    *job = (BoltzJob){0};
}
