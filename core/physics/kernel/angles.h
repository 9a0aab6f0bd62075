/* The harmonics of a formula for B at one relative speed. */
#ifndef BOLTZ_KERNEL_ANGLES_H
#define BOLTZ_KERNEL_ANGLES_H

#include "core/numerics/formula/formula.h"
#include "core/physics/kernel/harmonics.h"

typedef struct {
    BoltzFormula *formula;
    int dimension;
    bool odd; /* the odd harmonics are needed too */
    BoltzPanel panel;
} BoltzAngularRule;

bool boltz_depends_on_angle(const BoltzFormula *formula);

/* `g` is in the problem's units. Refuses a B that is negative, not finite or too singular. */
BoltzStatus boltz_integrate_angles(const BoltzAngularRule *rule, double g, BoltzHarmonics *harmonics,
                                   BoltzError *error);

#endif
