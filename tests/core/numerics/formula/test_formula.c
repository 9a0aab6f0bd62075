#include "core/numerics/formula/formula.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static void formulas_mean_what_people_expect(void **state) {
    (void)state;
    const struct {
        const char *text;
        double value; /* at vx = 3, vy = 2, vz = -0.5 */
    } cases[] = {
        {"-vx^2", -9},
        {"-(vx + 1)^2", -16},
        {"-2^2", -4},
        {"2^vx^vy", 512},
        {"vx^-1*6", 2},
        {"1/2*vy", 1},
        {"2^-vy^2 + 12/-vx*vy - vx - vy - -1", -11.9375},
        {"vx < vy ? 1 : vy < vz ? 2 : vz < 0 ? vx > 0 ? 3 : 4 : 5", 3},
        {"2^vy\u00b2 + (vx + 1 > 2*vy)", 16},
        {"log(e^2) + ln(1) + log10(100)", 4},
        {"pi", M_PI},
        {"np.exp(-vx**2/2) * math.pi", exp(-4.5) * M_PI},
        {"vx.^2 .* vy./4 + 2.^vy", 8.5},
        {"Exp[-{V_x - 2}] * Pi", M_PI / M_E},
        {" sqrt (vx + 1)\r\n\t* 1E-1", 0.2},
        {"\u2212vx\u00b2 \u00d7 \u03c0", -9 * M_PI},
        {"vx > 0 && vz < -0.1 ? max(vx, vy, 1) : 0", 3},
        {"(vx > 0) & (vy > 2)", 0},
        {"3&&0.5", 1},
        {"1 || 0 && 0", 1},
        {"0 && 1 || sin(1) ? 5 : 6", 5},
        {"heaviside(vz) + sign(vz) + abs(vz)", -0.5},
        {"gamma(vx + 1) + hypot(vx, 4) + pow(vy, 3) + erf(0)", 19},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        BoltzFormula *formula;
        assert_ok(boltz_formula_create(cases[i].text, BOLTZ_FORMULA_F_3D, &formula, &error));
        assert_near(boltz_formula_evaluate(formula, (double[]){3, 2, -0.5}), cases[i].value, 1e-14);
        boltz_formula_destroy(formula);
    }
}

/* muParser works out constant parts beforehand, by other code than it uses for variables. */
static void operators_treat_constants_as_they_do_variables(void **state) {
    (void)state;
    static const char *const operators[] = {"+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "&&", "&", "||"};
    static const double operands[] = {0, 0.5, -0.25, 1, 2, 3, 4, -7, 1e-30, 0x1p32};
    for (size_t pair = 0; pair < COUNT(operands) * COUNT(operands); pair++) {
        const double a = operands[pair / COUNT(operands)], b = operands[pair % COUNT(operands)];
        const double values[] = {a + b,
                                 a - b,
                                 a * b,
                                 a / b,
                                 pow(a, b),
                                 a<b, a <= b, a>
                                     b,
                                 a >= b,
                                 a == b,
                                 a != b,
                                 a != 0 && b != 0,
                                 a != 0 && b != 0,
                                 a != 0 || b != 0};
        char left[2][32] = {"vx"}, right[2][32] = {"vy"}, text[80];
        snprintf(left[1], sizeof left[1], "(%.17g)", a);
        snprintf(right[1], sizeof right[1], "(%.17g)", b);
        for (size_t i = 0; i < 4 * COUNT(operators); i++) {
            snprintf(text, sizeof text, "%s%s%s", left[i % 2], operators[i / 4], right[i / 2 % 2]);
            BoltzFormula *formula;
            assert_ok(boltz_formula_create(text, BOLTZ_FORMULA_F_2D, &formula, &error));
            const double value = boltz_formula_evaluate(formula, (double[]){a, b, 0}), expected = values[i / 4];
            boltz_formula_destroy(formula);
            const bool right_value = isfinite(expected) ? fabs(value - expected) <= 1e-15 * fabs(expected)
                                                        : value == expected || (isnan(value) && isnan(expected));
            if (!right_value)
                fail_msg("%s is %g, not %g, at vx = %g and vy = %g", text, value, expected, a, b);
        }
    }
}

static void faults_are_named_with_their_position(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"exp(-vx^2 - vz^2)", "\"vz\" at position 13 is an unknown name; the variables are vx and vy"},
        {"\u03c0 * T", "\"T\" at position 5 is an unknown name"},
        {"bessel(vx)", "\"bessel\" at position 1 is an unknown function"},
        {"exp -vx", "\"exp\" at position 1 is a function"},
        {"2vx", "\"vx\" at position 2 needs an operator"},
        {"(vx)(vy)", "position 5 needs an operator"},
        {"1 2", "position 3 needs an operator"},
        {"vx * * 2", "position 6 needs a value"},
        {"vx = 1", "position 4 would assign"},
        {"0,5*vx", "position 2 is outside a function's arguments"},
        {"exp(0,5)", "too many arguments"},
        {"pow(vx)", "too few arguments"},
        {"0 < vx < 1", "position 8 chains comparisons"},
        {"vx\u00b2\u00b3", "position 4 follows a superscript"},
        {"vx\u00b3^2", "position 4 follows a superscript"},
        {"T && F", "position 1 is an unknown name"},
        {"|vx|", "write abs(x)"},
        {"vx : 1", "test ? a : b"},
        {"vx > 0 ? 1", "test ? a : b"},
        {"1 + exp(-(vx)", "the bracket at position 8 is never closed"},
        {"vx)", "position 3 closes a bracket"},
        {"vx +", "ends early"},
        {"1e999", "too large"},
        {"\"vx\"", "position 1 has no meaning"},
        {"vx\x01", "control character at position 3"},
        {"  ", "empty"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        BoltzError error;
        assert_int_equal(boltz_formula_check(cases[i][0], BOLTZ_FORMULA_F_2D, &error), BOLTZ_INVALID);
        assert_string_equal(error.place, "/initial/f");
        if (!strstr(error.detail, cases[i][1]))
            fail_msg("%s: %s", cases[i][0], error.detail);
    }
}

