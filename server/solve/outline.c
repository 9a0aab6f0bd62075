#include "server/solve/outline.h"

#include <stdio.h>
#include <string.h>

/* A check in 2D takes less time than starting a process. One in 3D can take seconds and much memory, and a formula
 * runs for as long as its author makes it. */
static bool is_cheap_to_check(const BoltzProblem *problem) {
    return problem->dimension == 2 && problem->task != BOLTZ_TRANSPORT && problem->mixture.count == 1 &&
           problem->initial.type != BOLTZ_INITIAL_EXPRESSION && problem->kernel.type != BOLTZ_KERNEL_EXPRESSION;
}

static void describe(const BoltzJob *job, JobOutline *outline) {
    outline->has_name = job->name != NULL;
    snprintf(outline->name, sizeof outline->name, "%s", job->name ? job->name : "");
    outline->threads = job->threads;
    outline->is_cheap_to_check = is_cheap_to_check(&job->problem);
    memcpy(outline->sources, job->sources, sizeof outline->sources);
    outline->text_size = job->text.size;
}

void outline_append(BoltzBuffer *out, const JobOutline *outline, const char *text) {
    boltz_buffer_append(out, outline, sizeof *outline);
    boltz_buffer_append(out, text, outline->text_size);
}

void outline_write(BoltzBuffer *out, BoltzBytes json, BoltzBytes file, const BoltzLimits *limits) {
    JobOutline outline = {0};
    BoltzJob job;
    if (boltz_job_read(json, file, limits, &job, &outline.faults))
        describe(&job, &outline);
    outline_append(out, &outline, job.text.data);
    boltz_job_release(&job);
}

bool outline_read(BoltzBytes bytes, JobOutline *outline, BoltzBytes *text) {
    JobOutline sent;
    if (bytes.size < sizeof sent)
        return false;
    memcpy(&sent, bytes.data, sizeof sent);
    if (sent.text_size != bytes.size - sizeof sent)
        return false;
    *outline = sent;
    *text = (BoltzBytes){(const char *)bytes.data + sizeof sent, sent.text_size};
    return true;
}
