/* What a user should know before trusting an answer. */
#ifndef BOLTZ_ACCURACY_ASSESS_H
#define BOLTZ_ACCURACY_ASSESS_H

#include "core/accuracy/scheme.h"
#include "core/solve.h"

/* The worst that a run has seen so far. Errors of the field are over the peak of f at their time. */
typedef struct {
    double projection, quadrature; /* of the field, in the stage where their sum was largest */
    double time;                   /* of the field, from the steps */
    double moments;                /* from all three */
    double drift;                  /* of the invariants */
    double lowest, edge;           /* the most negative value, and the largest on the edge of a periodic box */
} BoltzRunErrors;

/* What a scheme lets one expect, before it runs. */
BoltzRunErrors boltz_expected_errors(const BoltzScheme *scheme);

/* Sets the errors and the warnings of a report, from what is known so far. `scheme` is the first of the run. */
void boltz_assess(const BoltzScheme *scheme, const BoltzRunErrors *seen, BoltzReport *report);

#endif
