/* Copying jobs between stores, oldest first and one transaction each. */
#include "server/store/rows.h"

typedef struct {
    Transaction *target;
    const char *insert;
    int64_t sequence; /* in the target; 0 until the job is there */
} Copy;

static void copy_job_row(void *context, Values row) {
    Copy *copy = context;
    transaction_run(copy->target,
                    "INSERT INTO jobs (" JOB_FIELDS ", idempotency_key) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, "
                    "$10, $11, $12, $13, nullif($14, (SELECT idempotency_key FROM jobs WHERE idempotency_key = $14))) "
                    "ON CONFLICT (id) DO NOTHING RETURNING sequence",
                    row, read_integer, &copy->sequence);
}

/* The first column is the job, which has another number in the target. */
static void copy_content_row(void *context, Values row) {
    const Copy *copy = context;
    Value values[MAX_VALUES];
    memcpy(values, row.items, row.count * sizeof *values);
    values[0] = integer_value(copy->sequence);
    transaction_run(copy->target, copy->insert, (Values){values, row.count}, NULL, NULL);
}

static StoreStatus copy_job(Transaction *source, int64_t sequence, Store *store, bool *is_new) {
    Transaction target = transaction_begin(store, ACCESS_GROW);
    Copy copy = {.target = &target};
    const Values job = VALUES(integer_value(sequence));
    transaction_run(source, "SELECT " JOB_FIELDS ", idempotency_key FROM jobs WHERE sequence = $1", job, copy_job_row,
                    &copy);
    *is_new = copy.sequence != 0;
    if (*is_new) {
        copy.insert = INSERT_PART;
        transaction_run(source, "SELECT job, part, content FROM parts WHERE job = $1", job, copy_content_row, &copy);
        copy.insert = INSERT_OUTPUT;
        transaction_run(source, "SELECT job, number, time, moments, frame FROM outputs WHERE job = $1", job,
                        copy_content_row, &copy);
    }
    transaction_refuse(&target, source->status);
    return transaction_end(&target);
}

StoreStatus store_copy(Store *source, Store *target, long *copied, long *skipped) {
    *copied = *skipped = 0;
    Transaction reading = transaction_begin(source, ACCESS_READ);
    int64_t sequence = 0;
    while (transaction_run(&reading, "SELECT sequence FROM jobs WHERE sequence > $1 ORDER BY sequence LIMIT 1",
                           VALUES(integer_value(sequence)), read_integer, &sequence)) {
        bool is_new;
        transaction_refuse(&reading, copy_job(&reading, sequence, target, &is_new));
        *(is_new ? copied : skipped) += reading.status == STORE_OK;
    }
    return transaction_end(&reading);
}
