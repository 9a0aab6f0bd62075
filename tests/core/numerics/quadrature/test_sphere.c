#include "core/numerics/quadrature/sphere.h"
#include "tests/core/support/fixtures.h"

#include <math.h>

enum { LARGEST = 302 };

/* The integral of a monomial over the sphere. */
static double exact_moment(int dimension, const int *powers) {
    double product = 2, total = 0;
    for (int a = 0; a < dimension; a++) {
        product *= powers[a] % 2 ? 0 : tgamma((powers[a] + 1) / 2.0);
        total += (powers[a] + 1) / 2.0;
    }
    return product / tgamma(total);
}

/* On the sphere, the monomials of one degree span all lower degrees of the same parity. */
static double worst_moment_error(int dimension, int size, int degree) {
    BoltzDirection rule[LARGEST];
    assert_true(boltz_sphere_rule(dimension, size, rule));
    double worst = 0;
    for (int z = 0; z <= (dimension == 3 ? degree : 0); z++)
        for (int y = 0; y + z <= degree; y++) {
            const int powers[3] = {degree - y - z, y, z};
            double sum = 0;
            for (const BoltzDirection *at = rule; at < rule + size; at++)
                sum += at->weight * pow(at->axis[0], powers[0]) * pow(at->axis[1], y) * pow(at->axis[2], z);
            worst = fmax(worst, fabs(sum - exact_moment(dimension, powers)));
        }
    return worst;
}

static void rules_have_their_degree_and_no_more(void **state) {
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        int size = boltz_sphere_rule_size(dimension, 1), rules = 0;
        for (; size && rules < 12; size = boltz_sphere_rule_size(dimension, size + 1), rules++) {
            const int degree = boltz_sphere_rule_degree(dimension, size);
            assert_below(worst_moment_error(dimension, size, degree), 5e-15);
            assert_below(worst_moment_error(dimension, size, degree - 1), 5e-15);
            if (degree < 30)
                assert_true(worst_moment_error(dimension, size, degree + 1) > 1e-11);
        }
        assert_int_equal(rules, 12);
    }
}

static void sizes_round_up_to_a_rule(void **state) {
    (void)state;
    BoltzDirection rule[LARGEST];
    assert_int_equal(boltz_sphere_rule_size(2, 29), 32);
    assert_int_equal(boltz_sphere_rule_size(2, -3), 4);
    assert_int_equal(boltz_sphere_rule_size(2, INT32_MAX), 0);
    assert_int_equal(boltz_sphere_rule_size(3, 51), 86);
    assert_int_equal(boltz_sphere_rule_size(3, LARGEST + 1), 0);
    assert_false(boltz_sphere_rule(2, 30, rule));
    assert_false(boltz_sphere_rule(3, 74, rule));
    assert_false(boltz_sphere_rule(3, 0, rule));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rules_have_their_degree_and_no_more),
                                       cmocka_unit_test(sizes_round_up_to_a_rule)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
