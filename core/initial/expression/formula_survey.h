/* A formula for f, and what has been learnt of its shape. All in the problem's units. */
#ifndef BOLTZ_INITIAL_EXPRESSION_FORMULA_SURVEY_H
#define BOLTZ_INITIAL_EXPRESSION_FORMULA_SURVEY_H

#include "core/initial/survey.h"
#include "core/numerics/formula/formula.h"

#define BOLTZ_REFUSE_FORMULA(error, ...) BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/f", __VA_ARGS__)

typedef struct {
    const char *text;
    BoltzFormula *formula;
    int dimension;
    BoltzPeaks peaks;       /* of |f| */
    double low[3], high[3]; /* the box that holds the mass and the energy */
    double energy;          /* a rough lower bound on the integral of |f| |v - first peak|^2 */
    double tail_power;      /* as in the traits */
    double lost_energy;     /* the share that a heavy tail keeps outside the box */
} BoltzFormulaSurvey;

enum { BOLTZ_MAX_PLACES = 64 };

/* Where the text of a formula suggests that it has peaks. */
typedef struct {
    BoltzFormulaTraits coordinates; /* its numbers are distances from 0 along some axis */
    int point_count;
    double points[BOLTZ_MAX_PLACES][3];
} BoltzPlaces;

/* `unit` is a typical speed. */
void boltz_formula_places(const char *text, int dimension, double unit, BoltzPlaces *places);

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

/* The value with that mending, or 0 where it fails. */
double boltz_formula_survey_value(const BoltzFormulaSurvey *survey, const double *point);

/* The `spread` of a distribution whose source is a survey. */
BoltzStatus boltz_formula_spread(BoltzDistribution *distribution, double width, BoltzLattice *lattice,
                                 BoltzError *error);

#endif
