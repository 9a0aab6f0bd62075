#include "core/base/tensor.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

enum { LARGEST = 29 };

static double *random_values(size_t count, uint64_t *seed) {
    double *values = fixture_doubles(count);
    for (size_t i = 0; i < count; i++)
        values[i] = fixture_random(seed) - 0.5;
    return values;
}

static double plain_sum(int dimension, const BoltzMatrix *matrices, const double *in, size_t in_size, size_t index) {
    double sum = 0;
    for (size_t k = 0; k < in_size; k++) {
        double term = in[k];
        size_t row = index, column = k;
        for (const BoltzMatrix *m = matrices + dimension; m-- > matrices; row /= m->rows, column /= m->columns)
            term *= m->values[row % m->rows * m->columns + column % m->columns];
        sum += term;
    }
    return sum;
}

static void products_equal_plain_sums_for_any_shape(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 90; trial++) {
        const int dimension = 1 + trial % 3;
        BoltzMatrix matrices[3];
        size_t in_size = 1, out_size = 1;
        for (int axis = 0; axis < dimension; axis++) {
            const int rows = 1 + (int)(LARGEST * fixture_random(&seed)), columns = 1 + (int)(6 * fixture_random(&seed));
            matrices[axis] = (BoltzMatrix){rows, columns, random_values((size_t)rows * columns, &seed)};
            in_size *= columns;
            out_size *= rows;
        }
        double *in = random_values(in_size, &seed), *expected = fixture_doubles(out_size);
        double *scratch = fixture_doubles(boltz_along_axes_scratch(dimension, matrices));
        for (size_t i = 0; i < out_size; i++)
            expected[i] = plain_sum(dimension, matrices, in, in_size, i);
        for (BoltzInstructions set = BOLTZ_REFERENCE; set < BOLTZ_INSTRUCTION_SETS; set++) {
            if (!boltz_instructions_supported(set))
                continue;
            double *out = random_values(out_size, &seed);
            boltz_along_axes(set, dimension, matrices, in, out, scratch);
            assert_below(fixture_largest_difference(out, expected, out_size), 1e-14);
            free(out);
        }
        for (int axis = 0; axis < dimension; axis++)
            free((double *)matrices[axis].values);
        free(in);
        free(expected);
        free(scratch);
    }
}

static void largest_does_not_hide_nan(void **state) {
    (void)state;
    assert_near(boltz_largest((double[]){1, -3, 2}, 3), 3, 0);
    assert_true(isnan(boltz_largest((double[]){1, NAN, 2}, 3)));
}

static void the_environment_overrides_the_instruction_set(void **state) {
    (void)state;
    setenv("BOLTZ_INSTRUCTIONS", "reference", 1);
    assert_int_equal(boltz_instructions_best(), BOLTZ_REFERENCE);
    setenv("BOLTZ_INSTRUCTIONS", "avx512", 1);
    assert_true(boltz_instructions_supported(boltz_instructions_best()));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_equal_plain_sums_for_any_shape),
        cmocka_unit_test(largest_does_not_hide_nan),
        cmocka_unit_test(the_environment_overrides_the_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
