#include "protocol/text/number.h"
#include "tests/protocol/checks.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void common_numbers_look_as_typed(void **state) {
    (void)state;
    static const struct {
        double value;
        const char *text;
    } cases[] = {{0, "0"},
                 {-0.0, "-0"},
                 {1, "1"},
                 {-2.5, "-2.5"},
                 {0.1, "0.1"},
                 {0.1 + 0.2, "0.30000000000000004"},
                 {300, "300"},
                 {1e-4, "0.0001"},
                 {1.5e-5, "1.5e-5"},
                 {1e14, "100000000000000"},
                 {1e15, "1e15"},
                 {1e25, "1e25"},
                 {6.63e-26, "6.63e-26"},
                 {1.0 / 3, "0.3333333333333333"},
                 {DBL_MAX, "1.7976931348623157e308"},
                 {DBL_MIN, "2.2250738585072014e-308"},
                 {DBL_TRUE_MIN, "5e-324"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[BOLTZ_NUMBER_SIZE];
        assert_int_equal(boltz_number_format(cases[i].value, text), strlen(cases[i].text));
        assert_string_equal(text, cases[i].text);
    }
}

static void assert_reads_back(double value) {
    char text[BOLTZ_NUMBER_SIZE];
    boltz_number_format(value, text);
    if (strtod(text, NULL) != value)
        fail_msg("%a became %s", value, text);
}

static void every_magnitude_reads_back(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int exponent = -1074; exponent <= 1023; exponent++) {
        const double power = ldexp(1, exponent);
        assert_reads_back(power);
        assert_reads_back(nextafter(power, 0));
        assert_reads_back(nextafter(power, INFINITY));
        for (int i = 0; i < 100; i++)
            assert_reads_back(-power * (1 + fixture_random(&seed)));
    }
}

static void short_decimals_stay_short(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int exponent = -300; exponent < -5; exponent++) {
        char typed[40], text[BOLTZ_NUMBER_SIZE];
        snprintf(typed, sizeof typed, "%.11f7e%d", 1 + 8 * fixture_random(&seed), exponent);
        boltz_number_format(strtod(typed, NULL), text);
        assert_string_equal(text, typed);
    }
}

static void only_finite_decimals_parse(void **state) {
    (void)state;
    static const char *const refused[] = {"", "nan", "inf", "1e999", "0x10", " 1", "1 ", "1e", "--1", "1,5", "."};
    double value = 0;
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_false(boltz_number_parse(refused[i], strlen(refused[i]), &value));
    assert_true(boltz_number_parse("+.5E+1junk", 6, &value));
    assert_near(value, 5, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(common_numbers_look_as_typed), cmocka_unit_test(every_magnitude_reads_back),
        cmocka_unit_test(short_decimals_stay_short), cmocka_unit_test(only_finite_decimals_parse)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
