/* The harmonics of a formula for B at one relative speed. */
#ifndef BOLTZ_KERNEL_ANGLES_H
#define BOLTZ_KERNEL_ANGLES_H

#include "core/numerics/formula/formula.h"
#include "core/physics/kernel/model.h"

typedef struct {
    BoltzFormula *formula;
    int dimension;
    BoltzPanel panel;
} BoltzAngularRule;

typedef struct {
    double values[BOLTZ_HARMONICS]; /* lambda_0, lambda_2, ... */
    double error;                   /* absolute */
    double grazing;                 /* the part of it at grazing angles, which cancels between gain and loss */
} BoltzHarmonics;

bool boltz_depends_on_angle(const BoltzFormula *formula);

/* `g` is in the problem's units. Refuses a B that is negative, not finite or not integrable. */
BoltzStatus boltz_integrate_angles(const BoltzAngularRule *rule, double g, BoltzHarmonics *harmonics,
                                   BoltzError *error);

#endif
