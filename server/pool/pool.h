/* The workers, one thread and one solver process each, and the housekeeping that every node does. */
#ifndef BOLTZ_SERVER_POOL_POOL_H
#define BOLTZ_SERVER_POOL_POOL_H

#include "server/pool/fitness.h"
#include "server/store/store.h"

typedef struct Pool Pool;

/* NULL on failure, which is logged. */
Pool *pool_start(const Options *options, Store *store, Fitness *fitness);

/* After stop_request: waits while the running jobs go back to the queue. */
void pool_finish(Pool *pool);

int pool_busy(const Pool *pool);

/* How many attempts on this node have had an outcome of attempt_run. */
long pool_outcomes(const Pool *pool, JobState outcome);

#endif
