#include "core/numerics/quadrature/gauss.h"
#include "core/physics/kernel/kernel.h"
#include "tests/core/support/fixtures.h"

#include <gsl/gsl_sf_legendre.h>
#include <math.h>
#include <string.h>

enum { DEGREE = 8, NODES = 80 };

static BoltzPotentialModel formula(const char *text) {
    return (BoltzPotentialModel){BOLTZ_POTENTIAL_EXPRESSION, .formula = text};
}

static BoltzKernel *make(BoltzPotentialModel potential, double coldest, double hottest, double accuracy) {
    BoltzKernel *kernel;
    assert_ok(boltz_kernel_create_for(&(BoltzKernelModel){BOLTZ_KERNEL_POTENTIAL, .potential = potential},
                                      &(BoltzKernelNeeds){3, sqrt(coldest), sqrt(hottest), accuracy, .odd = true},
                                      &kernel, &error));
    assert_below(boltz_kernel_traits(kernel)->table_error, accuracy);
    return kernel;
}

/* Of 1 - P_l, for a kernel made for the temperature 1. */
static double cross_section(const BoltzKernel *kernel, double g, int l) {
    const BoltzKernelTraits *traits = boltz_kernel_traits(kernel);
    double harmonics[DEGREE + 1];
    boltz_kernel_harmonics(kernel, g, DEGREE, harmonics);
    return traits->rate * (harmonics[0] - harmonics[l]) * pow(g, traits->exponent - 1);
}

/* Omega(l, l) for l = 1 or 2, over that of hard spheres of unit diameter. */
static double collision_integral(const BoltzKernel *kernel, double coldest, double temperature, int l) {
    const double ratio = sqrt(temperature / coldest);
    double speeds[NODES], weights[NODES][3], sum = 0;
    assert_ok(boltz_kernel_radial_rule(kernel, 3, NODES, 13 * ratio, 2, speeds, *weights, &error));
    for (int i = 0; i < NODES; i++) {
        const double energy = pow(speeds[i] / ratio, 2) / 4;
        sum += (weights[i][0] - weights[i][l]) * exp(-energy) * pow(energy, l);
    }
    return sum * boltz_kernel_traits(kernel)->rate / (pow(ratio, 3) * sqrt(temperature) * M_PI * (l == 1 ? 16 : 48));
}

/* Kim and Monroe (2014), whose fits hold to 7e-5. At the first three temperatures many pairs orbit. */
static void lennard_jones_gives_the_published_collision_integrals(void **state) {
    (void)state;
    static const double published[][3] = {{0.3, 2.64997, 2.84363}, {1, 1.43979, 1.59315},   {2, 1.07541, 1.17580},
                                          {10, 0.74224, 0.82438},  {100, 0.51676, 0.58514}, {400, 0.41418, 0.47103}};
    const BoltzPotentialModel models[] = {{BOLTZ_LENNARD_JONES, 1, .epsilon = 1}, formula("4*(r^-12 - r^-6)")};
    for (int model = 0; model < 2; model++) {
        BoltzKernel *kernel = make(models[model], 0.3, 400, 1e-4);
        for (int i = 0; i < 6; i++)
            for (int l = 1; l <= 2; l++)
                assert_near(collision_integral(kernel, 0.3, published[i][0], l) / published[i][l], 1, 7e-5);
        boltz_kernel_destroy(kernel);
    }
}

/* Chapman and Cowling's A_l is the integral of (1 - cos^l chi) b db, with b in units of (power/(mu g^2))^(1/power). */
static void inverse_powers_give_the_known_constants(void **state) {
    (void)state;
    static const struct {
        double power, first, second;
        const char *text;
    } cases[] = {{4, 0.421940, 0.436195, "r^-4"}, {12, 0.388037, 0.312818, "r^-12"}};
    for (int i = 0; i < 4; i++) {
        const double power = cases[i / 2].power, g = 1.7, unit = 2 * M_PI * pow(2 * power / (g * g), 2 / power);
        BoltzKernel *kernel =
            make(i % 2 ? formula(cases[i / 2].text) : (BoltzPotentialModel){BOLTZ_INVERSE_POWER, 1, 1, .power = power},
                 1, 1, 1e-6);
        assert_near(boltz_kernel_traits(kernel)->exponent, 1 - 4 / power, 1e-5);
        assert_near(cross_section(kernel, g, 1) / unit, cases[i / 2].first, 2e-6);
        assert_near(cross_section(kernel, g, 2) / (1.5 * unit), cases[i / 2].second, 2e-6);
        boltz_kernel_destroy(kernel);
    }
}

/* A core of radius 1 in a well or on a step of radius 1.5, which refracts a path as glass does light. */
static double stepped_deflection(double b, double index) {
    const double entry = asin(b / 1.5);
    if (b >= 1.5 * index)
        return M_PI - 2 * entry;
    const double inside = asin(b / (1.5 * index));
    return b < index ? M_PI - 2 * (entry + asin(b / index) - inside) : 2 * (inside - entry);
}

