/* What a run will cost. Costs are counts of operations, never times, so a choice made by them depends on the problem
 * alone. */
#ifndef BOLTZ_ACCURACY_COST_H
#define BOLTZ_ACCURACY_COST_H

#include "core/accuracy/scheme.h"

/* How many evaluations of Q the run is likely to take. */
double boltz_expected_evaluations(const BoltzModel *model, BoltzAlgorithmId algorithm, double accuracy);

/* The memory of a run apart from its operators. */
double boltz_run_bytes(const BoltzSpace *working, const BoltzSpace *reference);

/* One evaluation of both the working equation and the reference. */
BoltzStatus boltz_trial_operations(const BoltzScheme *scheme, double *operations, BoltzError *error);

/* In operations. */
typedef struct {
    double evaluation;
    double rest;     /* of the run, at the least */
    double choosing; /* another scheme of this size */
} BoltzStageCost;

/* For a run that has this much of the solver's time left. */
BoltzStatus boltz_stage_cost(const BoltzScheme *scheme, double left, BoltzStageCost *cost, BoltzError *error);

/* The whole run: operations on all threads, operations on one, and memory. */
BoltzStatus boltz_run_cost(const BoltzScheme *scheme, BoltzCost *cost, BoltzError *error);

#endif
