/* The job that a command line names, with its --set and --data. Every function reports its own failure. */
#ifndef BOLTZ_CLI_JOB_FILE_H
#define BOLTZ_CLI_JOB_FILE_H

#include "client/cli/request.h"

typedef struct {
    const char *path;
    BoltzBuffer text; /* the file's own bytes, unless it has comments or a key was changed */
    BoltzBuffer data;
} JobFile;

/* `file` starts as all zeros, and is released even if this fails. */
bool job_file_load(JobFile *file, const Options *options);
void job_file_release(JobFile *file);

/* A copy to edit, as strictly read as by the daemon; NULL after a failure. */
json_object *job_file_parse(const JobFile *file);

/* Replaces `text`. */
bool serialise_job(json_object *job, BoltzBuffer *text);

Request job_file_request(const JobFile *file, const char *path);

#endif
