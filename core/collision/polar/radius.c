#include "core/collision/polar/radius.h"

#include "core/numerics/quadrature/gauss.h"
#include "core/numerics/quadrature/sphere.h"

#include <math.h>

/* The period holds this share of the fade. From the accuracy sweep. */
static const double FADE_IN_PERIOD = 0.5;

double boltz_polar_extent(const BoltzQuadrature *rule) {
    return M_SQRT2 * rule->reach;
}

double boltz_polar_fade(const BoltzQuadrature *rule) {
    return boltz_waves_fade(rule->bandwidth);
}

double boltz_polar_half_period(const BoltzQuadrature *rule) {
    return boltz_polar_extent(rule) + FADE_IN_PERIOD * boltz_polar_fade(rule);
}

BoltzStatus boltz_polar_nodes(const BoltzQuadrature *rule, int dimension, const BoltzKernel *kernel, double *radii,
                              double *weights, BoltzError *error) {
    const double power = dimension + boltz_kernel_traits(kernel)->exponent;
    BOLTZ_TRY(boltz_gauss_radial(rule->radii, rule->reach, power - 1, radii, weights, error));
    for (int i = 0; i < rule->radii; i++)
        weights[i] *= pow(2, power);
    return BOLTZ_OK;
}

BoltzStatus boltz_radii_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzRadius **made,
                               BoltzError *error) {
    const BoltzQuadrature *rule = &setup->quadrature;
    const int dimension = setup->space.dimension, degree = boltz_kernel_traits(setup->kernel)->degree;
    const int terms = degree / 2 + 1;
    BoltzRadius *radii = *made = boltz_arena_alloc(arena, rule->radii, sizeof *radii);
    double speeds[BOLTZ_MAX_RADII], *weights = boltz_arena_doubles(arena, (size_t)rule->radii * terms);
    if (!radii || !weights)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_kernel_radial_rule(setup->kernel, dimension, rule->radii, 2 * rule->reach, degree, speeds, weights,
                                       error));
    /* One rule for all radii keeps half its degree: the other half is for the pairs that a harmonic multiplies. */
    const int shared = rule->one_rule ? (boltz_sphere_rule_degree(dimension, rule->directions) + 1) / 4 * 2 : 0;
    for (int i = 0; i < rule->radii; i++)
        radii[i] = (BoltzRadius){i,
                                 rule->shells[i].order,
                                 (int)fmin(rule->one_rule ? shared : rule->shells[i].degree, degree),
                                 speeds[i] / 2,
                                 rule->spacing * (1 + rule->shells[i].coarser),
                                 .harmonics = weights + i * terms};
    return BOLTZ_OK;
}

BoltzStatus boltz_radius_tabulate(BoltzRadius *radius, const BoltzQuadrature *rule, const BoltzWaves *waves,
                                  BoltzArena *arena, BoltzError *error) {
    const int terms = radius->degree / 2 + 1, stride = waves->level_count + 1;
    /* Coarser centres hold fewer waves. */
    const double bandwidth =
        radius->spacing > rule->spacing ? rule->bandwidth * rule->spacing / radius->spacing : INFINITY;
    double *factors = boltz_arena_doubles(arena, (size_t)terms * stride);
    if (!factors)
        return BOLTZ_FAIL_MEMORY(error);
    for (int level = 0; level < waves->level_count; level++) {
        double sphere[BOLTZ_MAX_HARMONIC / 2 + 1];
        if (waves->lengths[level] > bandwidth)
            continue;
        boltz_waves_sphere_factors(waves->dimension, radius->radius * waves->lengths[level], radius->degree, sphere);
        for (int term = 0; term < terms; term++)
            factors[term * stride + level] = radius->harmonics[term] * sphere[term];
    }
    radius->factors = factors;
    return BOLTZ_OK;
}
