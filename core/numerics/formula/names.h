/* The names that a formula may use. */
#ifndef BOLTZ_FORMULA_NAMES_H
#define BOLTZ_FORMULA_NAMES_H

#include "core/numerics/formula/formula.h"

typedef struct {
    const char *place;
    const char *variables[BOLTZ_MAX_FORMULA_VARIABLES + 1]; /* ends with NULL */
    const char *listed;                                     /* for messages */
} BoltzVocabulary;

const BoltzVocabulary *boltz_vocabulary(BoltzFormulaKind kind);

/* It has one of the three. */
typedef struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
    double (*variadic)(const double *values, int count);
} BoltzFunction;

/* Ends with one that has no name. */
extern const BoltzFunction boltz_functions[];

/* NULL if there is none. */
const BoltzFunction *boltz_find_function(const char *name);
bool boltz_is_constant(const char *name);

#endif
