#include "core/equation/spill.h"

#include <math.h>

/* Over the edge. The nodes there are about this far apart, so a steeper ramp would only be aliased. */
static const double RAMP_WIDTH = 0.1;
/* Of the sum of the sizes of what is taken near the edge, a tail leaves at least this share. */
static const double LEAST_NET = 0.3;

double boltz_spill_ramp(double speed, double edge) {
    return erfc((1 - fabs(speed) / edge) / RAMP_WIDTH) / 2;
}

static double ramp_at(const void *edge, double speed) {
    return boltz_spill_ramp(speed, *(const double *)edge);
}

BoltzStatus boltz_spill_create(const BoltzEquation *equation, double edge, BoltzArena *arena, BoltzSpill *spill,
                               BoltzError *error) {
    *spill = (BoltzSpill){equation, edge, .term = boltz_arena_doubles(arena, equation->size)};
    return boltz_product_create(&equation->setup.species->space, ramp_at, &edge, arena, &spill->ramp, error);
}

BoltzSpilt boltz_spill_add(const BoltzSpill *spill, double strength, const double *f, double *rate) {
    const BoltzProduct *ramp = &spill->ramp;
    boltz_product_apply(ramp, f, spill->term);
    const BoltzIntegrals taken = boltz_equation_integrals(spill->equation, spill->term);
    BoltzSpilt spilt = {.integrals = boltz_integrals_add(&(BoltzIntegrals){0}, strength, &taken)};
    double sizes = 0;
    for (size_t i = 0; i < ramp->nodal.size; i++) {
        /* Farther out there are only ripples, which are not to count as faster than the particles that arrive. */
        const double fourth = strength * ramp->factors[i] * ramp->nodal.values[i] * ramp->volumes[i] *
                              pow(ramp->speeds[i] * fmin(ramp->speeds[i], spill->edge), 2);
        spilt.fourth += fourth;
        sizes += ramp->speeds[i] < (1 + RAMP_WIDTH) * spill->edge ? fabs(fourth) : 0;
    }
    spilt.rippled = spilt.fourth < LEAST_NET * sizes;
    boltz_equation_restore(spill->equation, &(BoltzIntegrals){0}, spill->term);
    for (size_t k = 0; k < spill->equation->size; k++)
        rate[k] -= strength * spill->term[k];
    return spilt;
}
