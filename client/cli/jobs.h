/* Submitting, finding and waiting for jobs. Every function reports its own failure. */
#ifndef BOLTZ_CLI_JOBS_H
#define BOLTZ_CLI_JOBS_H

#include "client/cli/request.h"
#include "protocol/program/progress.h"

typedef struct {
    char text[37];
} JobId;

typedef struct {
    char text[96];
} JobPath;

/* /v1/jobs/ID followed by `rest`. */
JobPath job_path(const JobId *id, const char *rest);

/* A new random UUID. */
JobId random_id(void);

/* Without a key of its own the request gets a new one, so that repeating it cannot queue the job twice. */
bool submit_job(Connection *connection, Request request, JobId *id);

/* `given` is an id, the start of exactly one, or "last" for the newest job; in any letter case. */
bool find_job(Connection *connection, const char *given, JobId *id);

/* The document of the job once it has ended, in whatever state; NULL after a failure. */
json_object *wait_for_job(Connection *connection, const JobId *id, Progress *progress);

/* If it did not, says why. */
bool job_succeeded(json_object *job);

/* What to add to a suggested command so that it reaches the same daemon. Valid until the next call. */
const char *connection_arguments(const Options *options);

#endif
