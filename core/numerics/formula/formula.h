/* Formulas that users type.
 *
 * Numbers, the caller's variables, pi and e; + - * / and ^; comparisons, && || and `test ? a : b`; the functions of
 * names.c, where log is natural. Any number but 0 is true. A power binds before a sign: -x^2 is -(x^2). The spellings
 * of NumPy, MATLAB and typeset text are understood too. */
#ifndef BOLTZ_FORMULA_FORMULA_H
#define BOLTZ_FORMULA_FORMULA_H

#include "core/base/error.h"

#include <stdbool.h>

enum { BOLTZ_MAX_FORMULA_LENGTH = 4000 };

/* What a formula stands for, which fixes its variables and the place that its errors name. */
typedef enum {
    BOLTZ_FORMULA_F_2D,  /* vx, vy at /initial/f */
    BOLTZ_FORMULA_F_3D,  /* vx, vy, vz at /initial/f */
    BOLTZ_FORMULA_OF_2D, /* vx, vy, v, c at the parameter `of` */
    BOLTZ_FORMULA_OF_3D, /* vx, vy, vz, v, c there */
    BOLTZ_FORMULA_B,     /* g, cos_theta, theta at /kernel/b */
    BOLTZ_FORMULA_U      /* r at /kernel/potential/u */
} BoltzFormulaKind;

typedef struct BoltzFormula BoltzFormula;

enum { BOLTZ_MAX_FORMULA_NUMBERS = 256, BOLTZ_MAX_FORMULA_VARIABLES = 5 };

typedef struct {
    bool uses[BOLTZ_MAX_FORMULA_VARIABLES];
    bool compares; /* so it may jump at one of its numbers */
    int number_count;
    double numbers[BOLTZ_MAX_FORMULA_NUMBERS]; /* the distinct positive numbers written in it, in order */
} BoltzFormulaTraits;

/* Checks the syntax and the names only. Quick, and safe on any thread. */
BoltzStatus boltz_formula_check(const char *text, BoltzFormulaKind kind, BoltzError *error);

BoltzStatus boltz_formula_create(const char *text, BoltzFormulaKind kind, BoltzFormula **formula, BoltzError *error);
void boltz_formula_destroy(BoltzFormula *formula);

const BoltzFormulaTraits *boltz_formula_traits(const BoltzFormula *formula);

/* Takes a value for each variable, in the order above. One thread at a time. */
double boltz_formula_evaluate(BoltzFormula *formula, const double *variables);

#endif
