/* The time integration, from a chosen scheme to the outputs. */
#ifndef BOLTZ_SOLVER_EVOLVE_H
#define BOLTZ_SOLVER_EVOLVE_H

#include "core/solve.h"
#include "core/solver/scheme.h"

/* What a run has seen so far. A checkpoint carries it as its history, so it holds doubles only, and a change of its
 * meaning needs a new version. Errors are over the peak of f at their time. */
typedef struct {
    double version;
    double time, step;                       /* in the solver's units; the step is the next to try */
    double initial_distance, distance, peak; /* the distances are from equilibrium */
    double carried_error, time_error;        /* now, and the largest so far */
    double defect, defects_measured, drift;
    double lowest, edge; /* the most negative value, and the largest on the edge of a periodic box */
    double fraction, steps, rejected_steps;
    double evaluations, evaluation_seconds;
} BoltzHistory;

/* A checkpoint that another version or other choices made is ignored: the run then starts again. */
BoltzStatus boltz_evolve(BoltzScheme *scheme, const BoltzCheckpoint *resume, const BoltzObserver *observer,
                         BoltzHistory *history, BoltzError *error);

/* Hands one output to the observer. */
BoltzStatus boltz_deliver(const BoltzObserver *observer, int index, double time, const BoltzState *state,
                          bool is_distribution, BoltzError *error);

#endif
