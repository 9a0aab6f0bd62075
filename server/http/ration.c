#include "server/http/ration.h"

#include "server/base/system.h"

#include <semaphore.h>
#include <stdatomic.h>

static sem_t turns[WORK_KINDS];
static size_t memory_limit;
static atomic_size_t memory_held;

void ration_prepare(size_t largest_body) {
    const size_t least = (size_t)512 << 20;
    const int cores = system_cores(), counts[WORK_KINDS] = {[WORK_SMALL_JOB] = 2 * cores,
                                                            [WORK_LARGE_JOB] = 2,
                                                            [WORK_CHECK] = 4 * cores,
                                                            [WORK_ESTIMATE] = 2,
                                                            [WORK_DOWNLOAD] = cores};
    for (Work work = 0; work < WORK_KINDS; work++)
        sem_init(&turns[work], 0, counts[work]);
    memory_limit = 8 * largest_body > least ? 8 * largest_body : least;
}

void ration_begin(Work work) {
    while (sem_wait(&turns[work]) != 0)
        continue;
}

void ration_end(Work work) {
    sem_post(&turns[work]);
}

bool ration_take_memory(size_t bytes) {
    if (atomic_fetch_add(&memory_held, bytes) + bytes <= memory_limit)
        return true;
    ration_return_memory(bytes);
    return false;
}

void ration_return_memory(size_t bytes) {
    memory_held -= bytes;
}
