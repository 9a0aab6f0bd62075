#include "core/base/tensor.h"
#include "tests/core/support/initial_data.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static BoltzInitial maxwellians(const BoltzMaxwellian *components, int count) {
    return (BoltzInitial){BOLTZ_INITIAL_MAXWELLIANS, .components = components, .component_count = count};
}

static void spell_lopsided(int dimension, char *text, size_t size) {
    size_t length = 0;
    for (int i = 0; i < FIXTURE_LOPSIDED_COUNT; i++) {
        const BoltzMaxwellian *part = &fixture_lopsided_components[i];
        length += snprintf(text + length, size - length, "+%.17g", part->density);
        for (int axis = 0; axis < dimension; axis++)
            length +=
                snprintf(text + length, size - length, "*exp(-(v%c - %.17g)^2/(2*%.17g))/sqrt(2*pi*%.17g)", "xyz"[axis],
                         part -> velocity[axis], part -> temperature[axis], part -> temperature[axis]);
    }
}

static void lopsided_data_is_the_same_in_every_form(void **state) {
    (void)state;
    enum { POINTS = 64 };
    double axis[POINTS];
    for (int i = 0; i < POINTS; i++)
        axis[i] = -9 + 18.0 * i / (POINTS - 1);
    for (int dimension = 2; dimension <= 3; dimension++) {
        char text[2000];
        spell_lopsided(dimension, text, sizeof text);
        BoltzState stored[] = {{BOLTZ_CUBE(dimension, BOLTZ_LOGARITHMIC, 64, 4.2), .speed = 1, .amplitude = 1},
                               {BOLTZ_CUBE(dimension, BOLTZ_PERIODIC, 64, 9), .speed = 1, .amplitude = 1}};
        double *arrays[] = {initial_tabulate(dimension, POINTS, axis, fixture_lopsided),
                            fixture_project(&stored[0].space, fixture_lopsided),
                            fixture_project(&stored[1].space, fixture_lopsided)};
        stored[0].coefficients = arrays[1];
        stored[1].coefficients = arrays[2];
        const BoltzInitial sum = maxwellians(fixture_lopsided_components, FIXTURE_LOPSIDED_COUNT);
        const BoltzInitial grid = initial_cube(POINTS, axis, arrays[0]),
                           formula = {BOLTZ_INITIAL_EXPRESSION, .formula = text};
        const BoltzInitial mapped = {BOLTZ_INITIAL_STATE, .state = &stored[0]};
        const BoltzInitial periodic = {BOLTZ_INITIAL_STATE, .state = &stored[1]};
        const BoltzInitial *const forms[] = {&sum, &formula, &grid, &mapped, &periodic};
        BoltzDistributionTraits exact = {0};
        for (int form = 0; form < 5; form++) {
            BoltzDistribution *distribution = initial_open(*forms[form], dimension);
            if (form == 0)
                exact = *boltz_distribution_traits(distribution);
            assert_below(initial_moment_error(distribution, 1, exact.velocity, exact.temperature), 1e-13);
            assert_below(initial_error(distribution, dimension, fixture_lopsided), form < 2 ? 1e-14 : 1e-10);
            assert_below(boltz_distribution_traits(distribution)->data_error, 1e-10);
            boltz_distribution_destroy(distribution);
        }
        for (int i = 0; i < 3; i++)
            free(arrays[i]);
    }
}

static double value_at(BoltzDistribution *distribution, const double *x) {
    double value;
    assert_ok(
        boltz_distribution_sample(distribution, (int[]){1, 1, 1}, (const double *[]){x, x + 1, x + 2}, &value, &error));
    return value;
}

