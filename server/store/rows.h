/* What the store's own files share about its rows. */
#ifndef BOLTZ_SERVER_STORE_ROWS_H
#define BOLTZ_SERVER_STORE_ROWS_H

#include "server/store/transaction.h"

#define JOB_FIELDS                                                                                                     \
    "id, name, state, created_at, started_at, finished_at, attempts, setbacks, fraction, time, run_seconds, "          \
    "error_kind, error_detail"
#define JOB_COLUMNS "sequence, " JOB_FIELDS

/* Written as a range so that PostgreSQL walks jobs_by_state, whatever its statistics say about the queue. */
#define OLDEST_QUEUED                                                                                                  \
    "SELECT sequence FROM jobs WHERE state BETWEEN 'queued' AND 'queued' ORDER BY state, sequence LIMIT 1"

#define INSERT_PART "INSERT INTO parts (job, part, content) VALUES ($1, $2, $3)"
#define INSERT_OUTPUT "INSERT INTO outputs (job, number, time, moments, frame) VALUES ($1, $2, $3, $4, $5)"

/* Reads JOB_COLUMNS into a JobRecord. */
void read_job(void *record, Values row);

/* Sets or replaces a part, unless `bytes` has no data. */
void write_part(Transaction *transaction, const JobRecord *job, JobPart part, BoltzBytes bytes);

/* Only success leaves nothing to resume: any other job can be retried. */
void drop_checkpoint(Transaction *transaction, const JobRecord *job);

#endif
