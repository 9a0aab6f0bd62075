#include "core/base/tensor.h"
#include "tests/core/support/initial_data.h"

#include <math.h>
#include <stdlib.h>

static BoltzInitial formula(const char *text) {
    return (BoltzInitial){BOLTZ_INITIAL_EXPRESSION, .formula = text};
}

static void moments_are_right_across_curved_jumps(void **state) {
    (void)state;
    const struct {
        const char *text;
        int dimension;
        double density, velocity[3], temperature, bound;
    } cases[] = {
        {"(vx - 3)^2 + vy^2 < 4 ? 1 : 0", 2, 4 * M_PI, {3}, 1, 1e-8},
        {"abs(vx + vy) < 1 && abs(vx - vy) < 2 ? 1 : 0", 2, 4, {0}, 5 / 12.0, 1e-8},
        {"vx^2 + vy^2 + (vz + 1)^2 < 1 ? 1 : 0", 3, 4 * M_PI / 3, {0, 0, -1}, 0.2, 2e-5},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        BoltzDistribution *data = initial_open(formula(cases[i].text), cases[i].dimension);
        const double doubt = boltz_distribution_traits(data)->moment_doubt;
        assert_below(initial_moment_error(data, cases[i].density, cases[i].velocity, cases[i].temperature), doubt);
        assert_below(doubt, cases[i].bound);
        boltz_distribution_destroy(data);
    }
}

static void a_narrow_peak_at_a_computed_place_is_found_beside_a_wide_one(void **state) {
    (void)state;
    static const char *const texts[] = {
        "exp(-vx^2 - vy^2) + 1e6*exp(-((vx - sqrt(2))^2 + (vy + pi/5)^2)*1e6)",
        "exp(-vx^2 - vy^2) + 1e6*exp(-1e6*((vx*cos(1) + vy*sin(1) - 1.3)^2 + (vy*cos(1) - vx*sin(1))^2))",
        "exp(-vx^2 - vy^2) + 1e6*exp(-(1000*vx - 1234)^2)*exp(-(vy - 2/3)^2*1e6)",
        "exp(-vx^2 - vy^2) + ((vx - 3*cos(1))^2 + (vy - 3*sin(1))^2 < 1e-4 ? 1e4 : 0)",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        BoltzDistribution *data = initial_open(formula(texts[i]), 2);
        assert_near(boltz_distribution_traits(data)->density, 2 * M_PI, 1e-6);
        boltz_distribution_destroy(data);
    }
}

/* The integral of x^power along a diagonal times the smoothed data, by the trapezoid rule. */
static double smoothed_moment(BoltzInitial initial, int dimension, int power) {
    enum { POINTS = 81 };
    const double step = 0.2;
    BoltzDistribution *rough = initial_open(initial, dimension), *smooth;
    double axis[POINTS], *values = fixture_doubles(boltz_power(POINTS, dimension)), sum = 0;
    for (int i = 0; i < POINTS; i++)
        axis[i] = step * (i - (POINTS - 1) / 2.0);
    assert_ok(boltz_distribution_smooth(rough, 0.5, &smooth, &error));
    assert_ok(boltz_distribution_sample(smooth, (int[]){POINTS, POINTS, POINTS}, (const double *[]){axis, axis, axis},
                                        values, &error));
    for (size_t i = 0; i < boltz_power(POINTS, dimension); i++)
        sum += values[i] * pow(step, dimension) *
               pow((axis[i % POINTS] + axis[i / boltz_power(POINTS, dimension - 1)]) / sqrt(2), power);
    boltz_distribution_destroy(smooth);
    boltz_distribution_destroy(rough);
    free(values);
    return sum;
}

static void smoothing_keeps_the_sixth_moment(void **state) {
    (void)state;
    /* Each has a temperature of 1 and no mean velocity. */
    const BoltzMaxwellian beams[] = {{1, {1, 1, 1}, {0}}, {1, {-1, -1, -1}, {0}}};
    const BoltzInitial particles = {BOLTZ_INITIAL_PARTICLES, .particles = {2, (double[]){1, 1, 1, -1, -1, -1}, NULL}};
    assert_near(smoothed_moment((BoltzInitial){BOLTZ_INITIAL_MAXWELLIANS, .components = beams, 2}, 3, 6), 8, 1e-7);
    assert_near(smoothed_moment(particles, 3, 6), 8, 1e-4);
    assert_near(smoothed_moment(formula("vx^2 + vy^2 < 4 ? 1 : 0"), 2, 6), 5, 1e-5);
    assert_near(smoothed_moment(formula("vx^2 + vy^2 + vz^2 < 5 ? 1 : 0"), 3, 6), 125 / 21.0, 2e-4);
}