static void length_and_depth_are_limited(void **state) {
    (void)state;
    char text[BOLTZ_MAX_FORMULA_LENGTH + 2] = {0};
    for (int i = 0; i < BOLTZ_MAX_FORMULA_LENGTH - 1; i++)
        text[i] = i % 2 ? '+' : 'g';
    assert_ok(boltz_formula_check(text, BOLTZ_FORMULA_B, &error));

    /* These grow most when they are spelt out for muParser, which has a limit of its own. */
    for (int i = 0; i + 5 <= BOLTZ_MAX_FORMULA_LENGTH; i += 3)
        memcpy(text + i, "\u03b8&\u03b8", sizeof "\u03b8&\u03b8");
    assert_ok(boltz_formula_check(text, BOLTZ_FORMULA_B, &error));

    BoltzError error;
    memset(text, '(', BOLTZ_MAX_FORMULA_LENGTH);
    assert_int_equal(boltz_formula_check(text, BOLTZ_FORMULA_B, &error), BOLTZ_INVALID);
    assert_non_null(strstr(error.detail, "nests"));
    text[BOLTZ_MAX_FORMULA_LENGTH] = '1';
    assert_int_equal(boltz_formula_check(text, BOLTZ_FORMULA_B, &error), BOLTZ_INVALID);
    assert_non_null(strstr(error.detail, "longer"));
    assert_string_equal(error.place, "/kernel/b");
}

typedef struct {
    char text[BOLTZ_MAX_FORMULA_LENGTH];
    double value;
} Sample;

/* A random formula with its value, worked out apart from the parser and its optimiser. */
static Sample draw(int depth, const double *v, uint64_t *seed) {
    static const char *const leaves[] = {"vx", "vy", "0.5", "3", "0"};
    static const char *const shapes[][3] = {{"(", "+", ")"},       {"(", "-", ")"},     {"(", "*", ")"},
                                            {"(", "/(9+", "^2))"}, {"(-", "^2+", ")"},  {"min(", ",", ")"},
                                            {"(vx<vy?", ":", ")"}, {"(1<2?", ":", ")"}, {"(", ">0.123&&", ">0.123)"}};
    Sample sample = {0};
    if (depth == 0 || fixture_random(seed) < 0.2) {
        const int leaf = (int)(5 * fixture_random(seed));
        snprintf(sample.text, sizeof sample.text, "%s", leaves[leaf]);
        sample.value = (double[]){v[0], v[1], 0.5, 3, 0}[leaf];
        return sample;
    }
    const Sample left = draw(depth - 1, v, seed), right = draw(depth - 1, v, seed);
    const double a = left.value, b = right.value;
    const double values[] = {
        a + b, a - b, a * b, a / (9 + b * b), b - a * a, fmin(a, b), v[0] < v[1] ? a : b, a, a > 0.123 && b > 0.123};
    const int shape = (int)(9 * fixture_random(seed));
    snprintf(sample.text, sizeof sample.text, "%s%.1000s%s%.1000s%s", shapes[shape][0], left.text, shapes[shape][1],
             right.text, shapes[shape][2]);
    sample.value = values[shape];
    return sample;
}

static void random_formulas_evaluate_as_written(void **state) {
    (void)state;
    uint64_t seed = 7;
    for (int trial = 0; trial < 2000; trial++) {
        const double v[3] = {fixture_random(&seed), fixture_random(&seed)};
        const Sample sample = draw(4, v, &seed);
        BoltzFormula *formula;
        assert_ok(boltz_formula_create(sample.text, BOLTZ_FORMULA_F_2D, &formula, &error));
        if (!(fabs(boltz_formula_evaluate(formula, v) - sample.value) <= 1e-12 * (1 + fabs(sample.value))))
            fail_msg("%s is not %g", sample.text, sample.value);
        boltz_formula_destroy(formula);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_mean_what_people_expect),
        cmocka_unit_test(operators_treat_constants_as_they_do_variables),
        cmocka_unit_test(faults_are_named_with_their_position),
        cmocka_unit_test(length_and_depth_are_limited),
        cmocka_unit_test(random_formulas_evaluate_as_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
