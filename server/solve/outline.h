/* The little that the daemon needs to know of a job in order to queue it.
 *
 * Reading a job can take many times its size in memory: a byte of NPY becomes a double, a number in JSON about a
 * hundred bytes, and a compressed file more still. So the daemon leaves all but small jobs to a solver process, which
 * answers with an outline. */
#ifndef BOLTZ_SERVER_SOLVE_OUTLINE_H
#define BOLTZ_SERVER_SOLVE_OUTLINE_H

#include "protocol/job.h"

/* It holds no pointers, and so travels as it is. The job's text, as BoltzJob has it, follows. */
typedef struct {
    BoltzFaults faults; /* if there are any, all else is zeros */
    bool has_name;
    char name[BOLTZ_MAX_NAME_BYTES + 1];
    int threads;
    bool is_cheap_to_check;
    BoltzSource sources[BOLTZ_MAX_SPECIES];
    size_t text_size;
} JobOutline;

void outline_append(BoltzBuffer *out, const JobOutline *outline, const char *text);

/* Reads the job, and appends its outline and text. */
void outline_write(BoltzBuffer *out, BoltzBytes json, BoltzBytes file, const BoltzLimits *limits);

/* False unless `bytes` is all that outline_write appended. `text` lies within them. */
bool outline_read(BoltzBytes bytes, JobOutline *outline, BoltzBytes *text);

#endif
