#include "core/numerics/quadrature/gauss.h"
#include "tests/core/support/fixtures.h"

#include <gsl/gsl_integration.h>
#include <math.h>

enum { MOST = 400 };

static const int COUNTS[] = {1, 2, 3, 4, 7, 16, 33, 100, MOST};
static const double POWERS[] = {-0.999, -0.5, 0, 0.25, 1, 2.5, 20};

static void for_each_rule(void (*check)(int count, double power, const double *nodes, const double *weights)) {
    for (size_t c = 0; c < sizeof COUNTS / sizeof *COUNTS; c++)
        for (size_t p = 0; p < sizeof POWERS / sizeof *POWERS; p++) {
            double nodes[MOST], weights[MOST];
            assert_ok(boltz_gauss(COUNTS[c], 0, 1, POWERS[p], nodes, weights, &error));
            check(COUNTS[c], POWERS[p], nodes, weights);
        }
}

static void check_degree(int count, double power, const double *nodes, const double *weights) {
    for (int degree = 0; degree < 2 * count; degree += 1 + degree / 8) {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += weights[i] * pow(nodes[i], degree);
        assert_near(sum * (degree + power + 1), 1, 1e-14 * (count + 1 / (power + 1)));
    }
}

static void check_against_gsl(int count, double power, const double *nodes, const double *weights) {
    gsl_integration_fixed_workspace *rule =
        gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, count, 0, 1, 0, power);
    for (int i = 0; i < count; i++) {
        assert_near(nodes[i], gsl_integration_fixed_nodes(rule)[i], 5e-15);
        /* The root is a component of a unit vector, so its error has a floor however small it is. */
        assert_near(sqrt(weights[i]), sqrt(gsl_integration_fixed_weights(rule)[i]), 2e-10 * sqrt(weights[i]) + 1e-15);
    }
    gsl_integration_fixed_free(rule);
}

static void a_rule_is_exact_to_its_degree(void **unused) {
    (void)unused;
    for_each_rule(check_degree);
}

static void a_rule_is_that_of_gsl(void **unused) {
    (void)unused;
    for_each_rule(check_against_gsl);
}

static void senseless_rules_are_refused(void **unused) {
    (void)unused;
    double nodes[3], weights[3];
    assert_int_equal(boltz_gauss(0, 0, 1, 0, nodes, weights, NULL), BOLTZ_INTERNAL);
    assert_int_equal(boltz_gauss(3, 1, 1, 0, nodes, weights, NULL), BOLTZ_INTERNAL);
    assert_int_equal(boltz_gauss(3, 0, 1, -1, nodes, weights, NULL), BOLTZ_INTERNAL);
    assert_int_equal(boltz_gauss(3, 0, 1, INFINITY, nodes, weights, NULL), BOLTZ_INTERNAL);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_rule_is_exact_to_its_degree),
                                       cmocka_unit_test(a_rule_is_that_of_gsl),
                                       cmocka_unit_test(senseless_rules_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
