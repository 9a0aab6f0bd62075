#include "core/base/tensor.h"
#include "core/include/boltz.h"
#include "tests/core/support/initial_data.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS = 56, PLANE = POINTS * POINTS };

static double axis[POINTS];

static BoltzGridOptions make_options(int dimension, double exponent, double accuracy) {
    for (int i = 0; i < POINTS; i++)
        axis[i] = -8 + 16.0 * i / (POINTS - 1);
    return (BoltzGridOptions){dimension, {POINTS, POINTS, POINTS}, {axis, axis, axis}, exponent, .accuracy = accuracy};
}

static BoltzGridPlan *make_plan(const BoltzGridOptions *options, FixtureFunction *typical) {
    double *values = initial_tabulate(options->dimension, POINTS, axis, typical);
    BoltzGridPlan *plan;
    assert_ok(boltz_grid_plan_create(options, values, &plan, &error));
    free(values);
    return plan;
}

static double *collide(BoltzGridPlan *plan, int dimension, FixtureFunction *function, double *peak) {
    double *values = initial_tabulate(dimension, POINTS, axis, function);
    *peak = boltz_largest(values, boltz_power(POINTS, dimension));
    assert_ok(boltz_grid_plan_collide(plan, values, values, &error));
    return values;
}

/* Density 3, temperature 0.81 and a drift: Q is 3 times as fast. */
static double move(FixtureFunction *function, int dimension, const double *v) {
    return 3 / pow(0.9, dimension) * function(dimension, (double[]){(v[0] - 1) / 0.9, (v[1] + 0.5) / 0.9, v[2] / 0.9});
}

static double moved_bkw(int dimension, const double *v) {
    return move(fixture_bkw, dimension, v);
}

static double moved_bkw_q(int dimension, const double *v) {
    return 3 * move(fixture_bkw_q, dimension, v);
}

static void one_plan_gives_bkw_at_any_density_drift_and_temperature(void **state) {
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        BoltzGridOptions options = make_options(dimension, 0, 1e-6);
        options.threads = dimension - 1;
        BoltzGridPlan *plan = make_plan(&options, fixture_bkw);
        double peak, *q = collide(plan, dimension, moved_bkw, &peak);
        double *exact = initial_tabulate(dimension, POINTS, axis, moved_bkw_q);
        assert_below(fixture_largest_difference(q, exact, boltz_power(POINTS, dimension)), 1e-6 * 3 * peak);
        boltz_grid_plan_destroy(plan);
        free(q);
        free(exact);
    }
}

static double beams(int dimension, const double *v) {
    const BoltzMaxwellian parts[] = {{0.6, {1.6, 1.2}, {0.6, 0.7}}, {0.4, {-1.6, -1.2}, {0.8, 0.6}}};
    return fixture_maxwellians(dimension, parts, 2, v);
}

/* The stress of Maxwell molecules decays at half the total rate. */
static void the_strength_sets_the_exact_stress_rate(void **state) {
    (void)state;
    BoltzGridOptions options = make_options(2, 0, 1e-7);
    options.strength = 0.7;
    BoltzGridPlan *plan = make_plan(&options, beams);
    double peak, *q = collide(plan, 2, beams, &peak), rate = 0;
    for (int i = 0; i < PLANE; i++)
        rate += q[i] * axis[i / POINTS] * axis[i % POINTS] * pow(axis[1] - axis[0], 2);
    assert_near(rate, -0.7 * M_PI * 0.24 * 3.2 * 2.4, 1e-4);
    boltz_grid_plan_destroy(plan);
    free(q);
}

static void data_of_another_shape_is_as_accurate(void **state) {
    (void)state;
    const BoltzGridOptions usual = make_options(2, 1, 0), fine = make_options(2, 1, 1e-7);
    FixtureFunction *const shapes[] = {fixture_maxwellian, fixture_lopsided, beams};
    BoltzGridPlan *reference = make_plan(&fine, beams);
    for (int typical = 0; typical < 3; typical++) {
        BoltzGridPlan *plan = make_plan(&usual, shapes[typical]);
        for (int shape = 0; shape < 3; shape++) {
            double peak, *q = collide(plan, 2, shapes[shape], &peak),
                         *exact = collide(reference, 2, shapes[shape], &peak);
            assert_true(shapes[shape] == fixture_maxwellian || boltz_largest(exact, PLANE) > 0.05 * peak);
            assert_below(fixture_largest_difference(q, exact, PLANE), 1e-4 * peak);
            free(q);
            free(exact);
        }
        boltz_grid_plan_destroy(plan);
    }
    boltz_grid_plan_destroy(reference);
}

static double cut_off(int dimension, const double *v) {
    return fixture_maxwellian(dimension, (double[]){v[0] - 6, v[1], 0});
}

