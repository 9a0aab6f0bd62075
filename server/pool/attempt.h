#ifndef BOLTZ_SERVER_POOL_ATTEMPT_H
#define BOLTZ_SERVER_POOL_ATTEMPT_H

#include "server/pool/fitness.h"
#include "server/store/store.h"

/* Runs a claimed job until it ends, goes back to the queue, or stops being ours. Returns the state that it was left
 * in, or JOB_CANCELLED if it was cancelled, deleted or taken over. */
JobState attempt_run(const Options *options, Store *store, Fitness *fitness, const JobRecord *job);

#endif
