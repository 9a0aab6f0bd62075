#ifndef BOLTZ_SERVER_HTTP_OUTPUT_H
#define BOLTZ_SERVER_HTTP_OUTPUT_H

#include "server/http/request.h"

/* Reads the job's output at `*time`, or its last if `time` is NULL. If there is none at that time, reports so at
 * `place` in `faults`. If the job has no output at all, gives STORE_OK and leaves `frame` empty. */
StoreStatus read_output_at(Store *store, const JobRecord *job, const double *time, const char *place,
                           BoltzBuffer *frame, BoltzFaults *faults);

/* Why a job has no output, to follow "the job has ". */
typedef struct {
    char text[64];
} Lack;
Lack lack_of_output(const JobRecord *job);

/* The job's text without its bulk data, as a result repeats it. It waits for turns of its own, so hold none. */
StoreStatus read_job_echo(Store *store, const JobRecord *job, BoltzBuffer *echo);

#endif
