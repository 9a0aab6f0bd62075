/* The two ways to use the solver program. Each gives the status of its run. */
#ifndef BOLTZ_SERVER_SOLVE_MODES_H
#define BOLTZ_SERVER_SOLVE_MODES_H

#include "core/base/machine.h"
#include "core/include/boltz.h"
#include "protocol/program/bundle.h"
#include "server/solve/export.h"

/* For the daemon: a task on standard input, frames on standard output. */
BoltzStatus solve_as_worker(BoltzTeam team);

typedef struct {
    const char *job;                   /* "-" is standard input */
    const char *data[BOLTZ_MAX_PARTS]; /* each FILE or NAME=FILE */
    int data_count;
    const char *from; /* in place of a job, a run that was saved */
    const char *save;
    int threads;
    bool quiet, events;
    bool exports; /* false if the events are all that is wanted */
    Export export;
} FileOptions;

/* For a user: from files to files. */
BoltzStatus solve_files(BoltzTeam team, const FileOptions *options);

#endif
