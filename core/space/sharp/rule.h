/* The integral of a formula times the part that has not collided, for one output of a run after another. */
#ifndef BOLTZ_SPACE_SHARP_RULE_H
#define BOLTZ_SPACE_SHARP_RULE_H

#include "core/base/arena.h"
#include "core/space/integrand.h"
#include "core/space/sharp/sharp.h"

/* Starts as all zeros. Release its arena. */
typedef struct {
    BoltzArena arena;
    BoltzCollisionCounts grid; /* without values */
    double *weights;
    double tolerance; /* that it was made to, over `size` */
} BoltzSharpRule;

/* Makes the rule if it is empty. `size` is about that of the integral against f. */
BoltzStatus boltz_sharp_observe(BoltzSharpRule *rule, BoltzIntegrand *integrand, const BoltzState *state, double size,
                                double *value, BoltzError *error);

#endif
