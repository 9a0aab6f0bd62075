/* Polar against the collision integral itself, summed at single velocities with no basis and no waves. */
#include "core/collision/polar/rule.h"
#include "core/numerics/quadrature/gauss.h"
#include "core/numerics/quadrature/sphere.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

typedef double Angular(double cos_theta);

static double quartic(double cos_theta) {
    return 1 + cos_theta + 2 * pow(cos_theta, 4);
}

static double vss_3(double cos_theta) {
    return 3 * pow((1 + cos_theta) / 2, 2);
}

/* With v* = v - g omega. Spherical coordinates about v absorb g^exponent. */
static double plain_q(int dimension, double exponent, Angular *angular, const double *v) {
    enum { MOST = 302, SPEEDS = 48 };
    const int count = dimension == 2 ? 96 : MOST, speeds = dimension == 2 ? SPEEDS : 20;
    BoltzDirection sphere[MOST];
    double g[SPEEDS], weights[SPEEDS], sum = 0;
    assert_true(boltz_sphere_rule(dimension, count, sphere));
    assert_ok(boltz_gauss_radial(speeds, dimension == 2 ? 12 : 9, dimension - 1 + exponent, g, weights, &error));
    for (int i = 0; i < speeds; i++)
        for (const BoltzDirection *omega = sphere; omega < sphere + count; omega++) {
            double partner[3] = {0}, after[3] = {0}, partner_after[3] = {0};
            for (int a = 0; a < dimension; a++)
                partner[a] = v[a] - g[i] * omega->axis[a];
            const double before = fixture_lopsided(dimension, v) * fixture_lopsided(dimension, partner);
            for (const BoltzDirection *sigma = sphere; sigma < sphere + count; sigma++) {
                double cosine = 0;
                for (int a = 0; a < dimension; a++) {
                    after[a] = (v[a] + partner[a] + g[i] * sigma->axis[a]) / 2;
                    partner_after[a] = v[a] + partner[a] - after[a];
                    cosine += omega->axis[a] * sigma->axis[a];
                }
                sum += weights[i] * omega->weight * sigma->weight * (angular ? angular(cosine) : 1) *
                       (fixture_lopsided(dimension, after) * fixture_lopsided(dimension, partner_after) - before);
            }
        }
    return sum / boltz_sphere_measure(dimension);
}

static const double POINTS[][3] = {{0.5, -0.4, 0.1}, {-0.9, 0.3, -0.6}, {0.2, 1.9, 0.5}, {0, 0, 0}, {-2.6, -1.2, 0}};

typedef struct {
    int dimension, points;
    BoltzKernelModel model;
    double q[sizeof POINTS / sizeof *POINTS];
} Truth;

static Truth sum_plainly(int dimension, BoltzKernelModel model, Angular *angular) {
    Truth truth = {dimension, dimension == 2 ? 5 : 2, .model = model};
    for (int i = 0; i < truth.points; i++)
        truth.q[i] = plain_q(dimension, model.exponent, angular, POINTS[i]);
    return truth;
}

static double largest_error(const Truth *truth, BoltzBasis basis, int modes, double scale, double tolerance) {
    const BoltzSpace space = BOLTZ_CUBE(truth->dimension, basis, modes, scale);
    BoltzKernel *kernel;
    assert_ok(boltz_kernel_create(&truth->model, space.dimension, 1, &kernel, &error));
    const BoltzExpansion f = {space, fixture_project(&space, fixture_lopsided)};
    BoltzOperatorSetup setup = {BOLTZ_POLAR, space, kernel,
                                .machine = {.threads = 1, .instructions = boltz_instructions_best()}};
    fixture_choose(&setup, f.coefficients, tolerance, 0);
    BoltzOperator *collision;
    assert_ok(boltz_operator_create(&setup, &collision, &error));
    double *q = fixture_doubles(boltz_space_size(&space)), values[5];
    assert_ok(boltz_operator_apply(collision, f.coefficients, f.coefficients, q, &error));
    for (int i = 0; i < truth->points; i++) {
        const double *v = POINTS[i];
        assert_ok(
            boltz_space_evaluate(&space, q, (int[]){1, 1, 1}, (const double *[]){v, v + 1, v + 2}, &values[i], &error));
        values[i] *= boltz_kernel_traits(kernel)->rate;
    }
    boltz_operator_destroy(collision);
    boltz_kernel_destroy(kernel);
    free(q);
    free(f.coefficients);
    return fixture_largest_difference(values, truth->q, truth->points);
}

/* Bounds are the tolerance times about the peak of the loss term. */
static void the_rule_meets_its_tolerance_for_every_exponent(void **unused) {
    (void)unused;
    for (int halves = -2; halves <= 2; halves++) {
        const Truth truth = sum_plainly(2, (BoltzKernelModel){.exponent = halves / 2.0}, NULL);
        for (int digits = 3; digits <= 11; digits += 2)
            assert_below(largest_error(&truth, BOLTZ_LOGARITHMIC, 72, 4, pow(10, -digits)), 0.2 * pow(10, -digits));
        assert_below(largest_error(&truth, BOLTZ_ALGEBRAIC, 72, 5, 1e-8), 0.2e-8);
    }
}

static void hard_discs_converge_spectrally(void **unused) {
    (void)unused;
    const Truth truth = sum_plainly(2, (BoltzKernelModel){.exponent = 1}, NULL);
    assert_below(largest_error(&truth, BOLTZ_LOGARITHMIC, 24, 3, 1e-7), 1e-5);
    assert_below(largest_error(&truth, BOLTZ_LOGARITHMIC, 32, 3.2, 1e-9), 1e-7);
    assert_below(largest_error(&truth, BOLTZ_LOGARITHMIC, 40, 3.4, 1e-10), 3e-9);
    assert_below(largest_error(&truth, BOLTZ_LOGARITHMIC, 48, 3.6, 1e-11), 1e-10);
}

static void angular_kernels_match_in_the_plane(void **unused) {
    (void)unused;
    const BoltzKernelModel model = {BOLTZ_KERNEL_EXPRESSION, .exponent = 1,
                                    .formula = "g * (1 + cos_theta + 2 * cos_theta^4) / (2 * pi)"};
    const Truth truth = sum_plainly(2, model, quartic);
    assert_below(largest_error(&truth, BOLTZ_LOGARITHMIC, 56, 3.8, 1e-9), 0.4e-9);
}

static void hard_soft_and_angular_kernels_match_in_space(void **unused) {
    (void)unused;
    const Truth hard = sum_plainly(3, (BoltzKernelModel){.exponent = 1}, NULL);
    const Truth soft = sum_plainly(3, (BoltzKernelModel){BOLTZ_KERNEL_VSS, .exponent = -0.5, .alpha = 3}, vss_3);
    assert_below(largest_error(&hard, BOLTZ_LOGARITHMIC, 32, 3.3, 1e-6), 0.1e-6);
    assert_below(largest_error(&soft, BOLTZ_LOGARITHMIC, 28, 3.1, 1e-5), 0.05e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rule_meets_its_tolerance_for_every_exponent),
        cmocka_unit_test(hard_discs_converge_spectrally),
        cmocka_unit_test(angular_kernels_match_in_the_plane),
        cmocka_unit_test(hard_soft_and_angular_kernels_match_in_space),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
