#include "server/pool/pool.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/stop.h"
#include "server/base/watch.h"
#include "server/pool/attempt.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

/* An idle worker also looks this often, in case an announcement was lost or the disk has room again. */
static const double poll_seconds = 2;

struct Pool {
    const Options *options;
    Store *store;
    Fitness *fitness;
    atomic_int busy;
    atomic_long outcomes[JOB_STATES];
    atomic_long turns_begun, turns_ended; /* a turn is a claim, and its attempt if it got a job */
    int64_t idle_horizon;                 /* the last lease to expire when the queue was first seen empty, or 0 */
    int thread_count;
    pthread_t threads[];
};

static bool take_turn(Pool *pool) {
    if (!fitness_refresh(pool->fitness) || store_ailment(pool->store) != STORE_OK)
        return false;
    JobRecord job;
    pool->turns_begun++;
    const bool claimed = store_claim(pool->store, pool->options->lease, &job) == STORE_OK;
    if (claimed) {
        pool->busy++;
        pool->outcomes[attempt_run(pool->options, pool->store, pool->fitness, &job)]++;
        pool->busy--;
    }
    pool->turns_ended++;
    return claimed;
}

static void *work(void *pool) {
    Watch watch;
    watch_open(&watch, NULL, CHANGE_QUEUED);
    while (!stop_requested())
        if (!take_turn(pool))
            watch_wait(&watch, -1, poll_seconds);
    watch_close(&watch);
    return NULL;
}

static void reclaim_jobs(const Pool *pool) {
    JobRecord job;
    while (!stop_requested() && store_reclaim(pool->store, pool->options->max_attempts, &job) == STORE_OK)
        log_line(LOG_WARNING, job.id, "attempt %d was lost with its daemon; now %s", job.attempts,
                 job_state_name(job.state));
}

static void expire_jobs(const Pool *pool) {
    const double retention = pool->options->retention, deadline = boltz_clock() + 1;
    long deleted;
    while (retention > 0 && store_expire(pool->store, retention, &deleted) == STORE_OK && deleted > 0) {
        log_line(LOG_INFO, NULL, "deleted %ld jobs that ended more than %g s ago", deleted, retention);
        if (boltz_clock() > deadline || !stop_or_sleep(0.01))
            break;
    }
}

/* A job that runs elsewhere comes back if its node has died. So wait until each has ended or renewed its lease. */
static bool has_nothing_to_do(Pool *pool) {
    const long turns = pool->turns_ended;
    Backlog backlog;
    if (store_backlog(pool->store, &backlog) != STORE_OK || backlog.any_queued) {
        pool->idle_horizon = 0;
        return false;
    }
    if (pool->idle_horizon == 0)
        pool->idle_horizon = backlog.last_expiry;
    return pool->turns_begun == turns && (backlog.last_expiry == 0 || backlog.first_expiry > pool->idle_horizon);
}

static void *keep_house(void *context) {
    Pool *pool = context;
    const double pause = pool->options->exit_when_idle ? 0.2 : 0.5;
    bool was_away = false;
    double reclaim_from = 0;
    do {
        store_recover(pool->store);
        const StoreStatus status = store_check(pool->store);
        const bool is_away = status == STORE_UNAVAILABLE;
        if (is_away && !was_away)
            log_line(LOG_ERROR, NULL, "the store is unavailable: %s", store_error());
        else if (was_away && !is_away)
            log_line(LOG_INFO, NULL, "the store is available again");
        was_away = is_away;
        /* Maybe nobody could renew a lease meanwhile, so give the holders time to. */
        if (status != STORE_OK && store_is_shared(pool->store))
            reclaim_from = boltz_clock() + pause + pool->options->lease / 2;
        if (is_away)
            continue;
        if (boltz_clock() >= reclaim_from)
            reclaim_jobs(pool);
        expire_jobs(pool);
        store_tidy(pool->store);
        if (pool->options->exit_when_idle && has_nothing_to_do(pool)) {
            log_line(LOG_INFO, NULL, "no job is left to run");
            stop_request();
        }
    } while (stop_or_sleep(pause));
    return NULL;
}

/* Apart from the housekeeping, which a solver that hangs must not hold up. */
static void *watch_solver(void *context) {
    const Pool *pool = context;
    while (stop_or_sleep(0.25))
        fitness_refresh(pool->fitness);
    return NULL;
}

Pool *pool_start(const Options *options, Store *store, Fitness *fitness) {
    static void *(*const chores[])(void *) = {keep_house, watch_solver};
    const int chore_count = sizeof chores / sizeof *chores, wanted = chore_count + options->workers;
    Pool *pool = calloc(1, sizeof *pool + wanted * sizeof *pool->threads);
    if (pool) {
        pool->options = options;
        pool->store = store;
        pool->fitness = fitness;
        reclaim_jobs(pool); /* first, so that interrupted jobs keep their place at the head of the queue */
        while (pool->thread_count < wanted &&
               pthread_create(&pool->threads[pool->thread_count], NULL,
                              pool->thread_count < chore_count ? chores[pool->thread_count] : work, pool) == 0)
            pool->thread_count++;
        if (pool->thread_count == wanted)
            return pool;
    }
    log_line(LOG_ERROR, NULL, "there is not enough memory for %d workers", options->workers);
    stop_request();
    pool_finish(pool);
    return NULL;
}

void pool_finish(Pool *pool) {
    for (int i = 0; pool && i < pool->thread_count; i++)
        pthread_join(pool->threads[i], NULL);
    free(pool);
}

int pool_busy(const Pool *pool) {
    return pool->busy;
}

long pool_outcomes(const Pool *pool, JobState outcome) {
    return pool->outcomes[outcome];
}
