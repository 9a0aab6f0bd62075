/* A solver process, seen from the daemon. Nothing here waits longer than it is told to, whatever the process does.
 * The process ends with the thread that started it. */
#ifndef BOLTZ_SERVER_POOL_SOLVER_H
#define BOLTZ_SERVER_POOL_SOLVER_H

#include "protocol/frame.h"
#include "server/options/options.h"
#include "server/solve/task.h"

#include <poll.h>
#include <sys/types.h>

typedef struct {
    const char *job; /* for the log, or NULL */
    pid_t process;
    bool launched, never_started;
    int input, output, messages; /* pipes; -1 once closed */
    TaskHeader header;
    BoltzBytes unsent[TASK_PIECES];
    BoltzBuffer received, message;
    size_t received_taken;
    char trouble[400]; /* why it could not start, or else its last words */
    bool exceeded_memory;
} Solver;

TaskSettings solver_settings(const Options *options, TaskKind kind);

/* If it cannot start, it looks like a solver that ended at once. The task's bytes are borrowed for as long as
 * solver_is_being_sent_task. */
void solver_start(Solver *solver, const Options *options, const Task *task, const char *job);
bool solver_is_being_sent_task(const Solver *solver);

/* Moves bytes both ways. Returns when some have moved, `other` is ready, the daemon is stopping, or after `seconds`.
 * Without `listening` it takes no frames, which in time pauses the solver. */
void solver_exchange(Solver *solver, struct pollfd *other, double seconds, bool listening);

/* The next whole frame, to be released; `bytes` lasts until the next exchange. A damaged stream counts as ended. */
bool solver_next_frame(Solver *solver, BoltzFrame *frame, BoltzBytes *bytes);

/* For an answer that is not frames: all that it has written. */
BoltzBuffer solver_take_output(Solver *solver);

bool solver_has_ended(const Solver *solver);

/* Gives it `grace` seconds to exit, ends it, and leaves in `trouble` how it ended. A second call does nothing. */
void solver_stop(Solver *solver, double grace);

#endif
