/* Carrying out a task, as frames. */
#ifndef BOLTZ_SERVER_SOLVE_RUN_H
#define BOLTZ_SERVER_SOLVE_RUN_H

#include "protocol/faults.h"
#include "protocol/frame.h"
#include "server/solve/task.h"

/* The frame lasts only for the call. Returning false stops the run. */
typedef struct {
    bool (*take)(void *context, const BoltzFrame *frame);
    void *context;
} FrameSink;

/* Every rank calls this with the same task, and only rank 0's sink gets frames. The last is a summary or an estimate;
 * after a failure there is neither, and `error` says why. `faults` gets what is wrong with the job's text, if that is
 * the failure. */
BoltzStatus run_task(const Task *task, BoltzTeam team, FrameSink sink, BoltzFaults *faults, BoltzError *error);

#endif
