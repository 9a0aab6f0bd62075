#include "protocol/settings.h"

#include "core/collision/operator.h"
#include "core/numerics/quadrature/sphere.h"

#include <float.h>

static const char *algorithm_word(int value) {
    return boltz_algorithm(value)->name;
}

static const char *mapping_word(int value) {
    return value == BOLTZ_ALGEBRAIC ? "algebraic" : "logarithmic";
}

bool boltz_settings_are_periodic(const BoltzSettings *settings) {
    return settings->algorithm != BOLTZ_ANY_ALGORITHM && boltz_algorithm(settings->algorithm)->periodic;
}

static bool is_mapped(const BoltzSettings *settings) {
    return !boltz_settings_are_periodic(settings);
}

static bool has_tolerance(const BoltzSettings *settings) {
    return settings->algorithm != BOLTZ_ANY_ALGORITHM && boltz_algorithm(settings->algorithm)->has_tolerance;
}

static bool is_smoothed(const BoltzSettings *settings) {
    return settings->smoothing > 0;
}

#define KEY(name) #name, offsetof(BoltzSettings, name)
#define POSITIVE BOLTZ_SETTING_NUMBER, DBL_MIN, DBL_MAX, .meaning = "a positive number"

/* The echo holds no two keys that exclude each other, so it can be posted back. */
const BoltzSetting boltz_settings[] = {
    {KEY(algorithm), BOLTZ_SETTING_CHOICE, BOLTZ_ANY_ALGORITHM + 1, BOLTZ_ALGORITHMS - 1, .word = algorithm_word},
    {KEY(accuracy), BOLTZ_SETTING_NUMBER, BOLTZ_FINEST_ACCURACY, BOLTZ_COARSEST_ACCURACY,
     .meaning = "a number from 1e-13 to 0.1"},
    {KEY(modes), BOLTZ_SETTING_INTEGER, BOLTZ_MIN_MODES, .most = BOLTZ_MAX_MODES_2D},
    {KEY(mapping), BOLTZ_SETTING_CHOICE, BOLTZ_LOGARITHMIC, BOLTZ_ALGEBRAIC, .word = mapping_word, is_mapped},
    {KEY(scale), POSITIVE, .is_echoed = is_mapped},
    {KEY(half_width), POSITIVE, .is_echoed = boltz_settings_are_periodic},
    {KEY(centre), .type = BOLTZ_SETTING_POINT},
    {KEY(directions), BOLTZ_SETTING_INTEGER, 4, .most = 16 * BOLTZ_MAX_DIRECTIONS_2D},
    {KEY(nufft_tolerance), BOLTZ_SETTING_NUMBER, 1e-16, 0.1, "a number from 1e-16 to 0.1", .is_echoed = has_tolerance},
    {KEY(conserve), .type = BOLTZ_SETTING_SWITCH},
    {KEY(symmetry), .type = BOLTZ_SETTING_SWITCH},
    {KEY(smoothing), POSITIVE, .is_echoed = is_smoothed},
    {0},
};
