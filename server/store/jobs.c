/* What users do to jobs. */
#include "server/store/rows.h"

#include <stdio.h>
#include <uuid/uuid.h>

static const char *const state_names[JOB_STATES] = {"queued", "running", "succeeded", "failed", "cancelled"};

const char *job_state_name(JobState state) {
    return state_names[state];
}

JobState job_state_named(const char *name) {
    JobState state = JOB_QUEUED;
    while (state < JOB_STATES && strcasecmp(name, state_names[state]) != 0)
        state++;
    return state;
}

static void copy_text(char *text, size_t capacity, Value value) {
    snprintf(text, capacity, "%.*s", (int)value.bytes.size, value.bytes.data ? (const char *)value.bytes.data : "");
}

void read_job(void *record, Values row) {
    JobRecord *job = record;
    const Value *column = row.items;
    job->sequence = column++->integer;
    copy_text(job->id, sizeof job->id, *column++);
    job->has_name = column->type != VALUE_NULL;
    copy_text(job->name, sizeof job->name, *column++);
    const JobState state = job_state_named(column++->bytes.data);
    job->state = state == JOB_STATES ? JOB_FAILED : state;
    job->created_at = column++->integer;
    job->started_at = column++->integer;
    job->finished_at = column++->integer;
    job->attempts = (int)column++->integer;
    job->setbacks = (int)column++->integer;
    job->fraction = column++->real;
    job->time = column++->real;
    job->run_seconds = column++->real;
    copy_text(job->error.kind, sizeof job->error.kind, *column++);
    copy_text(job->error.detail, sizeof job->error.detail, *column);
}

static void replay(Transaction *transaction, const Submission *submission, JobRecord *job) {
    if (!transaction_run(transaction, "SELECT " JOB_COLUMNS " FROM jobs WHERE idempotency_key = $1",
                         VALUES(text_value(submission->idempotency_key)), read_job, job)) {
        transaction_refuse(transaction, STORE_NOT_FOUND);
        return;
    }
    const long differences =
        transaction_run(transaction,
                        "SELECT 1 FROM parts WHERE job = $1 AND (part = 'request' AND content <> $2 OR part = 'data' "
                        "AND content <> $3)",
                        VALUES(integer_value(job->sequence), blob_value(submission->request),
                               blob_value(submission->data.data ? submission->data : (BoltzBytes){"", 0})),
                        NULL, NULL);
    if (differences > 0)
        transaction_refuse(transaction, STORE_CONFLICT);
}

StoreStatus store_replay(Store *store, const Submission *submission, JobRecord *job) {
    Transaction transaction = transaction_begin(store, ACCESS_READ);
    replay(&transaction, submission, job);
    return transaction_end(&transaction);
}

static int64_t count_queued(Transaction *transaction) {
    int64_t length = 0;
    transaction_run(transaction, "SELECT count(*) FROM jobs WHERE state = 'queued'", NO_VALUES, read_integer, &length);
    return length;
}

/* The span of sequence numbers bounds the queue's length, so a long queue is counted only near its limit. */
static void check_queue(Transaction *transaction, int64_t limit) {
    int64_t span = 0;
    transaction_run(transaction, "SELECT (SELECT max(sequence) FROM jobs) - (" OLDEST_QUEUED ")", NO_VALUES,
                    read_integer, &span);
    if (span >= limit && count_queued(transaction) > limit)
        transaction_refuse(transaction, STORE_QUEUE_FULL);
}

StoreStatus store_submit(Store *store, const Submission *submission, int64_t queue_limit, JobRecord *job,
                         bool *replayed) {
    uuid_t random;
    char id[BOLTZ_ID_SIZE];
    uuid_generate_random(random);
    uuid_unparse_lower(random, id);

    Transaction transaction = transaction_begin(store, ACCESS_GROW);
    *replayed = !transaction_run(
        &transaction,
        "INSERT INTO jobs (id, name, idempotency_key, state, created_at) VALUES ($1, $2, $3, 'queued', store_now()) "
        "ON CONFLICT (idempotency_key) WHERE idempotency_key IS NOT NULL DO NOTHING RETURNING " JOB_COLUMNS,
        VALUES(text_value(id), user_text_value(submission->name), text_value(submission->idempotency_key)), read_job,
        job);
    if (*replayed) {
        replay(&transaction, submission, job);
        return transaction_end(&transaction);
    }
    check_queue(&transaction, queue_limit);
    write_part(&transaction, job, PART_REQUEST, submission->request);
    write_part(&transaction, job, PART_DATA, submission->data);
    write_part(&transaction, job, PART_SOURCE, submission->source);
    transaction_announce(&transaction, id, CHANGE_QUEUED);
    return transaction_end(&transaction);
}

static void find(Transaction *transaction, const char *id, JobRecord *job) {
    if (!transaction_run(transaction, "SELECT " JOB_COLUMNS " FROM jobs WHERE id = $1", VALUES(text_value(id)),
                         read_job, job))
        transaction_refuse(transaction, STORE_NOT_FOUND);
}

