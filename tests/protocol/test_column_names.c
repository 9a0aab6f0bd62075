#include "protocol/table/columns/meaning.h"
#include "protocol/table/columns/units.h"
#include "tests/protocol/checks.h"

#include <math.h>

static Span span_of(const char *text) {
    return (Span){text, text + strlen(text)};
}

static const Dimensions velocity = {1, -1}, phase_density = {-6, 3};

typedef struct {
    const char *text;
    double factor;
} Conversion;

static void assert_factors(const Conversion *cases, size_t count, Dimensions dimensions) {
    for (const Conversion *expected = cases; expected < cases + count; expected++) {
        const double factor = unit_factor(span_of(expected->text), dimensions);
        if (fabs(factor - expected->factor) > 1e-14 * expected->factor)
            fail_msg("%s gives %g, not %g", expected->text, factor, expected->factor);
    }
}

static void speeds_convert_in_any_spelling(void **state) {
    (void)state;
    static const Conversion cases[] = {{"m/s", 1},
                                       {"[km/s]", 1e3},
                                       {"KM/S", 1e3},
                                       {"(cm s^-1)", 1e-2},
                                       {"ms-1", 1},
                                       {"km\u00B7s\u207B\u00B9", 1e3},
                                       {"m_s", 1},
                                       {"kmps", 1e3},
                                       {"m_per_sec", 1},
                                       {"meters per second", 1},
                                       {"mm/\u00B5s", 1e3},
                                       {"mm/ms", 1},
                                       {"nm/ps", 1e3},
                                       {"\u00C5/fs", 1e5},
                                       {"km/h", 1 / 3.6},
                                       {"10^5 cm/s", 1e3},
                                       {"1e3 m/s", 1e3},
                                       {"Mm/s", 1e6},
                                       {"$\\mathrm{km\\,s^{-1}}$", 1e3},
                                       {"m", 0},
                                       {"m/s^2", 0},
                                       {"s/m", 0},
                                       {"eV", 0},
                                       {"mph", 0},
                                       {"m*s", 0},
                                       {"(m/s", 0}};
    assert_factors(cases, COUNT_OF(cases), velocity);
}

static void densities_convert_in_any_spelling(void **state) {
    (void)state;
    static const Conversion cases[] = {{"s^3/m^6", 1},
                                       {"s3/cm6", 1e12},
                                       {"s\u00B3 km\u207B\u2076", 1e-18},
                                       {"s**3 * m**-6", 1},
                                       {"s3_cm6", 1e12},
                                       {"cm^-3 (km/s)^-3", 1e-3},
                                       {"#/(m^3 (m/s)^3)", 1},
                                       {"1/m^3/(km/s)^3", 1e-9},
                                       {"m^(-6) s^3", 1},
                                       {"s^3/m^3", 0},
                                       {"1/m^3", 0},
                                       {"s^3 m^6", 0},
                                       {"kg s^3/m^6", 0}};
    assert_factors(cases, COUNT_OF(cases), phase_density);
}

static void a_name_gives_its_axis_and_unit(void **state) {
    (void)state;
    static const Conversion names_of_vy[] = {{"vy", 0},
                                             {"V_Y", 0},
                                             {"v(y)", 0},
                                             {"$v_{y}$ [km/s]", 1e3},
                                             {"vy/(cm/s)", 1e-2},
                                             {"vy / km/s", 1e3},
                                             {"vy in km/s", 1e3},
                                             {"vy, km/s", 1e3},
                                             {"velY_kms", 1e3},
                                             {"vyKmPerS", 1e3},
                                             {"y-velocity (m/s)", 1},
                                             {"2:cy", 0},
                                             {"Argon Velocity Y at the wall (km/s)", 1e3}};
    for (size_t i = 0; i < COUNT_OF(names_of_vy); i++) {
        const Meaning meaning = meaning_of(span_of(names_of_vy[i].text));
        if (meaning.role != ROLE_AXIS || meaning.axis != 1 ||
            unit_factor(meaning.unit, velocity) != names_of_vy[i].factor)
            fail_msg("%s", names_of_vy[i].text);
    }
}

static void other_names_claim_no_place(void **state) {
    (void)state;
    static const char *const names[] = {"x = 0.5", "I=21", "type", "Var1",       "vyx",
                                        "flux",    "id",   "time", "Unnamed: 0", "m/s"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (meaning_of(span_of(names[i])).role != ROLE_UNKNOWN)
            fail_msg("%s", names[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(speeds_convert_in_any_spelling), cmocka_unit_test(densities_convert_in_any_spelling),
        cmocka_unit_test(a_name_gives_its_axis_and_unit), cmocka_unit_test(other_names_claim_no_place)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
