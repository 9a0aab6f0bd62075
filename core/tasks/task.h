/* What a task is given, and the tasks. Each is a row of the table in solve.c. */
#ifndef BOLTZ_TASKS_TASK_H
#define BOLTZ_TASKS_TASK_H

#include "core/accuracy/assess.h"

/* A problem whose scheme is chosen. A task delivers the outputs and adds what it has seen to `seen` and `report`. */
typedef struct {
    BoltzModel model;
    BoltzScheme scheme;
    const BoltzCheckpoint *resume; /* or NULL */
    const BoltzObserver *observer;
    BoltzRunErrors seen;
    BoltzReport *report;
    BoltzMomentTables tables; /* of the working space, once an output has needed them */
} BoltzRun;

typedef BoltzStatus BoltzTaskFunction(BoltzRun *run, BoltzError *error);

/* A checkpoint that other choices made is ignored: the evolution then starts again. */
BoltzTaskFunction boltz_evolve;

/* Hands the observer one output, of f or, with `is_rate`, of df/dt, in the working space. */
BoltzStatus boltz_deliver(BoltzRun *run, int index, double time, const double *coefficients, bool is_rate,
                          BoltzError *error);

#endif
