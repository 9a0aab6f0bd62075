#include "core/library/plan.h"

#include <stdio.h>
#include <string.h>

BoltzStatus boltz_blame_species(const BoltzGridPlan *plan, int a, BoltzStatus status, BoltzError *error) {
    if (status == BOLTZ_OK || plan->species_count == 1 || !error)
        return status;
    const BoltzError plain = *error;
    return BOLTZ_FAIL(error, status, plain.place, "in species %d: %s", a, plain.detail);
}

/* The species in turn. `q` and the optional `frequency` start as zeros. */
static BoltzStatus collide(const BoltzGridPlan *plan, BoltzWorker *worker, BoltzArena *scratch, const double *f,
                           double *q, double *frequency, BoltzError *error) {
    const int count = plan->species_count;
    BoltzClimb *climbs = boltz_arena_alloc(scratch, count, sizeof *climbs);
    if (!climbs)
        return BOLTZ_FAIL_MEMORY(error);
    size_t start = 0;
    for (int a = 0; a < count; start += plan->grids[a++].size) {
        climbs[a] = (BoltzClimb){&plan->colliders[a],
                                 f + start,
                                 q + start,
                                 frequency ? frequency + start : NULL,
                                 scratch,
                                 .interpolation = &plan->interpolations[a]};
        BOLTZ_TRY(boltz_blame_species(plan, a, boltz_species_collide(&climbs[a], &worker->ladders[a], error), error));
    }
    double heating = 0;
    for (int a = 0; a < count; a++) {
        /* A ladder has only the elastic Q, but has found the space and the frequency, which are the same. */
        if (plan->laws[a][a].restitution < 1)
            memset(climbs[a].q, 0, plan->grids[a].size * sizeof *q);
        for (int b = 0; b < count; b++) {
            const BoltzPairLaw *law = a < b ? &plan->laws[a][b] : &plan->laws[b][a];
            if (a == b && law->restitution == 1)
                continue;
            const BoltzStatus status = boltz_pair_collide(&climbs[a], &climbs[b], law, worker->ladders->machine,
                                                          plan->conserve ? &heating : NULL, error);
            BOLTZ_TRY(boltz_blame_species(plan, a, status, error));
        }
    }
    if (plan->conserve)
        boltz_grids_conserve(plan->grids, plan->species_count, f, heating, q);
    return BOLTZ_OK;
}

BoltzStatus boltz_plan_collide(const BoltzGridPlan *plan, BoltzWorker *worker, const double *f, double *q,
                               double *frequency, BoltzError *error) {
    BoltzArena scratch = {0};
    double *own_q = boltz_arena_doubles(&scratch, plan->cell_size);
    double *own_frequency = frequency ? boltz_arena_doubles(&scratch, plan->cell_size) : NULL;
    const BoltzStatus status =
        scratch.failed ? BOLTZ_FAIL_MEMORY(error) : collide(plan, worker, &scratch, f, own_q, own_frequency, error);
    if (status == BOLTZ_OK)
        memcpy(q, own_q, plan->cell_size * sizeof *q);
    if (status == BOLTZ_OK && frequency)
        memcpy(frequency, own_frequency, plan->cell_size * sizeof *frequency);
    boltz_arena_release(&scratch);
    return status;
}

void boltz_worker_clear(BoltzWorker *worker) {
    for (int a = 0; a < BOLTZ_MAX_SPECIES; a++)
        boltz_ladders_clear(&worker->ladders[a]);
}

BoltzStatus boltz_blame_array(BoltzStatus status, const char *array, BoltzError *error) {
    if (status != BOLTZ_OK && error && error->place[0] == '/')
        snprintf(error->place, sizeof error->place, "%s", array);
    return status;
}
