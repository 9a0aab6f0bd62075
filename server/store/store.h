/* The store: the queue, and the only state that threads and nodes share.
 *
 * Each call is one transaction, durable when it returns, and safe on any thread. A worker claims a job and gets an
 * attempt number. Every later write names that number and is refused unless it is still the job's running attempt.
 * That fence is what makes cancelling, deleting and taking over from a silent node safe: whoever lost the job can
 * change nothing. Changes are announced to server/base/watch.h, on every node. */
#ifndef BOLTZ_SERVER_STORE_H
#define BOLTZ_SERVER_STORE_H

#include "protocol/job.h"

#include <stdint.h>

typedef enum {
    STORE_OK,
    STORE_NOT_FOUND,
    STORE_CONFLICT, /* an idempotency key came with another request */
    STORE_FENCED,   /* the attempt no longer has the job */
    STORE_QUEUE_FULL,
    STORE_DISK_FULL,
    STORE_UNAVAILABLE, /* worth trying again */
    STORE_FAILED
} StoreStatus;

static inline bool store_is_at_fault(StoreStatus status) {
    return status >= STORE_DISK_FULL;
}

/* Why this thread's last call gave one of the last three. It never holds a password. */
const char *store_error(void);

typedef enum { JOB_QUEUED, JOB_RUNNING, JOB_SUCCEEDED, JOB_FAILED, JOB_CANCELLED, JOB_STATES } JobState;

const char *job_state_name(JobState state);
JobState job_state_named(const char *name); /* JOB_STATES if there is none */

static inline bool job_has_ended(JobState state) {
    return state >= JOB_SUCCEEDED;
}

typedef struct {
    char kind[32]; /* "" for no error */
    char detail[768];
} JobError;

typedef struct {
    int64_t sequence; /* grows with each submission */
    char id[BOLTZ_ID_SIZE];
    bool has_name;
    char name[BOLTZ_MAX_NAME_BYTES + 1];
    JobState state;
    int64_t created_at, started_at, finished_at; /* microseconds since 1970, or 0 */
    int attempts;
    int setbacks; /* attempts that were cut short by anything but a clean stop */
    double fraction, time;
    double run_seconds; /* over all attempts */
    JobError error;
} JobRecord;

typedef struct Store Store;

/* Both create or upgrade the schema, and give NULL on failure. A directory serves one process at a time. */
Store *store_open_sqlite(const char *directory);
Store *store_open_postgres(const char *url);
void store_close(Store *store);

bool store_exists_sqlite(const char *directory);
const char *store_name(const Store *store);

/* Whether other nodes may use it too. Only then do leases run out, and can an announcement be missed. */
bool store_is_shared(const Store *store);

/* Whether it answers, has room for new jobs, and is not ailing. */
StoreStatus store_check(Store *store);

/* A store that has refused a write is ailing: this gives the refusal, until store_recover finds that it is over. */
StoreStatus store_ailment(Store *store);

/* Call it often. It backs off by itself. */
void store_recover(Store *store);

/* Writes a small job and deletes it again, in one transaction. */
StoreStatus store_try_writing(Store *store);

/* Copies the jobs that `target` lacks, so it can be repeated after a failure. */
StoreStatus store_copy(Store *source, Store *target, long *copied, long *skipped);

/* ---- Jobs ---- */

typedef struct {
    const char *name, *idempotency_key; /* or NULL */
    BoltzBytes request, data;
    BoltzBytes source; /* the output of another job that this one starts from */
} Submission;

/* The job that an earlier submission with the same key made. */
StoreStatus store_replay(Store *store, const Submission *submission, JobRecord *job);
StoreStatus store_submit(Store *store, const Submission *submission, int64_t queue_limit, JobRecord *job,
                         bool *replayed);
StoreStatus store_find(Store *store, const char *id, JobRecord *job);

typedef struct {
    JobState state;      /* JOB_STATES for any */
    const char *prefix;  /* of the id, in lower case; or NULL */
    const char *in_name; /* bytes that the name contains; or NULL */
    int64_t before;      /* a sequence number */
    int limit;
} JobFilter;

/* Newest first. */
StoreStatus store_list(Store *store, const JobFilter *filter, void (*visit)(void *context, const JobRecord *job),
                       void *context);
StoreStatus store_count(Store *store, int64_t counts[JOB_STATES]);

/* Leaves a job that has ended as it is. */
StoreStatus store_cancel(Store *store, const char *id, JobRecord *job);
StoreStatus store_delete(Store *store, const char *id);

/* Queues a failed or cancelled job again, with a fresh allowance of setbacks and time. Leaves any other as it is. */
StoreStatus store_retry(Store *store, const char *id, int64_t queue_limit, JobRecord *job, bool *queued);

/* Deletes some of the jobs that ended more than `seconds` ago. */
StoreStatus store_expire(Store *store, double seconds, long *deleted);

/* Gives some unused space back to the file system. */
void store_tidy(Store *store);

/* ---- What a job holds ---- */

typedef enum { PART_REQUEST, PART_DATA, PART_SOURCE, PART_CHECKPOINT, PART_SUMMARY, JOB_PARTS } JobPart;

/* A part is read a slice at a time, so that a large one takes little memory and no connection for long. */
enum { STORE_SLICE_BYTES = 1 << 20 };

/* Appends the slice that starts at `offset`. `size` gets that of the whole part: 0 if the job has none. */
StoreStatus store_read_part(Store *store, const JobRecord *job, JobPart part, size_t offset, BoltzBuffer *bytes,
                            size_t *size);
StoreStatus store_read_output(Store *store, const JobRecord *job, int index, BoltzBuffer *frame);

/* Starts as all zeros. */
typedef struct {
    int count;
    double *times;
    BoltzBytes *moments; /* frames */
    BoltzBuffer time_memory, list_memory, frame_memory;
} OutputList;

/* Up to `limit` outputs, from index `first` on. A job's outputs have no gaps. */
StoreStatus store_list_outputs(Store *store, const JobRecord *job, int first, int limit, OutputList *list);
void output_list_release(OutputList *list);

/* ---- The queue ---- */

/* Takes the oldest queued job, or gives STORE_NOT_FOUND. The attempt's number is job->attempts. */
StoreStatus store_claim(Store *store, double lease_seconds, JobRecord *job);

typedef struct {
    int index;
    double time;
    BoltzBuffer moments, frame;
} NewOutput;

/* What an attempt has to say. A part with no data stays as it is, and so does an output that is already stored. */
typedef struct {
    JobState state; /* running, queued to give the job back, succeeded or failed */
    bool setback;
    JobError error;
    double fraction, time, run_seconds, lease_seconds;
    BoltzBytes summary, checkpoint;
    const NewOutput *outputs;
    size_t output_count;
} JobUpdate;

/* `claim` is what store_claim gave. Renews the lease too. */
StoreStatus store_update(Store *store, const JobRecord *claim, const JobUpdate *update);

/* Queues one running job whose lease has run out, or fails it at `max_attempts` setbacks; or gives STORE_NOT_FOUND. */
StoreStatus store_reclaim(Store *store, int max_attempts, JobRecord *job);

typedef struct {
    bool any_queued;
    int64_t first_expiry, last_expiry; /* of the running jobs' leases; 0 if none runs */
} Backlog;

StoreStatus store_backlog(Store *store, Backlog *backlog);

#endif
