/* Measuring a scheme against its reference, and what that means for the answer. */
#ifndef BOLTZ_ACCURACY_DEFECT_H
#define BOLTZ_ACCURACY_DEFECT_H

#include "core/accuracy/scheme.h"

/* How far `rate` is from the reference's rate of the same state f, whose peak is given. */
BoltzStatus boltz_scheme_defect(BoltzScheme *scheme, const double *f, const double *rate, double peak,
                                BoltzDefect *defect, BoltzError *error);

/* The part of a defect that more modes would remove. */
BoltzSizes boltz_defect_of_modes(BoltzDefect defect);

/* The reference's rate of the initial data, which lasts as long as the scheme. */
BoltzStatus boltz_scheme_reference_rate(BoltzScheme *scheme, BoltzExpansion *rate, BoltzError *error);

/* Balances the working equation if the model conserves, and sets `initial_rate` and `initial_defect`; once. */
BoltzStatus boltz_scheme_verify(BoltzScheme *scheme, BoltzError *error);

/* How long an error lasts in each sense, in the solver's time. */
BoltzSizes boltz_scheme_lifetimes(const BoltzScheme *scheme);

typedef struct {
    BoltzSizes projection, quadrature;
} BoltzErrors;

/* What the answer will err by, time steps apart, if the defect is of this size now. */
BoltzErrors boltz_scheme_errors(const BoltzScheme *scheme, BoltzSizes defect);

BoltzSizes boltz_errors_total(BoltzErrors errors);

#endif
