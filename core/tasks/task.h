/* What a task is given, and the tasks. Each is a row of the table in solve.c. */
#ifndef BOLTZ_TASKS_TASK_H
#define BOLTZ_TASKS_TASK_H

#include "core/accuracy/assess.h"
#include "core/tasks/outputs.h"
#include "core/tasks/rough/sharp_part.h"

/* A problem whose scheme is chosen. A task delivers the outputs and adds what it has seen to `seen` and `report`. */
typedef struct {
    BoltzModel model;
    BoltzScheme scheme;
    BoltzScheme *current;          /* the one that outputs are in: that above, or a later stage's */
    double evaluation_seconds;     /* in this process */
    int preparations;              /* how often progress was told before the start */
    const BoltzCheckpoint *resume; /* or NULL */
    const BoltzObserver *observer;
    BoltzRunErrors seen;
    BoltzReport *report;
    BoltzOutputTables tables; /* of the current space, once an output has needed them */
    BoltzState last;          /* the last output of f, once it is delivered; in the model's arena */
    BoltzSharpMaker sharp;
} BoltzRun;

typedef BoltzStatus BoltzTaskFunction(BoltzRun *run, BoltzError *error);

/* Choosing the first scheme counts as this share of the work. */
#define BOLTZ_PREPARING_SHARE 0.1

/* The share of the work that is done, which never falls, given that of the steps. */
static inline double boltz_progress(double before, double of_steps) {
    const double now = BOLTZ_PREPARING_SHARE + (1 - BOLTZ_PREPARING_SHARE) * of_steps;
    return now > before ? now : before;
}

/* A checkpoint of another problem is ignored: the evolution then starts again. */
BoltzTaskFunction boltz_evolve;

/* The problem as an evolution that goes on from this checkpoint, which may be NULL, is to solve it. */
BoltzProblem boltz_problem_to_resume(const BoltzProblem *problem, const BoltzCheckpoint *resume);

/* Hands the observer one output, of f or, with `is_rate`, of df/dt, in the current working space. */
BoltzStatus boltz_deliver(BoltzRun *run, int index, double time, const double *coefficients, bool is_rate,
                          BoltzError *error);

/* Sets the report's trusted speed, once the run has ended and its error is known. */
BoltzStatus boltz_run_trust(BoltzRun *run, BoltzError *error);

/* Adds a scheme's evaluations to the report, and frees its equations. */
void boltz_run_retire(BoltzRun *run, BoltzScheme *scheme);

#endif
