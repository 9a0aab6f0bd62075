/* One guess at a scheme, built without evaluating Q, and what it would cost. */
#ifndef BOLTZ_SOLVER_CANDIDATE_H
#define BOLTZ_SOLVER_CANDIDATE_H

#include "core/solver/resolution.h"
#include "core/solver/scheme.h"

typedef struct {
    BoltzAlgorithmId algorithm;
    BoltzResolution resolution; /* for fourier: of the reference */
    double accuracy;
    double tolerance; /* of the quadrature */
    bool rough;
} BoltzCandidate;

/* Clears the scheme and fills it. The problem's own settings take precedence. */
BoltzStatus boltz_candidate_build(const BoltzCandidate *candidate, const BoltzScan *scan, BoltzScheme *scheme,
                                  BoltzError *error);

/* Refuses, before anything is sampled, a candidate whose known needs alone are past the memory limit. */
BoltzStatus boltz_candidate_may_fit(const BoltzCandidate *candidate, const BoltzScan *scan, const BoltzMachine *machine,
                                    BoltzError *error);

/* The setup of nufft or direct, which needs no samples of the data. */
BoltzOperatorSetup boltz_candidate_pairs(const BoltzCandidate *candidate, const BoltzScan *scan,
                                         const BoltzMachine *machine);

/* The most modes that are chosen without being asked for. */
int boltz_most_chosen_modes(int dimension);

/* How many evaluations of Q the run is likely to take. */
double boltz_expected_evaluations(const BoltzModel *model, BoltzAlgorithmId algorithm, double accuracy);

/* The whole run: operations on all threads, operations on one, and memory. */
BoltzStatus boltz_scheme_cost(const BoltzScheme *scheme, BoltzCost *cost, BoltzError *error);

#endif