static void a_plan_survives_bad_data_and_takes_a_vacuum(void **state) {
    (void)state;
    const BoltzGridOptions options = make_options(2, 0, 0);
    BoltzGridPlan *plan = make_plan(&options, fixture_bkw);
    double peak, *before = collide(plan, 2, fixture_bkw, &peak), *f = initial_tabulate(2, POINTS, axis, cut_off);
    double q[PLANE] = {7};
    BoltzError error;
    assert_int_equal(boltz_grid_plan_collide(plan, f, q, &error), BOLTZ_UNRESOLVED);
    assert_non_null(strstr(error.detail, "wider grid"));
    assert_string_equal(error.place, "f");
    f[5] = NAN;
    assert_int_equal(boltz_grid_plan_collide(plan, f, q, NULL), BOLTZ_INVALID);
    assert_near(q[0], 7, 0);
    memset(f, 0, sizeof q);
    assert_int_equal(boltz_grid_plan_collide(plan, f, q, NULL), BOLTZ_OK);
    assert_near(boltz_largest(q, PLANE), 0, 0);
    double *after = collide(plan, 2, fixture_bkw, &peak);
    assert_true(boltz_largest(after, PLANE) > 0.05 * peak);
    assert_memory_equal(before, after, sizeof q);
    boltz_grid_plan_destroy(plan);
    free(before);
    free(after);
    free(f);
}

static void bad_options_are_refused_by_name(void **state) {
    (void)state;
    static const char *const places[] = {"dimension", "points",   "axes",     "axes",
                                         "exponent",  "strength", "accuracy", "threads"};
    const double flat[POINTS] = {0};
    BoltzGridOptions options[8];
    for (int i = 0; i < 8; i++)
        options[i] = make_options(2, 0, 0);
    options[0].dimension = 4;
    options[1].points[1] = -3;
    options[2].axes[0] = NULL;
    options[3].axes[1] = flat;
    options[4].exponent = 2;
    options[5].strength = -1;
    options[6].accuracy = NAN;
    options[7].threads = -1;
    double *f = initial_tabulate(2, POINTS, axis, fixture_bkw);
    for (int i = 0; i < 8; i++) {
        BoltzGridPlan *plan;
        BoltzError error;
        assert_int_equal(boltz_grid_plan_create(&options[i], f, &plan, &error), BOLTZ_INVALID);
        assert_string_equal(error.place, places[i]);
        assert_null(plan);
    }
    free(f);
}

static void a_batch_does_every_cell_that_it_can_and_names_the_first_that_fails(void **state) {
    (void)state;
    enum { CELLS = 6 };
    static double f[CELLS][PLANE], q[CELLS][PLANE], frequency[CELLS][PLANE];
    double *bkw = initial_tabulate(2, POINTS, make_options(2, 0, 0).axes[0], fixture_bkw);
    double *exact = initial_tabulate(2, POINTS, axis, fixture_bkw_q);
    BoltzOptions *options = boltz_options_create();
    BoltzGridPlan *plan;
    boltz_options_set_array(options, "axes/0", POINTS, axis);
    boltz_options_set_array(options, "/axes/1", POINTS, axis);
    boltz_options_set_number(options, "threads", -1);
    boltz_options_set_number(options, "threads", 4);
    assert_ok(boltz_grid_plan_create_with(options, bkw, &plan, &error));
    assert_int_equal(boltz_grid_plan_cell_size(plan), PLANE);
    for (int cell = 0; cell < CELLS; cell++)
        for (int i = 0; i < PLANE; i++)
            q[cell][i] = f[cell][i] = cell * bkw[i];
    f[2][0] = 1;
    f[4][9] = INFINITY;
    BoltzStatus statuses[CELLS];
    BoltzError failure;
    assert_int_equal(boltz_grid_plan_collide_cells(plan, CELLS, *f, *q, *frequency, statuses, &failure),
                     BOLTZ_UNRESOLVED);
    assert_string_equal(failure.place, "f[2]");
    for (int cell = 0; cell < CELLS; cell++) {
        assert_int_equal(statuses[cell], cell == 2 ? BOLTZ_UNRESOLVED : cell == 4 ? BOLTZ_INVALID : BOLTZ_OK);
        for (int i = 0; i < PLANE; i++) {
            assert_near(q[cell][i], statuses[cell] ? cell * bkw[i] : cell * cell * exact[i], 1e-5 * cell * cell);
            assert_near(frequency[cell][i], statuses[cell] ? 0 : cell, 1e-4);
        }
    }
    assert_ok(boltz_grid_plan_collide_cells(plan, 0, NULL, NULL, NULL, NULL, &error));
    boltz_grid_plan_destroy(plan);

    assert_int_equal(boltz_options_set_text(options, "kernel/type", NULL), BOLTZ_INVALID);
    assert_int_equal(boltz_grid_plan_create_with(options, bkw, &plan, &failure), BOLTZ_INVALID);
    assert_string_equal(failure.place, "kernel/type");
    boltz_options_destroy(options);
    free(bkw);
    free(exact);
}

static void the_macros_have_the_version_of_the_project(void **state) {
    (void)state;
    char text[32];
    snprintf(text, sizeof text, "%d.%d.%d", BOLTZ_VERSION_MAJOR, BOLTZ_VERSION_MINOR, BOLTZ_VERSION_PATCH);
    assert_string_equal(boltz_version(), text);
    assert_int_equal(boltz_version_number(), BOLTZ_VERSION_NUMBER);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_plan_gives_bkw_at_any_density_drift_and_temperature),
        cmocka_unit_test(the_strength_sets_the_exact_stress_rate),
        cmocka_unit_test(data_of_another_shape_is_as_accurate),
        cmocka_unit_test(a_plan_survives_bad_data_and_takes_a_vacuum),
        cmocka_unit_test(bad_options_are_refused_by_name),
        cmocka_unit_test(a_batch_does_every_cell_that_it_can_and_names_the_first_that_fails),
        cmocka_unit_test(the_macros_have_the_version_of_the_project),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
