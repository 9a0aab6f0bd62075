/* Integrating over a survey's box a function with jumps, along any surfaces. */
#ifndef BOLTZ_INITIAL_EXPRESSION_CUBATURE_H
#define BOLTZ_INITIAL_EXPRESSION_CUBATURE_H

#include "core/initial/expression/formula_survey.h"

typedef struct {
    const BoltzFormulaSurvey *shape; /* its dimension may be 1; only its peaks and its box are read */
    double (*function)(void *context, const double *point);
    void (*visit)(void *context, const double *point, double mass); /* the masses add up to the integral */
    void *context;
    int panels;       /* that each line starts from; see quadrature/line.h */
    double tolerance; /* the error of the integral is a few times this */
} BoltzCubature;

/* Returns the share of its few seconds of work that it took. Above 1 it gave up, and its masses are of no use. */
double boltz_cubature_run(const BoltzCubature *cubature);

#endif
