/* A user's formula in the velocity, as a rule that integrates it sees it. All is in the problem's units. */
#ifndef BOLTZ_SPACE_INTEGRAND_H
#define BOLTZ_SPACE_INTEGRAND_H

#include "core/numerics/formula/formula.h"

/* Asked every few dozen values of the formula. False ends the work with BOLTZ_STOPPED. NULL never does. */
typedef struct {
    bool (*may_go_on)(void *context);
    void *context;
} BoltzPatience;

typedef struct {
    BoltzFormula *formula; /* its variables are the components, then v, then c */
    BoltzPatience patience;
    int dimension;
    double mean[3]; /* that c is measured from */
    double values_left;
    BoltzError failure; /* a value that is not finite, or the end of patience */
} BoltzIntegrand;

bool boltz_integrand_uses(const BoltzIntegrand *integrand, int variable);

/* These enclose each attempt at a rule. One that needs more than a few seconds' worth of values past a few times the
 * `planned` count is to be made `again`, to the looser tolerance that this sets. */
void boltz_integrand_begin(BoltzIntegrand *integrand, double planned);
BoltzStatus boltz_integrand_end(const BoltzIntegrand *integrand, double *tolerance, bool *again, BoltzError *error);

/* 0 if it fails. */
double boltz_integrand_value(BoltzIntegrand *integrand, const double *velocity);

/* False once it has failed, or has no values left. */
bool boltz_integrand_may_go_on(BoltzIntegrand *integrand);

/* A band between two thresholds may be thinner than any spacing of nodes. So this finds where a variable passes a
 * number of the formula, as distances along a line between `from` and `to`. Returns how many, up to `most`. */
int boltz_integrand_thresholds(const BoltzIntegrand *integrand, const double *origin, const double *direction,
                               double from, double to, int most, double *distances);

#endif
