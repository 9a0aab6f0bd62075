/* Whether this node can run the solver at all.
 *
 * How a solver died does not tell a bad job from a bad node: a missing library, another version and a broken launcher
 * all look like a crash. So the node gives the solver a small job that is known to work. If that fails too, the node
 * is unfit, and stays so until the small job passes. Every call is safe on any thread. */
#ifndef BOLTZ_SERVER_POOL_FITNESS_H
#define BOLTZ_SERVER_POOL_FITNESS_H

#include "server/base/ailment.h"
#include "server/pool/solver.h"

typedef struct Fitness Fitness;

/* Tests the solver once. NULL if memory ran out. */
Fitness *fitness_create(const Options *options);
void fitness_destroy(Fitness *fitness);

/* What was last found. Does not wait. */
bool fitness_is_good(Fitness *fitness, char cause[AILMENT_CAUSE_SIZE]);

/* The same, after a new test if the solver's file has changed or an unfit node is due for one. */
bool fitness_refresh(Fitness *fitness);

/* For a fault that is plainly the node's. */
void fitness_report(Fitness *fitness, const char *cause);

/* Called several times a second during a test. `call` may be NULL. */
typedef struct {
    void (*call)(void *context);
    void *context;
} Meanwhile;

/* After a solver has ended without an answer and been stopped: whether its job is to blame. If not, the node is unfit
 * or the daemon is stopping. */
bool fitness_blames_job(Fitness *fitness, const Solver *dead, Meanwhile meanwhile);

#endif
