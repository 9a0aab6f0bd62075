#include "core/numerics/quadrature/gauss.h"
#include "core/space/moments.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

static const BoltzSpace spaces[] = {
    BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 56, 4.5),
    BOLTZ_CUBE(2, BOLTZ_ALGEBRAIC, 90, 6),
    BOLTZ_CUBE(2, BOLTZ_PERIODIC, 56, 9),
    BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 47, 4.3),
    {3, {{BOLTZ_LOGARITHMIC, 46, 4.2, 0}, {BOLTZ_LOGARITHMIC, 52, 4.6, 0}, {BOLTZ_LOGARITHMIC, 49, 4.4, 0}}},
};
enum { SPACE_COUNT = sizeof spaces / sizeof *spaces };

static BoltzState shifted_state(const BoltzSpace *space, FixtureFunction *function) {
    return (BoltzState){.space = *space,
                        .centre = {3, -40, 0.5},
                        .speed = 2,
                        .amplitude = 5 / pow(2, space->dimension),
                        .coefficients = fixture_project(space, function)};
}

static BoltzMoments moments_of(const BoltzState *state) {
    BoltzArena arena = {0};
    BoltzMomentTables tables;
    assert_ok(boltz_moment_tables_create(&state->space, &arena, &tables, &error));
    const BoltzMoments moments = boltz_state_moments(&tables, state, true);
    boltz_arena_release(&arena);
    return moments;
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
        const BoltzMoments moments = moments_of(&state);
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
        if (space->axes->basis == BOLTZ_ALGEBRAIC) {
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
        const BoltzMoments moments = moments_of(&state);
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

static const BoltzMaxwellian ON_AXIS[] = {{0.3, {1.1, 0, 0}, {0.7, 0.9, 0.9}}, {0.7, {-0.4, 0, 0}, {1.1, 0.6, 0.6}}};
static const BoltzMaxwellian CENTRED[] = {{0.3, {0}, {0.6, 0.6, 0.6}}, {0.7, {0}, {1.1, 1.1, 1.1}}};

static double on_axis(int dimension, const double *v) {
    return fixture_maxwellians(dimension, ON_AXIS, 2, v);
}

static double centred(int dimension, const double *v) {
    return fixture_maxwellians(dimension, CENTRED, 2, v);
}

/* The same function in the user's axes, about the centre of shifted_state. */
static BoltzRotation rotation;
static FixtureFunction *unturned;

static double turned(int dimension, const double *v) {
    double own[3] = {v[0], v[1], v[2]};
    boltz_rotate(&rotation, false, own);
    return unturned(dimension, own);
}

static void assert_same_field(const BoltzState *state, const BoltzState *plain, const BoltzFieldAxis *axes) {
    double values[8] = {0}, expected[8] = {0};
    assert_ok(boltz_state_field(state, axes, values, &error));
    assert_ok(boltz_state_field(plain, axes, expected, &error));
    assert_true(boltz_largest(expected, 8) > 1e-3);
    assert_below(fixture_largest_difference(values, expected, 8), 1e-9);
}

static void turned_and_radial_axes_give_what_a_cube_gives(void **unused) {
    (void)unused;
    const BoltzAxis line = {BOLTZ_LOGARITHMIC, 52, 4.5, 0}, long_line = {BOLTZ_ALGEBRAIC, 120, 6, 0};
    const struct {
        BoltzSpace space;
        FixtureFunction *function;
    } cases[] = {{{3, {line, line, line}}, fixture_lopsided},
                 {{3, {line, {BOLTZ_LOGARITHMIC, 48, 4.2, 2}}}, on_axis},
                 {{3, {long_line, {BOLTZ_ALGEBRAIC, 110, 6, 2}}}, on_axis},
                 {{3, {line, {BOLTZ_LOGARITHMIC, 48, 4.2, 1}, line}}, on_axis},
                 {{3, {{BOLTZ_LOGARITHMIC, 50, 4.4, 3}}}, centred},
                 {{2, {line, {BOLTZ_LOGARITHMIC, 49, 4.2, 1}}}, on_axis},
                 {{2, {{BOLTZ_LOGARITHMIC, 50, 4.4, 2}}}, centred}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        const int d = cases[c].space.dimension;
        rotation =
            d == 2
                ? (BoltzRotation){true, {{0.6, 0.8, 0}, {-0.8, 0.6, 0}, {0, 0, 1}}}
                : (BoltzRotation){
                      true, {{2 / 3.0, 2 / 3.0, 1 / 3.0}, {-2 / 3.0, 1 / 3.0, 2 / 3.0}, {1 / 3.0, -2 / 3.0, 2 / 3.0}}};
        unturned = cases[c].function;
        BoltzState state = shifted_state(&cases[c].space, unturned);
        state.rotation = rotation;
        const BoltzState plain = shifted_state(&(BoltzSpace){d, {line, line, line}}, turned);
        const BoltzMoments found = moments_of(&state), expected = moments_of(&plain);
        assert_near(found.density, 5, 1e-10);
        assert_near(found.entropy, expected.entropy, 1e-8);
        assert_below(fixture_largest_difference(found.velocity, expected.velocity, 3), 1e-9);
        for (int i = 0; i < d; i++)
            assert_below(fixture_largest_difference(found.pressure_tensor[i], expected.pressure_tensor[i], 3), 1e-7);
        if (state.space.axes->basis == BOLTZ_LOGARITHMIC)
            assert_below(fixture_largest_difference(found.heat_flux, expected.heat_flux, 3), 1e-6);

        const BoltzFieldAxis x = {2, (double[]){2, 4.5}, false}, y = {2, (double[]){-41, 1e300}, false};
        const BoltzFieldAxis z = {2, (double[]){0.5, -1}, false}, whole = {.integrate = true};
        assert_same_field(&state, &plain, (BoltzFieldAxis[]){x, y, z});
        assert_same_field(&state, &plain, (BoltzFieldAxis[]){x, whole, z});
        assert_same_field(&state, &plain, (BoltzFieldAxis[]){whole, y, whole});
        free((double *)state.coefficients);
        free((double *)plain.coefficients);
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
        cmocka_unit_test(turned_and_radial_axes_give_what_a_cube_gives),
        cmocka_unit_test(radial_rules_integrate_even_powers_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
