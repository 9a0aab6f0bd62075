/* Measuring a scheme against its reference, and what that means for the answer. */
#ifndef BOLTZ_ACCURACY_DEFECT_H
#define BOLTZ_ACCURACY_DEFECT_H

#include "core/accuracy/scheme.h"

/* The largest difference between `rate` and the reference's rate of the same state. */
BoltzStatus boltz_scheme_defect(BoltzScheme *scheme, const double *f, const double *rate, double *defect,
                                BoltzError *error);

/* The reference's rate of the initial data, which lasts as long as the scheme. */
BoltzStatus boltz_scheme_reference_rate(BoltzScheme *scheme, BoltzExpansion *rate, BoltzError *error);

/* Sets `initial_rate` and `initial_defect`, unless they are set. */
BoltzStatus boltz_scheme_verify(BoltzScheme *scheme, BoltzError *error);

typedef struct {
    double projection, quadrature;
} BoltzErrors;

/* What the answer errs by, time steps apart, if the relative defect is of this size. */
BoltzErrors boltz_scheme_errors(const BoltzScheme *scheme, double defect);

#endif
