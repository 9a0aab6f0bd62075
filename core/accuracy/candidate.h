/* One guess at a scheme, built without evaluating Q. */
#ifndef BOLTZ_ACCURACY_CANDIDATE_H
#define BOLTZ_ACCURACY_CANDIDATE_H

#include "core/accuracy/error_table.h"
#include "core/accuracy/scheme.h"

typedef struct {
    BoltzAlgorithmId algorithm;
    BoltzResolution resolution; /* for a periodic algorithm: of the reference */
    double accuracy;
    double tolerance; /* of the quadrature */
    bool rough;
    double most_reach;           /* that the ripples of a computed state may ask for */
    const BoltzExpansion *ahead; /* optional: what an earlier trial made of the data by some collisions */
    double reference_growth;     /* optional: the reference has at least this share more modes */
} BoltzCandidate;

/* Clears the scheme and fills it. The problem's own settings take precedence. */
BoltzStatus boltz_candidate_build(const BoltzCandidate *candidate, const BoltzErrorTable *table, BoltzScheme *scheme,
                                  BoltzError *error);

/* The part of one evaluation's cost that is known before the data is sampled: all, or nothing. */
BoltzStatus boltz_candidate_known_cost(const BoltzCandidate *candidate, const BoltzScheme *scheme, BoltzCost *cost,
                                       BoltzError *error);

/* Refuses, before anything is sampled, a candidate whose known needs alone are past the memory limit. */
BoltzStatus boltz_candidate_may_fit(const BoltzCandidate *candidate, const BoltzErrorTable *table,
                                    const BoltzScheme *scheme, BoltzError *error);

#endif
