#include "core/collision/polar/radius.h"

#include "core/numerics/quadrature/gauss.h"

#include <math.h>

double boltz_polar_extent(const BoltzQuadrature *rule) {
    return M_SQRT2 * rule->reach;
}

BoltzStatus boltz_polar_nodes(const BoltzQuadrature *rule, int dimension, const BoltzKernel *kernel, double *radii,
                              double *weights, BoltzError *error) {
    const double power = dimension + boltz_kernel_traits(kernel)->exponent;
    BOLTZ_TRY(boltz_gauss_radial(rule->radii, rule->reach, power - 1, radii, weights, error));
    for (int i = 0; i < rule->radii; i++)
        weights[i] *= pow(2, power);
    return BOLTZ_OK;
}

static void count_operations(const BoltzOperatorSetup *setup, BoltzRadius *radius) {
    const int dimension = setup->space.dimension, count = radius->octant.count;
    const bool angular = boltz_kernel_traits(setup->kernel)->degree > 0;
    const double waves = boltz_waves_width(boltz_polar_extent(&setup->quadrature), setup->quadrature.bandwidth);
    const double centres = radius->shell.centres, transforms = angular ? count << (dimension - 1) : 1;
    radius->flops = boltz_shell_flops(&radius->shell, angular ? count : radius->octant.latitudes, count);
    const double shell_flops = radius->flops;
    for (int axis = 1; axis <= dimension; axis++)
        radius->flops += transforms * 2 * pow(waves, axis) * pow(centres, dimension + 1 - axis);
    /* A fit to timings: the shell sum runs at 1.6 times the standard rate, and the rest is tables and memory. */
    radius->operations =
        radius->flops - 0.4 * shell_flops + count * 20 * centres * (boltz_space_finest(&setup->space)->modes + 20) +
        transforms * (20 * pow(centres, dimension) + (16 + 3 * radius->degree) * pow(waves, dimension));
}

BoltzStatus boltz_radii_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzRadius **made,
                               BoltzError *error) {
    const BoltzQuadrature *rule = &setup->quadrature;
    const int dimension = setup->space.dimension;
    BoltzRadius *radii = *made = boltz_arena_alloc(arena, rule->radii, sizeof *radii);
    if (!radii)
        return BOLTZ_FAIL_MEMORY(error);
    const int degree = boltz_kernel_traits(setup->kernel)->degree, terms = degree / 2 + 1;
    double speeds[BOLTZ_MAX_RADII], *weights = boltz_arena_doubles(arena, (size_t)rule->radii * terms);
    if (!weights)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_kernel_radial_rule(setup->kernel, dimension, rule->radii, 2 * rule->reach, degree, speeds, weights,
                                       error));
    for (int i = 0; i < rule->radii; i++) {
        BoltzRadius *radius = &radii[i];
        radius->shell = boltz_shell_make(&setup->space, speeds[i] / 2, rule->reach, rule->spacing);
        radius->weight = pow(rule->spacing, dimension);
        radius->harmonics = weights + i * terms;
        if (i > 0 && (rule->one_rule || rule->orders[i] == rule->orders[i - 1]))
            radius->octant = radii[i - 1].octant;
        else if (rule->one_rule)
            BOLTZ_TRY(boltz_octant_of_rule(dimension, rule->directions, arena, &radius->octant, error));
        else
            BOLTZ_TRY(boltz_octant_of_order(dimension, rule->orders[i], arena, &radius->octant, error));
        /* Half the rule's degree: the other half is for the pairs that a harmonic multiplies. */
        const int resolved =
            rule->one_rule ? (boltz_sphere_rule_degree(dimension, rule->directions) + 1) / 4 * 2 : 2 * rule->orders[i];
        radius->degree = (int)fmin(resolved, degree);
        count_operations(setup, radius);
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_radius_tabulate(BoltzRadius *radius, const BoltzWaves *waves, BoltzArena *arena, BoltzError *error) {
    const int count = radius->shell.centres, terms = radius->degree / 2 + 1, stride = waves->level_count + 1;
    double *centres = boltz_arena_doubles(arena, count), *matrix = boltz_arena_doubles(arena, count * waves->width);
    double *factors = boltz_arena_doubles(arena, (size_t)terms * stride);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < count; i++)
        centres[i] = boltz_shell_centre(&radius->shell, i);
    boltz_waves_at(waves, count, centres, false, matrix);
    radius->to_waves = (BoltzMatrix){waves->width, count, matrix};

    double sphere[BOLTZ_MAX_HARMONIC / 2 + 1];
    for (int level = 0; level < waves->level_count; level++) {
        boltz_waves_sphere_factors(waves->dimension, radius->shell.radius * waves->lengths[level], radius->degree,
                                   sphere);
        for (int term = 0; term < terms; term++)
            factors[term * stride + level] = radius->weight * radius->harmonics[term] * sphere[term];
    }
    radius->factors = factors;
    return BOLTZ_OK;
}
