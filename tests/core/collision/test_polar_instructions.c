/* Polar gives the same Q however it is run. */
#include "core/collision/polar/rule.h"
#include "core/space/nodal.h"
#include "tests/core/support/fixtures.h"

#include <stdlib.h>

static double *apply(BoltzOperatorSetup setup, BoltzMachine machine, const double *f) {
    setup.machine = machine;
    BoltzOperator *collision;
    assert_ok(boltz_operator_create(&setup, &collision, &error));
    double *q = fixture_doubles(boltz_space_size(&setup.space));
    assert_ok(boltz_operator_apply(collision, f, f, q, &error));
    assert_ok(boltz_operator_apply(collision, f, f, q, &error));
    boltz_operator_destroy(collision);
    return q;
}

static void add_to_total(void *total, double *values, size_t count) {
    for (size_t k = 0; k < count; k++)
        ((double *)total)[k] += values[k];
}

/* The largest value of a - b as a field. Coefficients would magnify the rounding of the far tails. */
static double field_difference(const BoltzSpace *space, double *a, double *b) {
    double distance;
    assert_ok(boltz_expansion_distance(&(BoltzExpansion){*space, a}, &(BoltzExpansion){*space, b}, &distance, &error));
    return distance;
}

static void check(BoltzSpace space, BoltzKernelModel model, int directions) {
    BoltzKernel *kernel;
    assert_ok(boltz_kernel_create(&model, space.dimension, 1, &kernel, &error));
    const BoltzExpansion f = {space, fixture_project(&space, fixture_lopsided)};
    BoltzOperatorSetup setup = {BOLTZ_POLAR, space, .kernel = kernel};
    fixture_choose(&setup, f.coefficients, space.dimension == 2 ? 1e-6 : 1e-2, directions);
    const size_t size = boltz_space_size(&space);
    double *expected = apply(setup, (BoltzMachine){.threads = 1}, f.coefficients), *total = fixture_doubles(size);
    const double rounding = 1e-13 * field_difference(&space, f.coefficients, total);
    assert_true(field_difference(&space, expected, total) > 1e10 * rounding);

    for (BoltzInstructions set = BOLTZ_REFERENCE; set < BOLTZ_INSTRUCTION_SETS; set++) {
        if (!boltz_instructions_supported(set))
            continue;
        const BoltzMachine machine = {.threads = 3, .instructions = set};
        double *q = apply(setup, machine, f.coefficients), *again = apply(setup, machine, f.coefficients);
        assert_below(field_difference(&space, q, expected), rounding);
        assert_memory_equal(q, again, size * sizeof *q);
        free(q);
        free(again);
    }
    for (int rank = 0; rank < 3; rank++)
        free(apply(setup, (BoltzMachine){2, boltz_instructions_best(), .team = {rank, 3, add_to_total, total}},
                   f.coefficients));
    for (size_t k = 0; k < size; k++)
        total[k] /= 2; /* each rank ran twice */
    assert_below(field_difference(&space, total, expected), rounding);
    setup.quadrature.rounding = 2e-7;
    double *single =
        apply(setup, (BoltzMachine){.threads = 1, .instructions = boltz_instructions_best()}, f.coefficients);
    double *shared =
        apply(setup, (BoltzMachine){.threads = 3, .instructions = boltz_instructions_best()}, f.coefficients);
    assert_below(field_difference(&space, single, expected), 1e7 * rounding);
    assert_below(field_difference(&space, single, shared), rounding);
    free(single);
    free(shared);
    free(total);
    free(expected);
    free(f.coefficients);
    boltz_kernel_destroy(kernel);
}

static void in_the_plane(void **unused) {
    (void)unused;
    for (int modes = 4; modes <= 31; modes += 3)
        check((BoltzSpace)BOLTZ_CUBE(2, modes % 4 ? BOLTZ_LOGARITHMIC : BOLTZ_ALGEBRAIC, modes, 3),
              (BoltzKernelModel){.exponent = modes % 5 / 2.0 - 1}, 0);
    check((BoltzSpace){2, {{BOLTZ_LOGARITHMIC, 17, 2.5, 0}, {BOLTZ_LOGARITHMIC, 24, 3.2, 0}}},
          (BoltzKernelModel){.exponent = 0.5}, 0);
    check((BoltzSpace)BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 20, 3),
          (BoltzKernelModel){BOLTZ_KERNEL_EXPRESSION, .formula = "g * exp(cos_theta^2)"}, 20);
}

static void in_space(void **unused) {
    (void)unused;
    check((BoltzSpace)BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 12, 2.5), (BoltzKernelModel){.exponent = 1}, 0);
    check(
        (BoltzSpace){3, {{BOLTZ_LOGARITHMIC, 9, 2, 0}, {BOLTZ_LOGARITHMIC, 14, 3, 0}, {BOLTZ_LOGARITHMIC, 11, 2.4, 0}}},
        (BoltzKernelModel){.exponent = 1}, 0);
    check((BoltzSpace)BOLTZ_CUBE(3, BOLTZ_ALGEBRAIC, 9, 2.5), (BoltzKernelModel){.exponent = -1}, 50);
    check((BoltzSpace)BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 10, 2.5), (BoltzKernelModel){BOLTZ_KERNEL_VSS, .alpha = 1.7},
          26);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(in_the_plane), cmocka_unit_test(in_space)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
