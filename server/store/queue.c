/* What workers do to jobs. */
#include "server/base/clock.h"
#include "server/store/rows.h"

#include <stdio.h>

/* With one node, a lease lasts until the store is next opened: a suspended laptop should not cost an attempt. */
static Value lease_value(const Store *store, double seconds) {
    const double century = 3.2e9;
    return duration_value(store_is_shared(store) ? seconds : century);
}

StoreStatus store_claim(Store *store, double lease_seconds, JobRecord *job) {
    Transaction transaction = transaction_begin(store, ACCESS_GROW);
    int64_t sequence = 0;
    if (!transaction_run(&transaction, OLDEST_QUEUED " FOR UPDATE SKIP LOCKED", NO_VALUES, read_integer, &sequence))
        transaction_refuse(&transaction, STORE_NOT_FOUND);
    if (transaction_run(&transaction,
                        "UPDATE jobs SET state = 'running', attempts = attempts + 1, lease_until = store_now() + $2, "
                        "started_at = coalesce(started_at, store_now()), error_kind = NULL, error_detail = NULL "
                        "WHERE sequence = $1 RETURNING " JOB_COLUMNS,
                        VALUES(integer_value(sequence), lease_value(store, lease_seconds)), read_job, job))
        transaction_announce(&transaction, job->id, CHANGE_PROGRESS);
    return transaction_end(&transaction);
}

static void apply_update(Transaction *transaction, const JobRecord *claim, const JobUpdate *update) {
    const bool ended = job_has_ended(update->state), has_error = update->error.kind[0];
    /* The fence. It also locks the row, so the job cannot change hands before this transaction ends. Progress does
     * not fall while a resumed run catches up. */
    if (!transaction_run(
            transaction,
            "UPDATE jobs SET state = $3, setbacks = setbacks + $4, error_kind = $5, error_detail = $6, "
            "fraction = CASE WHEN fraction < $7 THEN $7 ELSE fraction END, "
            "time = CASE WHEN time < $8 THEN $8 ELSE time END, run_seconds = $9, lease_until = store_now() + $10, "
            "finished_at = nullif(store_now() * $11, 0) WHERE sequence = $1 AND attempts = $2 AND state = 'running'",
            VALUES(integer_value(claim->sequence), integer_value(claim->attempts),
                   text_value(job_state_name(update->state)), integer_value(update->setback),
                   text_value(has_error ? update->error.kind : NULL),
                   user_text_value(has_error ? update->error.detail : NULL), real_value(update->fraction),
                   real_value(update->time), real_value(update->run_seconds),
                   lease_value(transaction->store, update->lease_seconds), integer_value(ended)),
            NULL, NULL))
        transaction_refuse(transaction, STORE_FENCED);

    for (size_t i = 0; i < update->output_count; i++) {
        const NewOutput *output = &update->outputs[i];
        transaction_run(transaction, INSERT_OUTPUT " ON CONFLICT DO NOTHING",
                        VALUES(integer_value(claim->sequence), integer_value(output->index), real_value(output->time),
                               blob_value(boltz_buffer_bytes(&output->moments)),
                               blob_value(boltz_buffer_bytes(&output->frame))),
                        NULL, NULL);
    }
    write_part(transaction, claim, PART_SUMMARY, update->summary);
    if (update->state == JOB_SUCCEEDED)
        drop_checkpoint(transaction, claim);
    else
        write_part(transaction, claim, PART_CHECKPOINT, update->checkpoint);
    transaction_announce(transaction, claim->id,
                         ended                         ? CHANGE_ENDED
                         : update->state == JOB_QUEUED ? CHANGE_QUEUED
                                                       : CHANGE_PROGRESS);
}

StoreStatus store_update(Store *store, const JobRecord *claim, const JobUpdate *update) {
    const bool grows = update->output_count > 0 || update->summary.data || update->checkpoint.data;
    Transaction transaction = transaction_begin(store, grows ? ACCESS_GROW : ACCESS_WRITE);
    const double began = boltz_clock();
    apply_update(&transaction, claim, update);
    /* Over a slow link the frames can take longer than the lease. Until the commit, the row's lock keeps the job. */
    if (boltz_clock() - began > update->lease_seconds / 4)
        transaction_run(&transaction, "UPDATE jobs SET lease_until = store_now() + $2 WHERE sequence = $1",
                        VALUES(integer_value(claim->sequence), lease_value(store, update->lease_seconds)), NULL, NULL);
    return transaction_end(&transaction);
}

StoreStatus store_reclaim(Store *store, int max_attempts, JobRecord *job) {
    Transaction transaction = transaction_begin(store, ACCESS_WRITE);
    if (!transaction_run(&transaction,
                         "SELECT " JOB_COLUMNS " FROM jobs WHERE state = 'running' AND lease_until < store_now() "
                         "LIMIT 1 FOR UPDATE SKIP LOCKED",
                         NO_VALUES, read_job, job)) {
        transaction_refuse(&transaction, STORE_NOT_FOUND);
        return transaction_end(&transaction);
    }
    JobUpdate update = {.state = JOB_QUEUED, .setback = true, .run_seconds = job->run_seconds};
    if (++job->setbacks >= max_attempts) {
        update.state = JOB_FAILED;
        update.error = (JobError){.kind = "lost"};
        snprintf(update.error.detail, sizeof update.error.detail,
                 "the daemon that ran the job died or fell silent; giving up after %d attempts (--max-attempts)",
                 job->setbacks);
    }
    apply_update(&transaction, job, &update);
    job->state = update.state;
    return transaction_end(&transaction);
}

static void read_backlog(void *backlog, Values row) {
    *(Backlog *)backlog = (Backlog){row.items[0].type != VALUE_NULL, row.items[1].integer, row.items[2].integer};
}

StoreStatus store_backlog(Store *store, Backlog *backlog) {
    Transaction transaction = transaction_begin(store, ACCESS_READ);
    transaction_run(&transaction,
                    "SELECT (" OLDEST_QUEUED "), min(lease_until), max(lease_until) FROM jobs WHERE state = 'running'",
                    NO_VALUES, read_backlog, backlog);
    return transaction_end(&transaction);
}
