/* The calls on cells. Threads take the next cell as they become free, since cells differ much in their cost. */
#include "core/library/plan.h"

#include "core/base/threads.h"
#include "core/library/options.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    BoltzGridPlan *plan;
    size_t cells;
    const double *f;
    double *q, *frequency;
    BoltzStatus *statuses;
    BoltzWorker *workers;
    atomic_size_t next;

    pthread_mutex_t lock; /* of the rest */
    size_t first_failed;
    BoltzError failure;
} Batch;

static void take_cells(void *context, int thread) {
    Batch *batch = context;
    for (size_t cell; (cell = batch->next++) < batch->cells;) {
        const size_t start = cell * batch->plan->cell_size;
        BoltzError error;
        const BoltzStatus status =
            boltz_plan_collide(batch->plan, &batch->workers[thread], batch->f + start, batch->q + start,
                               batch->frequency ? batch->frequency + start : NULL, &error);
        if (batch->statuses)
            batch->statuses[cell] = status;
        if (status == BOLTZ_OK)
            continue;
        pthread_mutex_lock(&batch->lock);
        if (cell < batch->first_failed) {
            batch->first_failed = cell;
            batch->failure = error;
        }
        pthread_mutex_unlock(&batch->lock);
    }
}

static BoltzStatus run(Batch *batch, bool names_cell, BoltzError *error) {
    BoltzGridPlan *plan = batch->plan;
    if (!plan || (batch->cells && (!batch->f || !batch->q)))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "", "the plan, f and q cannot be NULL");
    if (batch->cells == 0)
        return BOLTZ_OK;
    batch->workers = plan->workers + (batch->cells == 1 && plan->threads > 1 ? plan->threads : 0);
    batch->first_failed = batch->cells;
    boltz_run_shares(batch->cells < (size_t)plan->threads ? (int)batch->cells : plan->threads, take_cells, batch);
    if (error && batch->failure.status != BOLTZ_OK)
        *error = batch->failure;
    return boltz_blame_array(batch->failure.status, names_cell ? boltz_key("f[%zu]", batch->first_failed).text : "f",
                             error);
}

BoltzStatus boltz_grid_plan_collide_cells(BoltzGridPlan *plan, size_t cells, const double *f, double *q,
                                          double *frequency, BoltzStatus *statuses, BoltzError *error) {
    return run(&(Batch){plan, cells, f, q, frequency, statuses, .lock = PTHREAD_MUTEX_INITIALIZER}, true, error);
}

BoltzStatus boltz_grid_plan_collide(BoltzGridPlan *plan, const double *f, double *q, BoltzError *error) {
    return run(&(Batch){plan, 1, f, q, .lock = PTHREAD_MUTEX_INITIALIZER}, false, error);
}
