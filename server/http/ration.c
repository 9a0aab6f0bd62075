#include "server/http/ration.h"

#include "server/base/system.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <time.h>

/* The memory for requests is 16 shares, each half of the largest body. Four are for the copy that the store makes of a
 * large job, in each of the two turns for one. The rest can be held: each kind has a reserve, and what is left goes to
 * whoever asks first, but for a last share that only modest requests may take. */
enum { LEAST_SHARE_BYTES = 32 << 20, HELD_SHARES = 12, MODEST_BYTES = 1 << 20 };
static const size_t reserved_shares[HOLD_KINDS] = {[HOLD_BODY] = 2, [HOLD_ANSWER] = 1, [HOLD_STREAM] = 1};

static sem_t turns[WORK_KINDS];
static size_t share, held_by_all[HOLD_KINDS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* Work in a process grows with the cores. Work in the daemon does not, so that its memory has one bound, and no kind
 * of it takes all four connections that read PostgreSQL. */
void ration_prepare(size_t largest_body) {
    const int cores = system_cores();
    const int counts[WORK_KINDS] = {
        [WORK_SMALL_JOB] = 4,
        [WORK_LARGE_JOB] = 2,
        [WORK_CHECK] = 4 * cores,
        [WORK_BRIEF_ESTIMATE] = 4 * cores,
        [WORK_LONG_ESTIMATE] = 2,
        [WORK_SMALL_RESULT] = 3,
        [WORK_LARGE_RESULT] = cores > 2 ? 2 : 1,
        [WORK_FILE_SLICE] = 2,
        [WORK_FIELD_START] = 2,
        [WORK_FIELD_SLAB] = cores < 4 ? cores : 4,
        [WORK_BRIEF_INTEGRAL] = 1,
        [WORK_LONG_INTEGRAL] = 1,
    };
    for (Work work = 0; work < WORK_KINDS; work++)
        sem_init(&turns[work], 0, counts[work]);
    share = largest_body / 2 > LEAST_SHARE_BYTES ? largest_body / 2 : LEAST_SHARE_BYTES;
}

void ration_begin(Work work) {
    while (sem_wait(&turns[work]) != 0)
        continue;
}

bool ration_begin_within(Work work, double seconds) {
    struct timespec deadline;
    timespec_get(&deadline, TIME_UTC);
    const int64_t nanoseconds = deadline.tv_nsec + (int64_t)(1e9 * seconds);
    deadline = (struct timespec){deadline.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    return sem_timedwait(&turns[work], &deadline) == 0;
}

void ration_end(Work work) {
    sem_post(&turns[work]);
}

static bool has_room(Hold kind, size_t bytes, bool is_modest) {
    if (held_by_all[kind] + bytes <= reserved_shares[kind] * share)
        return true;
    size_t claimed = held_by_all[kind] + bytes;
    for (Hold other = 0; other < HOLD_KINDS; other++) {
        const size_t reserve = reserved_shares[other] * share;
        if (other != kind)
            claimed += held_by_all[other] > reserve ? held_by_all[other] : reserve;
    }
    return claimed <= (is_modest ? HELD_SHARES : HELD_SHARES - 1) * share;
}

bool ration_hold(Hold kind, size_t bytes, size_t *held) {
    pthread_mutex_lock(&lock);
    const bool granted = has_room(kind, bytes, *held + bytes <= MODEST_BYTES);
    held_by_all[kind] -= *held;
    *held = granted ? *held + bytes : 0;
    held_by_all[kind] += *held;
    pthread_mutex_unlock(&lock);
    return granted;
}

void ration_release(Hold kind, size_t *held) {
    pthread_mutex_lock(&lock);
    held_by_all[kind] -= *held;
    pthread_mutex_unlock(&lock);
    *held = 0;
}
