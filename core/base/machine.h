/* What a computation runs on. None of it changes a result beyond rounding. */
#ifndef BOLTZ_BASE_MACHINE_H
#define BOLTZ_BASE_MACHINE_H

#include "core/base/instructions.h"

#include <stddef.h>

/* Processes that make the same calls and divide each evaluation of Q. All zeros means one process. */
typedef struct {
    int rank, size;
    /* Replaces `values` on every rank by their sum over the ranks, with the same bits everywhere. */
    void (*sum)(void *context, double *values, size_t count);
    void *context;
} BoltzTeam;

typedef struct {
    int threads; /* at least 1 */
    BoltzInstructions instructions;
    BoltzTeam team;
    double memory_limit; /* bytes; 0 for none */
} BoltzMachine;

#endif
