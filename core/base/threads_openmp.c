/* For the project's programs. OpenMP keeps its threads awake between calls, which matters when an evaluation takes a
 * fraction of a millisecond. */
#include "core/base/threads.h"

void boltz_run_shares(int threads, BoltzShare *share, void *context) {
#pragma omp parallel for num_threads(threads) schedule(static, 1) if (threads > 1)
    for (int thread = 0; thread < threads; thread++)
        share(context, thread);
}
