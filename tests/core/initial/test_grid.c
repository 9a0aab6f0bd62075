#include "tests/core/support/initial_data.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = 65 };

typedef double Spacing(double u); /* of u in [-1, 1] */

static double even(double u) {
    return 8 * u;
}

static double narrow(double u) {
    return 4 * u;
}

static double stretched(double u) {
    return 20 * sinh(4 * u) / sinh(4);
}

static double very_stretched(double u) {
    return 1000 * sinh(8 * u) / sinh(8);
}

static double tangent(double u) {
    return 3 * tan(1.54 * u);
}

static double clustered(double u) {
    return 8 * sin(M_PI / 2 * u);
}

static double jittered(double u) {
    return 8 * u + 0.1 * sin(1000 * u);
}

static double refined(double u) {
    return fabs(u) < 2.0 / 3 ? 4.5 * u : copysign(18 * fabs(u) - 9, u);
}

static double *sample(int points, Spacing *spacing, double *axis) {
    for (int i = 0; i < points; i++)
        axis[i] = spacing(2.0 * i / (points - 1) - 1);
    return initial_tabulate(2, points, axis, fixture_maxwellian);
}

static void interpolation_is_accurate_and_its_error_is_stated(void **state) {
    (void)state;
    static const struct {
        Spacing *spacing;
        int points;
        double noise, error, moment_error;
        const char *cause;
    } cases[] = {
        {even, 65, 0, 1e-13, 2e-13, ""},
        {even, 41, 0, 3e-10, 1e-12, "coarse"},
        {even, 17, 0, 1e-2, 1e-4, "coarse"},
        {narrow, 5, 0, 0.2, 0.4, "coarse"},
        {narrow, 33, 0, 4e-4, 2e-3, "edge"},
        {stretched, 48, 0, 3e-6, 1e-6, "coarse"},
        {very_stretched, 48, 0, 3e-3, 3e-3, "coarse"},
        {tangent, 48, 0, 2e-7, 3e-5, "coarse"},
        {clustered, 64, 0, 2e-9, 2e-13, "coarse"},
        {jittered, 64, 0, 1e-10, 1e-11, "coarse"},
        {refined, 61, 0, 1e-8, 1e-9, "coarse"},
        {even, 64, 0.02, 0.03, 3e-3, "noisy"},
        {stretched, 48, 0.02, 0.03, 3e-3, "noisy"},
    };
    uint64_t seed = 3;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const int points = cases[i].points;
        double axis[MOST_POINTS], *values = sample(points, cases[i].spacing, axis);
        for (int k = 0; k < points * points; k++)
            values[k] += cases[i].noise * sqrt(values[k] / (2 * M_PI)) * (2 * fixture_random(&seed) - 1);
        BoltzDistribution *distribution = initial_open(initial_cube(points, axis, values), 2);
        const BoltzDistributionTraits *traits = boltz_distribution_traits(distribution);
        const double error = initial_error(distribution, 2, fixture_maxwellian);
        assert_below(error, cases[i].error);
        assert_below(error, 2 * traits->data_error);
        assert_below(traits->data_error, 20 * error);
        assert_below(initial_moment_error(distribution, 1, (double[3]){0}, 1), cases[i].moment_error);
        assert_non_null(strstr(traits->data_cause, cases[i].cause));
        boltz_distribution_destroy(distribution);
        free(values);
    }
}

static void coordinates_printed_with_few_digits_count_as_even(void **state) {
    (void)state;
    double axis[MOST_POINTS], *values = sample(64, even, axis);
    for (int i = 0; i < 64; i++)
        axis[i] = round(1e3 * axis[i]) / 1e3;
    BoltzDistribution *distribution = initial_open(initial_cube(64, axis, values), 2);
    assert_below(initial_error(distribution, 2, fixture_maxwellian), 1e-13);
    boltz_distribution_destroy(distribution);
    free(values);
}

static void a_constant_fills_its_box_and_is_zero_outside(void **state) {
    (void)state;
    const double x[] = {5e4, 5.01e4, 5.03e4, 5.06e4}, y[] = {-400, -100, 0, 100, 400};
    double values[4 * 5], sampled[3];
    for (int i = 0; i < 4 * 5; i++)
        values[i] = 1e19;
    BoltzDistribution *distribution =
        initial_open((BoltzInitial){BOLTZ_INITIAL_GRID, .grid = {{4, 5}, {x, y}, values}}, 2);
    const double temperature = 1e6 / 24, edge = 300 / sqrt(temperature);
    assert_below(initial_moment_error(distribution, 4.8e24, (double[3]){5.03e4}, temperature), 1e-12);
    assert_ok(boltz_distribution_sample(distribution, (int[]){3, 1},
                                        (const double *[]){(double[]){1.001 * edge, 0.999 * edge, -1e300}, &edge},
                                        sampled, &error));
    assert_below(fixture_largest_difference(sampled, (double[]){0, temperature / 4.8e5, 0}, 3), 1e-13);
    assert_near(boltz_distribution_traits(distribution)->data_error, 1, 0.2);
    boltz_distribution_destroy(distribution);
}

static void senseless_samples_are_refused_with_the_cause(void **state) {
    (void)state;
    enum { POINTS = 17, SIZE = POINTS * POINTS };
    double axis[POINTS], *values = sample(POINTS, even, axis);
    const BoltzInitial initial = initial_cube(POINTS, axis, values);
    for (int i = 0; i < SIZE; i++)
        values[i] = -values[i];
    initial_assert_refused(initial, 2, "/initial/values", "mass of f is negative");
    for (int i = 0; i < SIZE; i++)
        values[i] *= axis[i % POINTS];
    initial_assert_refused(initial, 2, "/initial/values", "mass of f is zero");
    memset(values, 0, SIZE * sizeof *values);
    initial_assert_refused(initial, 2, "/initial/values", "every value is zero");
    values[SIZE / 2] = 1;
    initial_assert_refused(initial, 2, "/initial/values", "too narrow");
    axis[3] = axis[2];
    initial_assert_refused(initial, 2, "/initial/axes", "increase");
    values[POINTS] = NAN;
    initial_assert_refused(initial, 2, "/initial/values", "v = (-7, -8) is NaN");
    values[0] = INFINITY;
    initial_assert_refused(initial, 2, "/initial/values", "v = (-8, -8) is infinite");
    free(values);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(interpolation_is_accurate_and_its_error_is_stated),
        cmocka_unit_test(coordinates_printed_with_few_digits_count_as_even),
        cmocka_unit_test(a_constant_fills_its_box_and_is_zero_outside),
        cmocka_unit_test(senseless_samples_are_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
