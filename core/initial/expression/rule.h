/* A quadrature rule for one axis of a survey's box. */
#ifndef BOLTZ_INITIAL_EXPRESSION_RULE_H
#define BOLTZ_INITIAL_EXPRESSION_RULE_H

#include "core/initial/expression/formula_survey.h"

/* Writes `count` increasing nodes, and rows[BOLTZ_POWERS][count]: their weights for the powers of v - about. */
void boltz_formula_survey_rule(const BoltzFormulaSurvey *survey, int axis, int count, double about, double *nodes,
                               double *rows);

/* The map of that rule at `cells` + 1 even steps from one end of the box to the other, and its slopes per step. */
void boltz_formula_survey_map(const BoltzFormulaSurvey *survey, int axis, int cells, double *nodes, double *slopes);

#endif