StoreStatus store_find(Store *store, const char *id, JobRecord *job) {
    Transaction transaction = transaction_begin(store, ACCESS_READ);
    find(&transaction, id, job);
    return transaction_end(&transaction);
}

typedef struct {
    void (*visit)(void *context, const JobRecord *job);
    void *context;
} Visitor;

static void visit_job(void *context, Values row) {
    const Visitor *visitor = context;
    JobRecord job;
    read_job(&job, row);
    visitor->visit(visitor->context, &job);
}

#define NAMED_JOBS "SELECT " JOB_COLUMNS " FROM jobs WHERE (\"position\"(name, $3) > 0 OR $3 IS NULL) AND "

StoreStatus store_list(Store *store, const JobFilter *filter, void (*visit)(void *context, const JobRecord *job),
                       void *context) {
    /* One statement per index. Adding zero keeps the planner off the other two. */
    static const char *const statements[] = {
        NAMED_JOBS "sequence < $1 ORDER BY sequence DESC LIMIT $2",
        NAMED_JOBS "sequence < $1 AND state = $4 ORDER BY sequence DESC LIMIT $2",
        NAMED_JOBS "sequence + 0 < $1 AND ($4 = '' OR state = $4) AND id >= $5 AND id < $5 || '~' "
                   "ORDER BY sequence + 0 DESC LIMIT $2"};
    const bool any_state = filter->state == JOB_STATES;
    const int choice = filter->prefix ? 2 : !any_state;
    const Value values[] = {integer_value(filter->before), integer_value(filter->limit),
                            user_text_value(filter->in_name),
                            text_value(any_state ? "" : job_state_name(filter->state)), text_value(filter->prefix)};
    Transaction transaction = transaction_begin(store, ACCESS_READ);
    transaction_run(&transaction, statements[choice], (Values){values, 3 + choice}, visit_job,
                    &(Visitor){visit, context});
    return transaction_end(&transaction);
}

static void read_count(void *counts, Values row) {
    const JobState state = job_state_named(row.items[0].bytes.data);
    if (state < JOB_STATES)
        ((int64_t *)counts)[state] = row.items[1].integer;
}

StoreStatus store_count(Store *store, int64_t counts[JOB_STATES]) {
    memset(counts, 0, JOB_STATES * sizeof *counts);
    Transaction transaction = transaction_begin(store, ACCESS_READ);
    transaction_run(&transaction, "SELECT state, count(*) FROM jobs GROUP BY state", NO_VALUES, read_count, counts);
    return transaction_end(&transaction);
}

StoreStatus store_cancel(Store *store, const char *id, JobRecord *job) {
    Transaction transaction = transaction_begin(store, ACCESS_WRITE);
    if (transaction_run(&transaction,
                        "UPDATE jobs SET state = 'cancelled', finished_at = store_now(), error_kind = NULL, "
                        "error_detail = NULL WHERE id = $1 AND finished_at IS NULL RETURNING " JOB_COLUMNS,
                        VALUES(text_value(id)), read_job, job)) {
        transaction_announce(&transaction, id, CHANGE_ENDED);
    } else {
        find(&transaction, id, job);
    }
    return transaction_end(&transaction);
}

StoreStatus store_retry(Store *store, const char *id, int64_t queue_limit, JobRecord *job, bool *queued) {
    Transaction transaction = transaction_begin(store, ACCESS_WRITE);
    *queued = transaction_run(&transaction,
                              "UPDATE jobs SET state = 'queued', finished_at = NULL, error_kind = NULL, "
                              "error_detail = NULL, setbacks = 0, run_seconds = 0 "
                              "WHERE id = $1 AND state IN ('failed', 'cancelled') RETURNING " JOB_COLUMNS,
                              VALUES(text_value(id)), read_job, job);
    if (*queued) {
        check_queue(&transaction, queue_limit);
        transaction_announce(&transaction, id, CHANGE_QUEUED);
    } else {
        find(&transaction, id, job);
    }
    return transaction_end(&transaction);
}

StoreStatus store_delete(Store *store, const char *id) {
    Transaction transaction = transaction_begin(store, ACCESS_WRITE);
    if (!transaction_run(&transaction, "DELETE FROM jobs WHERE id = $1", VALUES(text_value(id)), NULL, NULL))
        transaction_refuse(&transaction, STORE_NOT_FOUND);
    transaction_announce(&transaction, id, CHANGE_ENDED);
    return transaction_end(&transaction);
}

StoreStatus store_expire(Store *store, double seconds, long *deleted) {
    Transaction transaction = transaction_begin(store, ACCESS_WRITE);
    *deleted = transaction_run(&transaction,
                               "DELETE FROM jobs WHERE sequence IN (SELECT sequence FROM jobs "
                               "WHERE finished_at < store_now() - $1 ORDER BY finished_at LIMIT 100)",
                               VALUES(duration_value(seconds)), NULL, NULL);
    return transaction_end(&transaction);
}
