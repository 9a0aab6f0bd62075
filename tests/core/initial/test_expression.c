#include "tests/core/support/initial_data.h"

#include <math.h>

typedef struct {
    int dimension;
    const char *text;
    double density, velocity[3], temperature, tail_power;
} Case;

static BoltzInitial formula(const char *text) {
    return (BoltzInitial){BOLTZ_INITIAL_EXPRESSION, .formula = text};
}

/* The moments must be right to `bound`, or to the stated error if that is at most `largest_doubt`. */
static void check(const Case *cases, size_t count, double bound, double largest_doubt) {
    for (const Case *one = cases; one < cases + count; one++) {
        BoltzDistribution *distribution = initial_open(formula(one->text), one->dimension);
        const BoltzDistributionTraits *traits = boltz_distribution_traits(distribution);
        const double error = initial_moment_error(distribution, one->density, one->velocity, one->temperature);
        if (!(error <= bound + 2 * traits->data_error && traits->data_error <= largest_doubt))
            fail_msg("%s: the moments are off by %g, with %g stated", one->text, error, traits->data_error);
        assert_near(traits->tail_power, one->tail_power, 1e-9);
        boltz_distribution_destroy(distribution);
    }
}

static void smooth_data_is_found_at_any_scale_and_weighed_to_rounding(void **state) {
    (void)state;
    const double circle = 2 * M_PI, ball = pow(circle, 1.5), argon = 1.38e-23 * 300 / 6.63e-26;
    const Case cases[] = {
        {3, "exp(-6.63e-26*((vx-1500)^2+vy^2+vz^2)/(2*1.38e-23*300))", ball * pow(argon, 1.5), {1500}, argon, 0},
        {3, "1e-90*exp(-((vx-3e30)^2+vy^2+vz^2)/2e60)", ball, {3e30}, 1e60, 0},
        {3, "1e90*exp(-((vx-3e-30)^2+vy^2+vz^2)/2e-60)", ball, {3e-30}, 1e-60, 0},
        {3, "exp(-((vx-7*11)^2+(vy+5*9)^2+(vz-3*13)^2)/2)", ball, {77, -45, 39}, 1, 0},
        {2, "exp(-((vx-1000)^2+(vy+730)^2)/2)", circle, {1000, -730}, 1, 0},
        {2, "exp(-((vx-100)^2+vy^2)/2) + exp(-((vx+100)^2+vy^2)/2)", 2 * circle, {0}, 5001, 0},
        {2, "exp(-(vx^2+vy^2)/2) + 1e4*exp(-((vx-1.5)^2+vy^2)/2e-4)", 2 * circle, {0.75}, 0.7813, 0},
        {2, "exp(-(vx^2+vy^2)/2) + 1e-6*exp(-(vx^2+vy^2)/2e4)", 1.01 * circle, {0}, 100, 0},
        {2, "exp(-(vx^2/1e-4+vy^2/1e4)/2)", circle, {0}, 5000.00005, 0},
        {2, "exp(-(vx^2+vy^2-1.9*vx*vy)/2)", circle / sqrt(0.0975), {0}, 1 / 0.0975, 0},
        {2, "(vx^2+vy^2)^8*exp(-vx^2-vy^2)", 40320 * M_PI, {0}, 4.5, 0},
        {2, "exp(-(vx^2+vy^2)/2)*cosh(20*vx)", circle * exp(200), {0}, 201, 0},
        {3,
         "exp(-(vx^2+vy^2+vz^2)/2)*sinh(sqrt(vx^2+vy^2+vz^2))/sqrt(vx^2+vy^2+vz^2)",
         ball * exp(0.5),
         {0},
         4.0 / 3,
         0},
        {2, "(1+vx^2+vy^2)^-3", M_PI / 2, {0}, 0.5, 6},
        {2, "(1+vx^2)^-2*(1+(vy-4)^2)^-2", M_PI * M_PI / 4, {0, 4}, 1, 5},
        {3, "(1+vx^2+vy^2+vz^2)^-4", M_PI * M_PI / 8, {0}, 1.0 / 3, 8},
    };
    check(cases, sizeof cases / sizeof *cases, 1e-12, 0);
}