static void magnitude_and_drift_cost_no_accuracy(void **state) {
    (void)state;
    const double x[3] = {0.7, -1.1, 0.4}, speeds[] = {1, 0x1p-50, 0x1p50}, densities[] = {1, 1e-30, 1e30};
    double expected = 0;
    for (int i = 0; i < 3; i++) {
        const double c = speeds[i], drift = i ? 4096 * c : 0, t = c * c;
        const BoltzMaxwellian parts[] = {{0.75 * densities[i], {drift + c, -drift, 0}, {t, 2 * t, t / 2}},
                                         {0.25 * densities[i], {drift - c, -drift, 2 * c}, {t, t, t}}};
        BoltzDistribution *distribution = initial_open(maxwellians(parts, 2), 3);
        assert_below(
            initial_moment_error(distribution, densities[i], (double[]){drift + c / 2, -drift, c / 2}, 1.625 * t),
            1e-15);
        expected = i ? expected : value_at(distribution, x);
        assert_near(value_at(distribution, x), expected, 1e-16);
        assert_near(value_at(distribution, (double[]){1e300, 0, 0}), 0, 0);
        boltz_distribution_destroy(distribution);
    }
}

static void the_survey_has_a_point_on_a_cold_beam(void **state) {
    (void)state;
    const BoltzMaxwellian parts[] = {{1, {0}, {1, 1}}, {0.01, {2.345, 0.678}, {1e-6, 1e-6}}};
    const BoltzInitial forms[] = {
        maxwellians(parts, 2),
        {BOLTZ_INITIAL_EXPRESSION, .formula = "exp(-(vx^2+vy^2)/2) + 1e4*exp(-((vx-2.345)^2+(vy-0.678)^2)/2e-6)"}};
    for (int form = 0; form < 2; form++) {
        BoltzDistribution *distribution = initial_open(forms[form], 2);
        const BoltzDistributionTraits *traits = boltz_distribution_traits(distribution);
        double values[BOLTZ_SURVEY_POINTS * BOLTZ_SURVEY_POINTS] = {0};
        assert_ok(boltz_distribution_sample(distribution, traits->survey_points,
                                            (const double *[]){traits->survey[0], traits->survey[1]}, values, &error));
        assert_near(boltz_largest(values, sizeof values / sizeof *values),
                    1e4 / 1.01 / (2 * M_PI) * traits->temperature, 0.1);
        boltz_distribution_destroy(distribution);
    }
}

static void bkw_is_exact_and_never_negative(void **state) {
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        BoltzDistribution *distribution =
            initial_open((BoltzInitial){BOLTZ_INITIAL_BKW, .bkw_time = dimension == 2 ? 2 : 6.5}, dimension);
        assert_below(initial_error(distribution, dimension, fixture_bkw), 1e-14);
        boltz_distribution_destroy(distribution);
    }
    initial_assert_refused((BoltzInitial){BOLTZ_INITIAL_BKW, .bkw_time = 5.4}, 3, "/initial/time", "5.49775");
    initial_assert_refused((BoltzInitial){BOLTZ_INITIAL_BKW, .bkw_time = -1}, 2, "/initial/time", "negative");
}

static void a_stored_state_keeps_its_units_and_must_have_mass(void **state) {
    (void)state;
    BoltzState stored = {BOLTZ_CUBE(2, BOLTZ_ALGEBRAIC, 64, 5), {2e4, -300}, 400, .amplitude = 1e20};
    double *f = fixture_project(&stored.space, fixture_bkw), *q = fixture_project(&stored.space, fixture_bkw_q);
    const BoltzInitial initial = {BOLTZ_INITIAL_STATE, .state = &stored};
    stored.coefficients = f;
    BoltzDistribution *distribution = initial_open(initial, 2);
    assert_below(initial_moment_error(distribution, 1.6e25, stored.centre, 1.6e5), 1e-10);
    assert_near(value_at(distribution, (double[]){1, 0.5, 0}), fixture_bkw(2, (double[]){1, 0.5, 0}), 1e-10);
    boltz_distribution_destroy(distribution);
    initial_assert_refused(initial, 3, "/initial/id", "3D");
    stored.coefficients = q;
    initial_assert_refused(initial, 2, "/initial/id", "mass of f is zero");
    free(f);
    free(q);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lopsided_data_is_the_same_in_every_form),
        cmocka_unit_test(magnitude_and_drift_cost_no_accuracy),
        cmocka_unit_test(the_survey_has_a_point_on_a_cold_beam),
        cmocka_unit_test(bkw_is_exact_and_never_negative),
        cmocka_unit_test(a_stored_state_keeps_its_units_and_must_have_mass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