static double stepped_section(double height, double g, int l) {
    const double index = sqrt(fmax(1 - 4 * height / (g * g), 0));
    const double ends[] = {0, fmin(index, 1.5), fmin(1.5 * index, 1.5), 1.5};
    double nodes[NODES], weights[NODES], sum = 0;
    assert_ok(boltz_gauss(NODES, 0, 1, 0, nodes, weights, &error));
    for (int part = 0; part < 3; part++)
        for (int i = 0; i < NODES; i++) {
            const double width = ends[part + 1] - ends[part], b = ends[part + 1] - width * nodes[i] * nodes[i];
            sum += 4 * M_PI * b * width * nodes[i] * weights[i] *
                   (1 - gsl_sf_legendre_Pl(l, cos(stepped_deflection(b, index))));
        }
    return sum;
}

static void walls_wells_and_steps_scatter_as_geometry_says(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double height;
    } cases[] = {
        {"r < 1 ? 1e30 : 0", 0}, {"r < 1 ? 1e30 : r < 1.5 ? -1 : 0", -1}, {"r < 1 ? 1e9 : r < 1.5 ? 0.5 : 0", 0.5}};
    for (int i = 0; i < 3; i++) {
        BoltzKernel *kernel = make(formula(cases[i].text), 1, 1, 1e-5);
        for (int step = 0; step < 4; step++)
            for (int l = 1; l <= DEGREE; l *= 2) {
                const double g = 0.7 + 1.8 * step;
                assert_near(cross_section(kernel, g, l) / stepped_section(cases[i].height, g, l), 1, 1e-5 * l * l);
            }
        boltz_kernel_destroy(kernel);
    }
}

/* No outside value is known for these, so the estimate is held against a finer table. Buckingham's turns over inside
 * its core, Morse's is finite there, and the last has two wells. */
static void other_potentials_meet_their_accuracy(void **state) {
    (void)state;
    static const char *const texts[] = {"(6*exp(14*(1 - r)) - 14*r^-6)/8",
                                        "(1 - exp(-6*(r - 1)))^2 - 1",
                                        "exp(-r)/r",
                                        "r < 2.5 ? 4*(r^-12 - r^-6) : 0",
                                        "r^-2",
                                        "4*(r^-12 - r^-6) - 0.5*exp(-8*(r - 2.5)^2)"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        BoltzKernel *coarse = make(formula(texts[i]), 1, 1, 1e-3), *fine = make(formula(texts[i]), 1, 1, 3e-5);
        for (int l = 1; l <= 2; l++)
            assert_near(collision_integral(coarse, 1, 1, l) / collision_integral(fine, 1, 1, l), 1,
                        boltz_kernel_traits(coarse)->table_error);
        boltz_kernel_destroy(coarse);
        boltz_kernel_destroy(fine);
    }
}

static void senseless_potentials_are_refused_with_their_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"1/r", "goes like r^-1,"},
        {"r^-12 - 1e-9/r", "goes like r^-1,"},
        {"(1 - exp(-6*(r - 1)))^2", "tends to a constant"},
        {"r^-12 + r^2", "grows"},
        {"r^-12 + exp(r)", "grows"},
        {"-r^-6", "no repulsive core"},
        {"4*(r^-6 - r^-12)", "no repulsive core"},
        {"3*exp(-r^2)", "no repulsive core"},
        {"0", "no repulsive core"},
        {"sqrt(r - 1)*r^-8", "not finite"},
        {"sqrt(2 - r)*r^-8", "not finite"},
        {"log(-r)", "not finite"},
        {"r < 1 ? 1/0 : 0", "hard wall"},
        {"r^-12*(2 + sign(sin(1000*r)))", "too rough"},
        {"r^-12 + cos(6*r)*exp(-r/4)", "8 wells"},
        {"g", "unknown name"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const BoltzKernelModel model = {BOLTZ_KERNEL_POTENTIAL, .potential = formula(cases[i][0])};
        BoltzKernel *kernel;
        BoltzError error = {0};
        if (boltz_kernel_create(&model, 3, 1, &kernel, &error) != BOLTZ_INVALID || !strstr(error.detail, cases[i][1]))
            fail_msg("%s: %s", cases[i][0], error.detail);
        assert_string_equal(error.place, "/kernel/potential/u");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lennard_jones_gives_the_published_collision_integrals),
        cmocka_unit_test(inverse_powers_give_the_known_constants),
        cmocka_unit_test(walls_wells_and_steps_scatter_as_geometry_says),
        cmocka_unit_test(other_potentials_meet_their_accuracy),
        cmocka_unit_test(senseless_potentials_are_refused_with_their_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