static void rough_data_states_the_error_of_its_moments(void **state) {
    (void)state;
    const Case cases[] = {
        {2, "vx^2+vy^2 < 1", M_PI, {0}, 0.25, 0},
        {2, "max(0, 1-vx^2-vy^2)", M_PI / 2, {0}, 1.0 / 6, 0},
        {2, "(vx > 0)*exp(-(vx^2+vy^2)/2)", M_PI, {sqrt(M_2_PI)}, 1 - M_1_PI, 0},
        {2, "exp(-hypot(vx, vy))", 2 * M_PI, {0}, 3, 0},
        {2, "(1+vx^2+vy^2)^-2.1", M_PI / 1.1, {0}, 5, 4.2},
    };
    check(cases, sizeof cases / sizeof *cases, 1e-9, 1e-3);
}

static double tilted(int dimension, const double *v) {
    return exp(3 * v[0]) * fixture_maxwellian(dimension, v);
}

static void overflow_far_out_counts_as_zero(void **state) {
    (void)state;
    BoltzDistribution *distribution = initial_open(formula("exp(3*vx)*exp(-(vx^2+vy^2)/2)/(2*pi)"), 2);
    double far = 1e4, value;
    assert_ok(boltz_distribution_sample(distribution, (int[]){1, 1}, (const double *[]){&far, &far}, &value, &error));
    assert_near(value, 0, 0);
    assert_below(initial_error(distribution, 2, tilted), 1e-14);
    boltz_distribution_destroy(distribution);
}

static void a_box_shows_where_a_hidden_peak_is(void **state) {
    (void)state;
    BoltzInitial initial = {BOLTZ_INITIAL_EXPRESSION,
                            .formula = "exp(-((abs(vx)-137*151)^2+(abs(vy)-101*113)^2)/2)*(vx>0)*(vy>0)",
                            .min = {20680, 11400}, .max = {20688, 11420}};
    initial_assert_refused(initial, 2, "/initial/f", "give min and max");
    initial.has_box = true;
    BoltzDistribution *distribution = initial_open(initial, 2);
    assert_below(initial_moment_error(distribution, 2 * M_PI, (double[3]){20687, 11413}, 1), 1e-11);
    boltz_distribution_destroy(distribution);
}

static void senseless_data_is_refused_with_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"1", "does not decay"},
        {"exp(-vx^2)", "does not decay along vy"},
        {"exp(-(vx-vy)^2)", "does not decay"},
        {"exp(-(vx-2.3*vy)^2)", "does not decay"},
        {"exp(-vx^2-vy^2) + 1e-12", "does not decay"},
        {"sin(vx)^2*sin(vy)^2", "does not decay"},
        {"exp(vx^2+vy^2)", "decay"},
        {"1/(1+vx^2+vy^2)", "mass and energy are infinite"},
        {"1/(1+vx^2+vy^2)^2", "energy is infinite"},
        {"0", "mass is zero"},
        {"vx*exp(-vx^2-vy^2)", "mass of f is zero"},
        {"-exp(-vx^2-vy^2)", "mass of f is negative"},
        {"exp(-vx^2-vy^2) - 0.03*exp(-(vx^2+vy^2)/10)", "temperature"},
        {"sqrt(vx)*exp(-vx^2-vy^2)", "NaN"},
        {"log(-1-vx^2)", "NaN"},
        {"exp(-vx^2-vy^2)/hypot(vx, vy)", "infinite at v = (0, 0)"},
        {"exp(-vx^2-vy^2)/hypot(vx-1, vy)", "infinite"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        initial_assert_refused(formula(cases[i][0]), 2, "/initial/f", cases[i][1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smooth_data_is_found_at_any_scale_and_weighed_to_rounding),
        cmocka_unit_test(rough_data_states_the_error_of_its_moments),
        cmocka_unit_test(overflow_far_out_counts_as_zero),
        cmocka_unit_test(a_box_shows_where_a_hidden_peak_is),
        cmocka_unit_test(senseless_data_is_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
