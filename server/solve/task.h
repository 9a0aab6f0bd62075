/* What the daemon asks of a solver process, and how it travels on the solver's standard input.
 *
 * The answer is a stream of frames (protocol/frame.h) on standard output that ends with a summary, an estimate or a
 * failure. Tasks are never stored, so they are in the machine's own byte order, for one version of the programs. */
#ifndef BOLTZ_SERVER_SOLVE_TASK_H
#define BOLTZ_SERVER_SOLVE_TASK_H

#include "protocol/text/buffer.h"

#define WORKER_FLAG "--worker"

enum { EXIT_MEMORY_LIMIT = 3 };

typedef enum { TASK_CHECK, TASK_ESTIMATE, TASK_SOLVE } TaskKind;

typedef struct {
    TaskKind kind;
    int threads;         /* the most, and the default */
    int nice;            /* added to the solver's niceness */
    double memory_limit; /* bytes, or 0 */
    double checkpoint_interval;
} TaskSettings;

typedef struct {
    TaskSettings settings;
    BoltzBytes request, data, source, checkpoint;
} Task;

void task_encode(BoltzBuffer *out, const Task *task);

/* Appends exactly one encoded task. False if the input ends first, or was written by another version. */
bool task_receive(int descriptor, BoltzBuffer *encoded);

/* The task borrows from `encoded`, which task_encode or task_receive made. */
Task task_decode(const BoltzBuffer *encoded);

#endif
