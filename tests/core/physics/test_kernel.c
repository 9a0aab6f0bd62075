#include "core/physics/kernel/kernel.h"
#include "tests/core/support/fixtures.h"

#include <gsl/gsl_sf_bessel.h>
#include <gsl/gsl_sf_legendre.h>
#include <math.h>
#include <string.h>

enum { DEGREE = 12, HARMONICS = DEGREE / 2 + 1 };

static BoltzKernel *make(BoltzKernelModel model, int dimension, double speed) {
    BoltzKernel *kernel;
    assert_ok(boltz_kernel_create(&model, dimension, speed, &kernel, &error));
    return kernel;
}

static BoltzKernelModel formula(const char *text) {
    return (BoltzKernelModel){BOLTZ_KERNEL_EXPRESSION, .formula = text};
}

/* lambda_l(g) in the problem's units. */
static double harmonic(const BoltzKernel *kernel, double g, int l) {
    double harmonics[HARMONICS];
    boltz_kernel_harmonics(kernel, g, DEGREE, harmonics);
    return harmonics[l / 2] * pow(g, boltz_kernel_traits(kernel)->exponent) * boltz_kernel_traits(kernel)->rate;
}

/* The formula's harmonics come from quadrature and the model's from a closed form, so each checks the other. */
static void a_formula_equals_the_model_that_it_spells(void **state) {
    (void)state;
    static const struct {
        int dimension;
        BoltzKernelModel model;
        const char *text;
    } cases[] = {
        {2, {BOLTZ_KERNEL_VHS}, "1/(2*pi)"},
        {2, {BOLTZ_KERNEL_VHS, 3, .exponent = 1}, "3*g*(1 + 0.5*cos_theta)"},
        {3, {BOLTZ_KERNEL_VHS, 2e-19, .exponent = 0.38}, "2e-19*g^0.38"},
        {3, {BOLTZ_KERNEL_VSS, 1, 0.38, .alpha = 1.4}, "g^0.38*1.4*((1 + cos_theta)/2)^0.4"},
        {3, {BOLTZ_KERNEL_VSS, 1, -1, .alpha = 0.3}, "0.3*((1 + cos_theta)/2)^-0.7/g"},
        {3, {BOLTZ_KERNEL_VSS, 1, 0, .alpha = 5}, "5*cos(theta/2)^8"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        BoltzKernel *model = make(cases[i].model, cases[i].dimension, 250);
        BoltzKernel *spelt = make(formula(cases[i].text), cases[i].dimension, 250);
        const BoltzKernelTraits *expected = boltz_kernel_traits(model), *found = boltz_kernel_traits(spelt);
        assert_true(found->power_law);
        assert_true(found->exponent == expected->exponent);
        assert_int_equal(found->degree, expected->degree);
        assert_near(boltz_kernel_total(model, 1), 1, 0);
        for (int l = 0; l <= DEGREE; l += 2)
            assert_near(harmonic(spelt, 2.5, l) / expected->rate, harmonic(model, 2.5, l) / expected->rate, 1e-10);
        boltz_kernel_destroy(model);
        boltz_kernel_destroy(spelt);
    }
}

typedef double Exact(double g, int l);

static double forward_peak_2d(double g, int l) {
    return 2 * M_PI * gsl_sf_bessel_In_scaled(l, g);
}

static double forward_peak_3d(double g, int l) {
    return 4 * M_PI * gsl_sf_bessel_il_scaled(l, g);
}

static double cone(double g, int l) {
    const double above = l ? gsl_sf_legendre_Pl(l - 1, 0.3) - gsl_sf_legendre_Pl(l + 1, 0.3) : 0.7;
    return fmin(g, 3) * 2 * M_PI * above / (2 * l + 1);
}

/* The cosine series of |sin(theta/2)|^(-1/2). */
static double singular_2d(double g, int l) {
    return g / (1 + g) * 2 * sqrt(2) * tgamma(0.5) * tgamma(l + 0.25) * sin(M_PI / 4) / tgamma(l + 0.75);
}

static double threshold(double g, int l) {
    return l == 0 && g > 1.5 ? 4 * M_PI * g * g : 0;
}

static void harmonics_are_exact_at_kinks_jumps_and_singularities(void **state) {
    (void)state;
    static const struct {
        int dimension;
        const char *text;
        Exact *exact;
        double exponent;
    } cases[] = {
        {2, "exp(-g*(1 - cos_theta))", forward_peak_2d, 0},
        {3, "exp(-g*(1 - cos_theta))", forward_peak_3d, 0},
        {3, "cos_theta > 0.3 ? min(g, 3) : 0", cone, 1},
        {2, "g/(1 + g)*((1 - cos_theta)/2)^-0.25", singular_2d, 1},
        {3, "g > 1.5 ? g^2 : 0", threshold, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        BoltzKernel *kernel = make(formula(cases[i].text), cases[i].dimension, 1);
        assert_false(boltz_kernel_traits(kernel)->power_law);
        assert_true(boltz_kernel_traits(kernel)->exponent == cases[i].exponent);
        assert_below(boltz_kernel_traits(kernel)->table_error, 1e-9);
        for (int step = 0; step < 24; step++)
            for (int l = 0; l <= DEGREE; l += 2) {
                const double g = 0.01 * pow(1.4, step);
                assert_near(harmonic(kernel, g, l), cases[i].exact(g, l), 1e-10 * (1 + cases[i].exact(g, 0)));
            }
        boltz_kernel_destroy(kernel);
    }
}

static void the_radial_rule_is_exact_across_a_threshold_and_a_resonance(void **state) {
    (void)state;
    enum { COUNT = 48 };
    static const char *const texts[] = {"g*cos_theta^2", "g > 1.5 ? g*cos_theta^2 : 0",
                                        "exp(-400*(g - 2)^2)*cos_theta^2/g^2"};
    /* Against h = exp(-g^2). */
    const double exact[] = {0.5, 3.25 * exp(-2.25) / 2, sqrt(M_PI / 401) * exp(-1600.0 / 401)};
    for (int i = 0; i < 3; i++) {
        BoltzKernel *kernel = make(formula(texts[i]), 3, 1);
        double speeds[COUNT], weights[2 * COUNT], sums[2] = {0};
        assert_ok(boltz_kernel_radial_rule(kernel, 3, COUNT, 7, 2, speeds, weights, &error));
        for (int k = 0; k < 2 * COUNT; k++)
            sums[k % 2] += boltz_kernel_traits(kernel)->rate * weights[k] * exp(-pow(speeds[k / 2], 2));
        assert_near(sums[0], 4 * M_PI / 3 * exact[i], 1e-9);
        assert_near(sums[1], 8 * M_PI / 15 * exact[i], 1e-9);
        boltz_kernel_destroy(kernel);
    }
}

static void a_formula_may_fail_where_no_collisions_are(void **state) {
    (void)state;
    BoltzKernel *kernel = make(formula("(1 - g/200)*sinh(g)/cosh(g)"), 2, 1);
    assert_near(harmonic(kernel, 4, 0), 2 * M_PI * 0.98 * tanh(4), 1e-12);
    assert_near(boltz_kernel_total(kernel, 1e6), 0, 0);
    boltz_kernel_destroy(kernel);
}

static void senseless_kernels_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"cos_theta", "negative"},
        {"sqrt(1 - g)", "not a number"},
        {"0*g", "zero"},
        {"g^-2", "g^-2"},
        {"1/(1 - cos_theta)", "not integrable"},
        {"(1 + cos_theta)^-2", "not integrable"},
        {"1/abs(cos_theta)", "not integrable"},
        {"vx", "unknown name"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const BoltzKernelModel model = formula(cases[i][0]);
        BoltzKernel *kernel;
        BoltzError error;
        assert_int_equal(boltz_kernel_create(&model, 3, 1, &kernel, &error), BOLTZ_INVALID);
        assert_string_equal(error.place, "/kernel/b");
        if (!strstr(error.detail, cases[i][1]))
            fail_msg("%s: %s", cases[i][0], error.detail);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_formula_equals_the_model_that_it_spells),
        cmocka_unit_test(harmonics_are_exact_at_kinks_jumps_and_singularities),
        cmocka_unit_test(the_radial_rule_is_exact_across_a_threshold_and_a_resonance),
        cmocka_unit_test(a_formula_may_fail_where_no_collisions_are),
        cmocka_unit_test(senseless_kernels_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
