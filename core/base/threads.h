/* Dividing work among threads. A program and libboltz are linked with different answers to how: see threads_openmp.c
 * and threads_guest.c. */
#ifndef BOLTZ_BASE_THREADS_H
#define BOLTZ_BASE_THREADS_H

typedef void BoltzShare(void *context, int thread);

/* Calls `share` once for each thread from 0 to `threads` - 1, and returns when all are done. The calls may run at once
 * or in turn, so none may wait for another. This cannot fail. */
void boltz_run_shares(int threads, BoltzShare *share, void *context);

#endif
