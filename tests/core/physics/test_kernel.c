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

/* The deficits of sin(theta/2)^(-d - 1/2), whose total is infinite. They continue those of integrable powers. */
static double grazing_deficit(int dimension, int l) {
    double ratio = 1;
    for (int j = 1; j <= l; j++)
        ratio *= dimension == 3 ? (-0.75 - j) / (-0.75 + j) : (j + 0.25) / (j - 1.25);
    const double total = dimension == 3 ? 4 * M_PI / -0.75 : 2 * sqrt(M_PI) * tgamma(-0.75) / tgamma(-0.25);
    return total * (1 - (dimension == 3 && l % 2 ? -ratio : ratio));
}

static void a_grazing_singularity_needs_no_cutoff(void **state) {
    (void)state;
    static const char *const texts[][2] = {{"g*sin(theta/2)^-2.5", "g*((1 - cos_theta)/2)^-1.25"},
                                           {"g*sin(theta/2)^-3.5", "g*((1 - cos_theta)/2)^-1.75"}};
    for (int i = 0; i < 4; i++) {
        const int dimension = 2 + i / 2;
        const BoltzKernelModel model = formula(texts[i / 2][i % 2]);
        BoltzKernel *kernel;
        assert_ok(boltz_kernel_create_for(&model, &(BoltzKernelNeeds){dimension, 1, .odd = true}, &kernel, &error));
        const BoltzKernelTraits *traits = boltz_kernel_traits(kernel);
        assert_true(traits->grazing && traits->power_law && traits->exponent == 1);
        assert_below(traits->table_error, 1e-7);
        double harmonics[BOLTZ_MAX_HARMONIC + 1];
        boltz_kernel_harmonics(kernel, 1, BOLTZ_MAX_HARMONIC, harmonics);
        for (int l = 1; l <= BOLTZ_MAX_HARMONIC; l++)
            assert_near(traits->rate * (harmonics[0] - harmonics[l]) / grazing_deficit(dimension, l), 1, 1e-7);
        boltz_kernel_destroy(kernel);
    }
}

static void odd_harmonics_tell_forward_from_backward(void **state) {
    (void)state;
    const BoltzKernelModel models[] = {{BOLTZ_KERNEL_VSS, .alpha = 1.4},
                                       formula("1.4*((1 + cos_theta)/2)^0.4"),
                                       formula("1.4*((1 - cos_theta)/2)^0.4")};
    for (int i = 0; i < 3; i++) {
        BoltzKernel *kernel;
        double harmonics[4];
        assert_ok(boltz_kernel_create_for(&models[i], &(BoltzKernelNeeds){3, 1, .odd = true}, &kernel, &error));
        boltz_kernel_harmonics(kernel, 1, 3, harmonics);
        assert_near(harmonics[1], (i == 2 ? -1 : 1) / 6.0, 1e-11);
        assert_near(harmonics[3], (i == 2 ? -1 : 1) / 6.0 * (0.6 / 3.4) * (1.6 / 4.4), 1e-11);
        boltz_kernel_destroy(kernel);
    }
    /* Like particles cannot tell a collision that swaps them from one that grazes. */
    const BoltzKernelModel symmetric = formula("sin(theta)^-3");
    BoltzKernel *kernel;
    assert_int_equal(boltz_kernel_create_for(&symmetric, &(BoltzKernelNeeds){3, 1, .odd = true}, &kernel, NULL),
                     BOLTZ_INVALID);
    kernel = make(symmetric, 3, 1);
    assert_near(harmonic(kernel, 1, 0) - harmonic(kernel, 1, 2), 3 * M_PI * M_PI, 1e-7);
    boltz_kernel_destroy(kernel);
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
        {"(1 - cos_theta)^-2", "B theta^2 is not integrable"},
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
        cmocka_unit_test(a_grazing_singularity_needs_no_cutoff),
        cmocka_unit_test(odd_harmonics_tell_forward_from_backward),
        cmocka_unit_test(the_radial_rule_is_exact_across_a_threshold_and_a_resonance),
        cmocka_unit_test(a_formula_may_fail_where_no_collisions_are),
        cmocka_unit_test(senseless_kernels_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
