/* Polar on a space with a radial axis, against polar on a cube, which is tested against the integral itself. */
#include "core/space/state.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

/* Neither a mirror in x nor of one temperature across it, so that every azimuthal order counts. */
static const BoltzMaxwellian ON_AXIS[] = {{0.4, {0.9, 0, 0}, {0.6, 1.1, 1.1}}, {0.6, {-0.6, 0, 0}, {0.9, 0.6, 0.6}}};
static const BoltzMaxwellian CENTRED[] = {{0.5, {0}, {0.55, 0.55, 0.55}}, {0.5, {0}, {1.2, 1.2, 1.2}}};
static const BoltzMaxwellian MIRRORED[] = {{0.4, {0, 0.9, 0.3}, {0.6, 1, 0.8}}, {0.6, {0, -0.6, -0.2}, {1, 0.7, 0.6}}};

static double on_axis(int dimension, const double *v) {
    return fixture_maxwellians(dimension, ON_AXIS, 2, v);
}

static double centred(int dimension, const double *v) {
    return fixture_maxwellians(dimension, CENTRED, 2, v);
}

static double mirrored(int dimension, const double *v) {
    return fixture_maxwellians(dimension, MIRRORED, 2, v);
}

enum { POINTS = 7, VALUES = POINTS * POINTS * POINTS };

static void add_to_total(void *total, double *values, size_t count) {
    for (size_t k = 0; k < count; k++)
        ((double *)total)[k] += values[k];
}

/* Q on a small grid, summed over `ranks` processes. */
static void collide(BoltzOperatorSetup setup, const double *f, int ranks, double *values) {
    double *q = fixture_doubles(boltz_space_size(&setup.space)),
           *share = fixture_doubles(boltz_space_size(&setup.space));
    for (int rank = 0; rank < ranks; rank++) {
        BoltzOperator *collision;
        setup.machine.team = (BoltzTeam){rank, ranks, add_to_total, q};
        assert_ok(boltz_operator_create(&setup, &collision, &error));
        assert_ok(boltz_operator_apply(collision, f, f, ranks > 1 ? share : q, &error));
        boltz_operator_destroy(collision);
    }
    const BoltzFieldAxis line = {POINTS, (double[]){-3.1, -1.4, -0.5, 0, 0.7, 1.2, 2.3}, false};
    assert_ok(boltz_state_field(&(BoltzState){setup.space, .speed = 1, .amplitude = 1, .coefficients = q},
                                (BoltzFieldAxis[]){line, line, line}, values, &error));
    free(q), free(share);
}

static void check(BoltzSpace space, FixtureFunction *function, BoltzKernelModel model, double tolerance) {
    BoltzKernel *kernel;
    assert_ok(boltz_kernel_create(&model, space.dimension, 1, &kernel, &error));
    BoltzOperatorSetup setup = {
        BOLTZ_POLAR,
        BOLTZ_CUBE(space.dimension, BOLTZ_LOGARITHMIC, space.dimension == 2 ? 64 : 30, space.dimension == 2 ? 4 : 3),
        kernel, .machine = {.threads = 1, .instructions = boltz_instructions_best()}};
    double expected[VALUES] = {0}, first[VALUES] = {0}, found[VALUES] = {0},
           *f = fixture_project(&setup.space, function);
    fixture_choose(&setup, f, tolerance, 0);
    collide(setup, f, 1, expected);
    free(f);

    setup.space = space;
    f = fixture_project(&space, function);
    fixture_choose(&setup, f, tolerance, 0);
    collide(setup, f, 1, first);
    const double loss = 2 * function(space.dimension, (double[3]){0});
    assert_true(boltz_largest(expected, VALUES) > 0.002 * loss);
    assert_below(fixture_largest_difference(first, expected, VALUES), tolerance * loss);
    for (BoltzInstructions set = BOLTZ_REFERENCE; set < BOLTZ_INSTRUCTION_SETS; set++) {
        if (!boltz_instructions_supported(set) ||
            (set == BOLTZ_REFERENCE && boltz_space_rank(&space) == 3 && tolerance < 1e-3))
            continue;
        setup.machine = (BoltzMachine){.threads = 2, .instructions = set};
        collide(setup, f, 3, found);
        /* A harmonic that is negligible in the whole of a radius need not be in a part of it. */
        assert_below(fixture_largest_difference(found, first, VALUES), (model.type ? tolerance / 10 : 1e-13) * loss);
    }
    free(f);
    boltz_kernel_destroy(kernel);
}

static const BoltzKernelModel SKEWED = {BOLTZ_KERNEL_EXPRESSION, .formula = "sqrt(g) * exp(2 * cos_theta^2) / 20"};

static void in_the_plane(void **unused) {
    (void)unused;
    const BoltzSpace mirror = {2, {{BOLTZ_LOGARITHMIC, 60, 4, 0}, {BOLTZ_LOGARITHMIC, 64, 4.2, 1}}};
    const BoltzSpace disc = {2, {{BOLTZ_LOGARITHMIC, 66, 4.2, 2}}}, long_disc = {2, {{BOLTZ_ALGEBRAIC, 130, 6, 2}}};
    for (int exponent = -1; exponent <= 1; exponent++) {
        check(mirror, on_axis, (BoltzKernelModel){.exponent = exponent}, 1e-9);
        check(exponent ? disc : long_disc, centred, (BoltzKernelModel){.exponent = exponent}, 1e-9);
    }
    check(mirror, on_axis, SKEWED, 1e-8);
    check(disc, centred, SKEWED, 1e-8);
}

static void in_space(void **unused) {
    (void)unused;
    const BoltzSpace axial = {3, {{BOLTZ_LOGARITHMIC, 34, 3.2, 0}, {BOLTZ_LOGARITHMIC, 36, 3.3, 2}}};
    const BoltzSpace ball = {3, {{BOLTZ_LOGARITHMIC, 38, 3.3, 3}}};
    const BoltzSpace mirror = {
        3, {{BOLTZ_LOGARITHMIC, 24, 2.8, 1}, {BOLTZ_LOGARITHMIC, 25, 2.9, 0}, {BOLTZ_LOGARITHMIC, 22, 2.6, 0}}};
    const BoltzKernelModel spheres = {.exponent = 1}, soft = {BOLTZ_KERNEL_VSS, .exponent = 0.4, .alpha = 5};
    check(axial, on_axis, spheres, 1e-5);
    check(ball, centred, spheres, 1e-5);
    check(mirror, mirrored, spheres, 1e-3);
    check(axial, on_axis, soft, 3e-5);
    check(ball, centred, soft, 3e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(in_the_plane), cmocka_unit_test(in_space)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
