/* For libboltz, which runs in another's process. OpenMP would end that process when it cannot get a thread or memory,
 * and in a forked child would wait for ever for threads that only the parent has. Here no thread outlives the call, and
 * the caller does the share of any that cannot be started. */
#include "core/base/threads.h"

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>

typedef struct {
    BoltzShare *share;
    void *context;
    int first, end;
} Shares;

static void *run_shares(void *opaque);

/* The new thread blocks every signal, so that the host's handlers run only on the host's own threads. */
static bool start_thread(pthread_t *thread, Shares *shares) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const bool started = pthread_create(thread, NULL, run_shares, shares) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

/* Hands half of the shares to a new thread, so that many threads start in few rounds. */
static void *run_shares(void *opaque) {
    Shares lower = *(Shares *)opaque, upper = lower;
    if (lower.end - lower.first == 1) {
        lower.share(lower.context, lower.first);
        return NULL;
    }
    lower.end = upper.first = (lower.first + lower.end) / 2;
    pthread_t thread;
    const bool started = start_thread(&thread, &upper);
    run_shares(&lower);
    if (started)
        pthread_join(thread, NULL);
    else
        run_shares(&upper);
    return NULL;
}

void boltz_run_shares(int threads, BoltzShare *share, void *context) {
    /* A caller that was cancelled while it waits would leave the threads with its stack. */
    int cancellable;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellable);
    run_shares(&(Shares){share, context, 0, threads});
    pthread_setcancelstate(cancellable, NULL);
}
