/* The moments of many jobs as one CSV table, with a row for each job and output time. */
#ifndef BOLTZ_CLI_SWEEP_CSV_H
#define BOLTZ_CLI_SWEEP_CSV_H

#include "client/cli/jobs.h"
#include "client/cli/variations.h"

typedef struct {
    JobId id;          /* empty if the daemon refused the job */
    const char *state; /* static */
    double error_estimate;
    BoltzBuffer notes;   /* its warnings, or why it failed or was refused */
    BoltzBuffer moments; /* the daemon's CSV; empty unless the job succeeded */
} SweepJob;

/* Jobs of different dimensions or tasks have different moments: the table has the columns of all. */
void write_sweep_csv(const Variations *variations, const SweepJob *jobs, BoltzBuffer *csv);

#endif
