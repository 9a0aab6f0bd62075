/* What a user should know before trusting an answer. */
#ifndef BOLTZ_ACCURACY_ASSESS_H
#define BOLTZ_ACCURACY_ASSESS_H

#include "core/accuracy/scheme.h"
#include "core/solve.h"

/* The worst that a run has seen so far, each over the peak of f at its time. */
typedef struct {
    double time;         /* the error of the steps */
    double defect;       /* per collision time */
    double drift;        /* of the invariants */
    double lowest, edge; /* the most negative value, and the largest on the edge of a periodic box */
} BoltzRunErrors;

/* Sets the errors and the warnings of a report, from what is known so far. */
void boltz_assess(const BoltzScheme *scheme, const BoltzRunErrors *seen, BoltzReport *report);

#endif
