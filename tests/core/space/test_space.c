#include "core/numerics/quadrature/gauss.h"
#include "core/space/moments.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

static const BoltzSpace spaces[] = {
    {2, BOLTZ_LOGARITHMIC, 56, 4.5},
    {2, BOLTZ_ALGEBRAIC, 90, 6},
    {2, BOLTZ_PERIODIC, 56, 9},
    {3, BOLTZ_LOGARITHMIC, 47, 4.3},
};
enum { SPACE_COUNT = sizeof spaces / sizeof *spaces };

static BoltzState shifted_state(const BoltzSpace *space, FixtureFunction *function) {
    return (BoltzState){.space = *space,
                        .centre = {3, -40, 0.5},
                        .speed = 2,
                        .amplitude = 5 / pow(2, space->dimension),
                        .coefficients = fixture_project(space, function)};
}

static void expansions_converge_on_lopsided_data(void **unused) {
    (void)unused;
    for (const BoltzSpace *space = spaces; space < spaces + SPACE_COUNT; space++) {
        double *coefficients = fixture_project(space, fixture_lopsided);
        assert_below(fixture_paper_error(space, coefficients, fixture_lopsided), 1e-10);
        free(coefficients);
    }
}

static void moments_equal_those_of_the_maxwellians(void **unused) {
    (void)unused;
    for (const BoltzSpace *space = spaces; space < spaces + SPACE_COUNT; space++) {
        const int d = space->dimension;
        const BoltzState state = shifted_state(space, fixture_lopsided);
        BoltzMoments moments;
        assert_ok(boltz_state_moments(&state, true, &moments, &error));
        double flux_xy = 0, energy_flux_x = 0, heat_flux_x = 0, pressure_yy = 0, mean_y = 0;
        for (int i = 0; i < FIXTURE_LOPSIDED_COUNT; i++) {
            const BoltzMaxwellian *m = &fixture_lopsided_components[i];
            double u[3] = {0}, c[3] = {0}, u2 = 0, c2 = 0;
            for (int a = 0; a < d; a++) {
                u[a] = state.centre[a] + 2 * m->velocity[a];
                c[a] = u[a] - moments.velocity[a];
                u2 += u[a] * u[a] + 4 * m->temperature[a];
                c2 += c[a] * c[a] + 4 * m->temperature[a];
            }
            mean_y += m->density * u[1];
            flux_xy += 5 * m->density * u[0] * u[1];
            pressure_yy += 5 * m->density * (c[1] * c[1] + 4 * m->temperature[1]);
            energy_flux_x += 2.5 * m->density * u[0] * (u2 + 8 * m->temperature[0]);
            heat_flux_x += 2.5 * m->density * c[0] * (c2 + 8 * m->temperature[0]);
        }
        assert_near(moments.density, 5, 1e-10);
        assert_near(moments.velocity[1], mean_y, 1e-9);
        assert_near(moments.momentum[1], 5 * mean_y, 1e-8);
        assert_near(moments.momentum_flux[0][1], flux_xy, 1e-7);
        assert_near(moments.pressure_tensor[1][1], pressure_yy, 1e-7);
        if (space->basis == BOLTZ_ALGEBRAIC) {
            assert_true(isnan(moments.energy_flux[0]) && isnan(moments.heat_flux[0]));
        } else {
            assert_near(moments.energy_flux[0], energy_flux_x, 1e-6);
            assert_near(moments.heat_flux[0], heat_flux_x, 1e-7);
        }
        free((double *)state.coefficients);
    }
}

static void a_maxwellian_has_its_entropy_and_marginal(void **unused) {
    (void)unused;
    for (const BoltzSpace *space = spaces; space < spaces + SPACE_COUNT; space++) {
        const int d = space->dimension;
        const BoltzState state = shifted_state(space, fixture_maxwellian);
        BoltzMoments moments;
        assert_ok(boltz_state_moments(&state, true, &moments, &error));
        assert_near(moments.temperature, 4, 1e-8);
        assert_near(moments.entropy, 5 * (d / 2.0 * (1 + log(8 * M_PI)) - log(5)), 1e-8);

        const BoltzFieldAxis axes[] = {{.integrate = true}, {2, (double[]){-39, 1e300}, false}, {.integrate = true}};
        double marginal[2];
        assert_ok(boltz_state_field(&state, axes, marginal, &error));
        assert_near(marginal[0], 5 * exp(-1.0 / 8) / sqrt(8 * M_PI), 1e-10);
        assert_near(marginal[1], 0, 0);
        free((double *)state.coefficients);
    }
}

static void radial_rules_integrate_even_powers_exactly(void **unused) {
    (void)unused;
    double nodes[5], weights[5];
    for (int quarters = 0; quarters <= 12; quarters++) {
        const double power = quarters / 4.0;
        assert_ok(boltz_gauss_radial(5, 1.5, power, nodes, weights, &error));
        double sum = 0;
        for (int i = 0; i < 5; i++)
            sum += weights[i] * pow(nodes[i], 18);
        assert_near(sum * (19 + power) / pow(1.5, 19 + power), 1, 1e-13);
    }
    assert_int_equal(boltz_gauss(0, 0, 1, 0, nodes, weights, NULL), BOLTZ_INTERNAL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expansions_converge_on_lopsided_data),
        cmocka_unit_test(moments_equal_those_of_the_maxwellians),
        cmocka_unit_test(a_maxwellian_has_its_entropy_and_marginal),
        cmocka_unit_test(radial_rules_integrate_even_powers_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
