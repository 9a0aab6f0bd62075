#include "core/numerics/formula/names.h"

#include <math.h>
#include <string.h>

static double sign(double x) {
    return isnan(x) ? x : (x > 0) - (x < 0);
}

static double heaviside(double x) {
    return (1 + sign(x)) / 2;
}

static double sech(double x) {
    return 1 / cosh(x);
}

static double log_gamma(double x) {
    int ignored_sign;
    return lgamma_r(x, &ignored_sign);
}

/* Unlike fmin and fmax, these pass a NaN on. */
static double extreme(const double *values, int count, double direction) {
    double best = values[0];
    for (int i = 1; i < count; i++)
        if (isnan(values[i]) || direction * values[i] > direction * best)
            best = values[i];
    return best;
}

static double least(const double *values, int count) {
    return extreme(values, count, -1);
}

static double greatest(const double *values, int count) {
    return extreme(values, count, 1);
}

const BoltzFunction boltz_functions[] = {{"exp", .unary = exp},
                                         {"expm1", .unary = expm1},
                                         {"log", .unary = log},
                                         {"ln", .unary = log},
                                         {"log2", .unary = log2},
                                         {"log10", .unary = log10},
                                         {"log1p", .unary = log1p},
                                         {"sqrt", .unary = sqrt},
                                         {"cbrt", .unary = cbrt},
                                         {"abs", .unary = fabs},
                                         {"fabs", .unary = fabs},
                                         {"sign", .unary = sign},
                                         {"floor", .unary = floor},
                                         {"ceil", .unary = ceil},
                                         {"rint", .unary = rint},
                                         {"sin", .unary = sin},
                                         {"cos", .unary = cos},
                                         {"tan", .unary = tan},
                                         {"asin", .unary = asin},
                                         {"acos", .unary = acos},
                                         {"atan", .unary = atan},
                                         {"arcsin", .unary = asin},
                                         {"arccos", .unary = acos},
                                         {"arctan", .unary = atan},
                                         {"sinh", .unary = sinh},
                                         {"cosh", .unary = cosh},
                                         {"tanh", .unary = tanh},
                                         {"asinh", .unary = asinh},
                                         {"acosh", .unary = acosh},
                                         {"atanh", .unary = atanh},
                                         {"sech", .unary = sech},
                                         {"erf", .unary = erf},
                                         {"erfc", .unary = erfc},
                                         {"gamma", .unary = tgamma},
                                         {"lgamma", .unary = log_gamma},
                                         {"heaviside", .unary = heaviside},
                                         {"pow", .binary = pow},
                                         {"power", .binary = pow},
                                         {"hypot", .binary = hypot},
                                         {"atan2", .binary = atan2},
                                         {"arctan2", .binary = atan2},
                                         {"min", .variadic = least},
                                         {"max", .variadic = greatest},
                                         {"minimum", .variadic = least},
                                         {"maximum", .variadic = greatest},
                                         {NULL}};

const BoltzVocabulary *boltz_vocabulary(BoltzFormulaKind kind) {
    static const BoltzVocabulary vocabularies[] = {
        [BOLTZ_FORMULA_F_2D] = {"/initial/f", {"vx", "vy"}, "vx and vy in 2D"},
        [BOLTZ_FORMULA_F_3D] = {"/initial/f", {"vx", "vy", "vz"}, "vx, vy and vz"},
        [BOLTZ_FORMULA_OF_2D] = {"of", {"vx", "vy", "v", "c"}, "vx, vy, v and c in 2D"},
        [BOLTZ_FORMULA_OF_3D] = {"of", {"vx", "vy", "vz", "v", "c"}, "vx, vy, vz, v and c"},
        [BOLTZ_FORMULA_B] = {"/kernel/b", {"g", "cos_theta", "theta"}, "g, cos_theta and theta"},
        [BOLTZ_FORMULA_U] = {"/kernel/potential/u", {"r"}, "r"},
    };
    return &vocabularies[kind];
}

const BoltzFunction *boltz_find_function(const char *name) {
    for (const BoltzFunction *function = boltz_functions; function->name; function++)
        if (strcmp(name, function->name) == 0)
            return function;
    return NULL;
}

bool boltz_is_constant(const char *name) {
    return strcmp(name, "pi") == 0 || strcmp(name, "e") == 0;
}
