/* A copy of a potential's formula as short polynomials. Scattering evaluates a potential millions of times, and a fit
 * from the literature can take a microsecond. Making the copy also finds the formula's jumps and kinks. */
#ifndef BOLTZ_POTENTIAL_CURVE_H
#define BOLTZ_POTENTIAL_CURVE_H

#include "core/numerics/formula/formula.h"

enum { BOLTZ_CURVE_POINTS = 10, BOLTZ_CURVE_PIECES = 4096, BOLTZ_CURVE_BREAKS = 32 };

typedef struct {
    int pieces, break_count;
    double breaks[BOLTZ_CURVE_BREAKS]; /* the first jumps and kinks, increasing */
    double nodes[BOLTZ_CURVE_POINTS];  /* in [0, 1] */
    double ends[BOLTZ_CURVE_PIECES + 1];
    double differences[BOLTZ_CURVE_PIECES][BOLTZ_CURVE_POINTS]; /* Newton's */
} BoltzCurve;

/* Refuses a value that is not finite. */
BoltzStatus boltz_potential_formula_at(BoltzFormula *formula, double r, double *u, BoltzError *error);

/* Fills a curve of zeros, from `from` to `to`, to within `tolerance` (|U| + `least`). */
BoltzStatus boltz_curve_fit(BoltzFormula *formula, double from, double to, double tolerance, double least,
                            BoltzCurve *curve, BoltzError *error);

/* Zero past the end. */
double boltz_curve_at(const BoltzCurve *curve, double r);

#endif
