/* A plan of libboltz, and the work on one cell. */
#ifndef BOLTZ_LIBRARY_PLAN_H
#define BOLTZ_LIBRARY_PLAN_H

#include "core/library/pair.h"
#include "core/library/species.h"

/* What one thread keeps between cells. None of it changes a result. */
typedef struct {
    BoltzLadders ladders[BOLTZ_MAX_SPECIES];
} BoltzWorker;

struct BoltzGridPlan {
    BoltzArena arena;
    int species_count, threads;
    bool conserve;
    size_t cell_size;
    BoltzGrid grids[BOLTZ_MAX_SPECIES];
    BoltzPairLaw laws[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES]; /* [a][b] for a <= b */
    BoltzKernel *even_kernels[BOLTZ_MAX_SPECIES];            /* of each species with itself, as a ladder needs it */
    BoltzCollider colliders[BOLTZ_MAX_SPECIES];
    BoltzInterpolation interpolations[BOLTZ_MAX_SPECIES];
    /* One for each thread, which takes whole cells. The last is for a single cell, and uses all threads on it. */
    BoltzWorker *workers;
};

/* Writes `q` and the optional `frequency` only if it succeeds. */
BoltzStatus boltz_plan_collide(const BoltzGridPlan *plan, BoltzWorker *worker, const double *f, double *q,
                               double *frequency, BoltzError *error);

void boltz_worker_clear(BoltzWorker *worker);

/* The solver calls any f "/initial". This gives an error at such a place the name of the caller's array. */
BoltzStatus boltz_blame_array(BoltzStatus status, const char *array, BoltzError *error);

/* In a mixture, says which species a failure is in. */
BoltzStatus boltz_blame_species(const BoltzGridPlan *plan, int a, BoltzStatus status, BoltzError *error);

#endif
