/* What the daemon asks of a solver process, and how it travels on the solver's standard input.
 *
 * The answer is a stream of frames (protocol/frame.h) on standard output that ends with a summary, an estimate or a
 * failure; for TASK_READ and TASK_PREVIEW it is an outline (server/solve/outline.h). Tasks are never stored, so they
 * are in the machine's own byte order, for one version of the programs. */
#ifndef BOLTZ_SERVER_SOLVE_TASK_H
#define BOLTZ_SERVER_SOLVE_TASK_H

#include "protocol/job.h"
#include "protocol/text/buffer.h"

#define WORKER_FLAG "--worker"

enum { EXIT_MEMORY_LIMIT = 3 };

typedef enum { TASK_CHECK, TASK_ESTIMATE, TASK_SOLVE, TASK_READ, TASK_PREVIEW } TaskKind;

static inline bool task_answers_with_outline(TaskKind kind) {
    return kind == TASK_READ || kind == TASK_PREVIEW;
}

typedef struct {
    TaskKind kind;
    int threads;         /* the most, and the default */
    int nice;            /* added to the solver's niceness */
    double memory_limit; /* bytes, or 0 */
    double checkpoint_interval;
    double storage_limit; /* bytes of outputs, or 0 */
    bool is_unwatched;    /* the memory limit holds for the estimate, and not for the process */
    BoltzLimits limits;   /* for TASK_READ */
} TaskSettings;

typedef struct {
    TaskSettings settings;
    BoltzBytes request, data, source, checkpoint;
} Task;

/* An encoded task is a header and then the task's bytes as they are. */
enum { TASK_INPUTS = 4, TASK_PIECES = 1 + TASK_INPUTS };

typedef struct {
    char signature[48];
    TaskSettings settings;
    size_t sizes[TASK_INPUTS];
} TaskHeader;

/* For sending a task without copying it. The pieces borrow from the task and from `header`. */
void task_split(const Task *task, TaskHeader *header, BoltzBytes pieces[TASK_PIECES]);
void task_encode(BoltzBuffer *out, const Task *task);

/* Appends exactly one encoded task. False if the input ends first, or was written by another version. */
bool task_receive(int descriptor, BoltzBuffer *encoded);

/* The task borrows from `encoded`, which task_encode or task_receive made. */
Task task_decode(const BoltzBuffer *encoded);

/* The job with the states that it starts from. Release it whether or not this succeeds. */
bool task_read_job(const Task *task, BoltzJob *job, BoltzFaults *faults);

#endif
