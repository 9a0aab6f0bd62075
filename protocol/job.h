/* From a request's bytes to the problem that the core solves. */
#ifndef BOLTZ_PROTOCOL_JOB_H
#define BOLTZ_PROTOCOL_JOB_H

#include "core/base/arena.h"
#include "core/solve.h"
#include "protocol/faults.h"
#include "protocol/limits.h"
#include "protocol/subject.h"

enum { BOLTZ_ID_SIZE = 37, BOLTZ_MAX_NAME_BYTES = 1024 };

/* The earlier job that initial data of the type "job" comes from. */
typedef struct {
    char id[BOLTZ_ID_SIZE]; /* in lower case; "" for other types */
    bool has_time;          /* without one, the last output */
    double time;
    char species[BOLTZ_MAX_SPECIES_NAME_BYTES + 1]; /* or "" */
    char id_place[32], time_place[32];
} BoltzSource;

typedef struct {
    BoltzProblem problem; /* for `collide`, the schedule is one output at time 0 */
    BoltzSubject subject;
    const char *name; /* UTF-8, or NULL */
    int threads;      /* `solver.threads`, or 0 */
    BoltzBytes text;  /* the job as submitted, in UTF-8 without a mark, followed by a NUL */

    /* By species. If there are any, the problem is complete only after boltz_job_set_source. */
    BoltzSource sources[BOLTZ_MAX_SPECIES];

    BoltzWarnings warnings; /* what had to be guessed about the file; they open the result's warnings */
    BoltzArena memory;
} BoltzJob;

/* `file` is the uploaded file or a bundle of them, or has NULL data. The job keeps nothing that it is given. On failure
 * it is already released, and `faults` holds every fault found. */
bool boltz_job_read(BoltzBytes json, BoltzBytes file, const BoltzLimits *limits, BoltzJob *job, BoltzFaults *faults);

/* `outputs` has a BOLTZ_FRAME_OUTPUT for each of the sources in turn. */
bool boltz_job_set_source(BoltzJob *job, BoltzBytes outputs, BoltzFaults *faults);

/* Moves a place within "/initial" to that of this species, if the job has `species`. */
void boltz_place_in_species(const BoltzSubject *subject, int species, char *place, size_t size);

/* Safe on a job that is all zeros or already released. */
void boltz_job_release(BoltzJob *job);

/* Which of the increasing `times` is meant by `wanted`, which may have been rounded to six digits. If none is,
 * returns -1 and reports the nearest at `place`. */
int boltz_find_output(const double *times, int count, double wanted, const char *place, BoltzFaults *faults);

#endif
