/* The Fourier method sums over the same pairs as polar, so a polar rule for the data shows what it needs. */
#include "core/collision/fourier/fourier.h"
#include "core/collision/fourier/plan.h"
#include "core/collision/polar/rule.h"

#include <math.h>

/* The half width over the rule's reach, with and without conservation. The box keeps relative speeds up to one half
 * width, and few pairs within the reach are twice the reach apart. */
static const double CONSERVING_BOX = 1.85, PLAIN_BOX = 1.95;

/* Transforms of some sizes are so much faster that up to this many times the points cost less. */
static const double MOST_PADDING = 1.25;

enum { FEWEST_POINTS = 8 };

static void set_cube(BoltzOperatorSetup *setup, int modes, double half_width) {
    setup->space = (BoltzSpace)BOLTZ_CUBE(setup->space.dimension, BOLTZ_PERIODIC, modes, half_width);
}

static BoltzStatus find_cheapest_size(BoltzOperatorSetup trial, double needed, int *modes, BoltzError *error) {
    const int limit = boltz_most_chosen_modes(trial.space.dimension);
    const int least = (int)fmin(fmax(2 * ceil(needed / 2), FEWEST_POINTS), limit);
    double cheapest = INFINITY;
    for (int size = least; size <= fmin(MOST_PADDING * least, limit); size += 2) {
        BoltzCost cost;
        set_cube(&trial, size, 1);
        BOLTZ_TRY(boltz_operator_cost(&trial, &cost, error));
        if (cost.operations < cheapest) {
            cheapest = cost.operations;
            *modes = size;
        }
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_fourier_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error) {
    BoltzQuadratureNeeds measured = *needs;
    BoltzOperatorSetup polar = *setup;
    measured.directions = 0;
    BOLTZ_TRY(boltz_polar_choose(&measured, &polar, error));
    const BoltzQuadrature *rule = &polar.quadrature;
    const int degree = 4 * boltz_polar_highest_order(rule) - 1;
    setup->quadrature.directions =
        needs->directions ? needs->directions : boltz_sphere_rule_of_degree(setup->space.dimension, degree);

    const double box = (needs->conserving ? CONSERVING_BOX : PLAIN_BOX) * rule->reach;
    const double half_width = needs->half_width > 0 ? needs->half_width : box;
    const double needed = 2 * rule->bandwidth * half_width / M_PI;
    int modes = needs->modes;
    if (!modes)
        BOLTZ_TRY(find_cheapest_size(*setup, needed, &modes, error));
    /* Reach and bandwidth grow alike as the error falls, so the box shares a surplus or a lack of modes. */
    set_cube(setup, modes, needs->half_width > 0 ? half_width : half_width * sqrt(modes / needed));
    setup->quadrature.radii = boltz_fourier_radii(modes);
    return BOLTZ_OK;
}
