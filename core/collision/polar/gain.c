#include "core/collision/polar/gain.h"

BoltzStatus boltz_gain_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzWaves *waves,
                              BoltzRadius **radii, void **gain, BoltzError *error) {
    const BoltzQuadrature *rule = &setup->quadrature;
    const BoltzGainForm *form = boltz_gain_form(&setup->space);
    BOLTZ_TRY(boltz_radii_create(setup, arena, radii, error));
    BOLTZ_TRY(boltz_waves_create(&setup->space, boltz_polar_half_period(rule), rule->bandwidth, arena, waves, error));
    for (int i = 0; i < rule->radii; i++)
        BOLTZ_TRY(boltz_radius_tabulate(&(*radii)[i], rule, waves, arena, error));
    form->cost(setup, *radii);
    return form->create(setup, waves, *radii, arena, gain, error);
}
