/* A formula for f, and what has been learnt of its shape. All in the problem's units. */
#ifndef BOLTZ_INITIAL_EXPRESSION_FORMULA_SURVEY_H
#define BOLTZ_INITIAL_EXPRESSION_FORMULA_SURVEY_H

#include "core/initial/survey.h"
#include "core/numerics/formula/formula.h"

#define BOLTZ_REFUSE_FORMULA(error, ...) BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/f", __VA_ARGS__)

typedef struct {
    BoltzFormula *formula;
    int dimension;
    BoltzPeaks peaks;       /* of |f| */
    double low[3], high[3]; /* the box that holds the mass and the energy */
    double energy;          /* a rough lower bound on the integral of |f| |v - first peak|^2 */
    double tail_power;      /* as in the traits */
    double lost_energy;     /* the share that a heavy tail keeps outside the box */
} BoltzFormulaSurvey;

/* Finds the peaks, at any scale. */
BoltzStatus boltz_formula_survey_search(BoltzFormulaSurvey *survey, const BoltzInitial *initial, BoltzError *error);

/* A length that covers every peak and its width, from the first. */
double boltz_formula_survey_span(const BoltzFormulaSurvey *survey);

/* Follows f outwards from its peaks to find the rest. Refuses a formula that decays too slowly. */
BoltzStatus boltz_formula_survey_bound(BoltzFormulaSurvey *survey, BoltzError *error);

/* What a value that is not finite stands for: a limit such as that of sin(x)/x, or zero where f overflows long after
 * it has decayed. Any other is refused. */
BoltzStatus boltz_formula_survey_mend(const BoltzFormulaSurvey *survey, const double *point, double *value,
                                      BoltzError *error);

#endif