static BoltzMaxwellian mixture[2];

static double mixture_value(int dimension, const double *v) {
    return fixture_maxwellians(dimension, mixture, 2, v);
}

static void the_uncertainty_of_coarse_and_irregular_grids_is_honest(void **state) {
    (void)state;
    enum { TRIALS = 120, MOST_POINTS = 60 };
    uint64_t seed = 7;
    double worst = 0, mean_logarithm = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        for (int i = 0; i < 2; i++)
            for (int axis = 0; axis < 2; axis++) {
                mixture[i].density = 0.2 + fixture_random(&seed);
                mixture[i].velocity[axis] = 5 * fixture_random(&seed) - 2.5;
                mixture[i].temperature[axis] = 0.7 + fixture_random(&seed);
            }
        const int points = 18 + (int)((MOST_POINTS - 18) * fixture_random(&seed));
        const double irregularity = trial % 3 == 0 ? 0 : trial % 3 == 1 ? 0.6 : 0.95;
        double axis[MOST_POINTS] = {0};
        for (int i = 1; i < points; i++)
            axis[i] = axis[i - 1] + 1 + irregularity * (2 * fixture_random(&seed) - 1);
        for (int i = 0; i < points; i++)
            axis[i] = 22 * axis[i] / axis[points - 1] - 11;
        double *values = initial_tabulate(2, points, axis, mixture_value);
        BoltzDistribution *data = initial_open(initial_cube(points, axis, values), 2);
        const double ratio = initial_error(data, 2, mixture_value) / boltz_distribution_traits(data)->data_error;
        worst = fmax(worst, ratio);
        mean_logarithm += log(ratio) / TRIALS;
        assert_int_equal(boltz_distribution_traits(data)->roughness, BOLTZ_MAYBE_SMOOTH);
        boltz_distribution_destroy(data);
        free(values);
    }
    assert_below(worst, 1);
    assert_below(exp(-mean_logarithm), 10);
}

static void averages_over_cells_give_the_function_itself(void **state) {
    (void)state;
    enum { CELLS = 28 };
    for (int stretched = 0; stretched < 2; stretched++) {
        double edges[CELLS + 1], middles[CELLS], line[CELLS], values[CELLS * CELLS];
        for (int i = 0; i <= CELLS; i++)
            edges[i] = stretched ? 3.3 * sinh(3.0 * i / CELLS - 1.5) : 14.0 * i / CELLS - 7;
        for (int i = 0; i < CELLS; i++) {
            middles[i] = (edges[i] + edges[i + 1]) / 2;
            line[i] = (erf(edges[i + 1] / sqrt(2)) - erf(edges[i] / sqrt(2))) / 2 / (edges[i + 1] - edges[i]);
        }
        for (int i = 0; i < CELLS * CELLS; i++)
            values[i] = line[i / CELLS] * line[i % CELLS];
        BoltzInitial initial = initial_cube(CELLS, middles, values);
        initial.grid.cells = true;
        initial.grid.edges[0] = initial.grid.edges[1] = edges;
        BoltzDistribution *data = initial_open(initial, 2);
        const double stated = boltz_distribution_traits(data)->data_error;
        assert_below(initial_moment_error(data, 1, (double[3]){0}, 1), stretched ? 1e-4 : 1e-9);
        assert_below(initial_error(data, 2, fixture_maxwellian), stated);
        assert_below(stated, 1e-3);
        boltz_distribution_destroy(data);
    }
}

static void data_at_one_velocity_is_refused(void **state) {
    (void)state;
    const double velocities[] = {1, 2, 1, 2, 5, 5};
    const BoltzMaxwellian beam = {1, {3}, {0}};
    BoltzInitial particles = {BOLTZ_INITIAL_PARTICLES, .particles = {3, velocities, (double[]){1, 2, 0}}};
    initial_assert_refused(particles, 2, "/initial/velocities", "one velocity, v = (1, 2)");
    particles.particles.weights = (double[3]){0};
    initial_assert_refused(particles, 2, "/initial/weights", "every weight is zero");
    initial_assert_refused((BoltzInitial){BOLTZ_INITIAL_MAXWELLIANS, .components = &beam, 1}, 2, "/initial/components",
                           "one velocity");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(moments_are_right_across_curved_jumps),
        cmocka_unit_test(a_narrow_peak_at_a_computed_place_is_found_beside_a_wide_one),
        cmocka_unit_test(smoothing_keeps_the_sixth_moment),
        cmocka_unit_test(the_uncertainty_of_coarse_and_irregular_grids_is_honest),
        cmocka_unit_test(averages_over_cells_give_the_function_itself),
        cmocka_unit_test(data_at_one_velocity_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
