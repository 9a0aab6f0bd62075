/* A narrow peak is nearly always written about its place: as (vx - a)^2, or as a quadratic in an exponent or a
 * comparison. So what stands in each pair of brackets is taken as a formula of its own, and tried for being linear or
 * quadratic. That finds the place even if it is computed, and so is not among the written numbers. */
#include "core/base/tensor.h"
#include "core/initial/expression/formula_survey.h"
#include "core/numerics/matrix.h"

#include <math.h>
#include <string.h>

/* These bound the work, far above what formulas need. */
enum { MOST_BRACKETS = 200, LONGEST_BRACKET = 400 };
static const double ROUNDING = 1e-9;

/* In steps of the unit. */
typedef struct {
    double value, slope[3], curvature[9]; /* the last is [dimension][dimension] */
} Quadratic;

static double value_at(BoltzFormula *formula, double unit, int axis, double step, int other_axis, double other_step) {
    double point[3] = {0};
    point[axis] += unit * step;
    point[other_axis] += unit * other_step;
    return boltz_formula_evaluate(formula, point);
}

/* False if the formula is not a quadratic. */
static bool fit_quadratic(BoltzFormula *formula, int dimension, double unit, Quadratic *fit) {
    const double elsewhere[3] = {0.37, -1.21, 0.83};
    double expected = fit->value = value_at(formula, unit, 0, 0, 0, 0), point[3] = {0};
    for (int i = 0; i < dimension; i++) {
        fit->slope[i] = (value_at(formula, unit, i, 1, i, 0) - value_at(formula, unit, i, -1, i, 0)) / 2;
        expected += fit->slope[i] * elsewhere[i];
        point[i] = unit * elsewhere[i];
        for (int j = 0; j < dimension; j++) {
            double *curvature = &fit->curvature[i * dimension + j];
            for (int corner = 0; corner < 4; corner++) {
                const double step = corner & 1 ? 0.5 : -0.5, other_step = corner & 2 ? 0.5 : -0.5;
                *curvature += 4 * step * other_step * value_at(formula, unit, i, step, j, other_step);
            }
            expected += *curvature * elsewhere[i] * elsewhere[j] / 2;
        }
    }
    const double size = fabs(fit->value) + boltz_largest(fit->slope, 3) + boltz_largest(fit->curvature, 9);
    return fabs(boltz_formula_evaluate(formula, point) - expected) <= ROUNDING * size;
}

static void add_number(BoltzFormulaTraits *traits, double number) {
    bool known = !isnormal(number);
    for (int i = 0; i < traits->number_count; i++)
        known = known || fabs(traits->numbers[i] - number) <= 1e-12 * number;
    if (!known && traits->number_count < BOLTZ_MAX_FORMULA_NUMBERS)
        traits->numbers[traits->number_count++] = number;
}

static void read_bracket(BoltzFormula *formula, int dimension, double unit, BoltzPlaces *places) {
    const bool *uses = boltz_formula_traits(formula)->uses;
    const int variables = uses[0] + uses[1] + uses[2], axis = uses[0] ? 0 : uses[1] ? 1 : 2;
    Quadratic fit = {0};
    if (variables == 0 || !fit_quadratic(formula, dimension, unit, &fit))
        return;
    const double bend = boltz_largest(fit.curvature, 9);
    const bool linear = bend <= ROUNDING * (fabs(fit.value) + boltz_largest(fit.slope, 3));
    if (variables == 1)
        add_number(&places->coordinates, unit * fabs(linear ? fit.value / fit.slope[axis] : fit.slope[axis] / bend));
    double inverse[9];
    if (linear || variables < dimension || places->point_count == BOLTZ_MAX_PLACES ||
        !(boltz_invert(dimension, fit.curvature, inverse) > 1e-12 * bend))
        return;
    for (int i = 0; i < dimension; i++)
        places->points[places->point_count][i] = -unit * boltz_dot(inverse + i * dimension, fit.slope, dimension);
    places->point_count++;
}

/* The length of what the bracket holds, up to a comparison or a comma. */
static size_t content_length(const char *start) {
    const char *at = start;
    for (int depth = 0; *at && (depth > 0 || !strchr(")<>?,", *at)); at++)
        depth += (*at == '(') - (*at == ')');
    return at - start;
}

void boltz_formula_places(const char *text, int dimension, double unit, BoltzPlaces *places) {
    const BoltzFormulaKind kind = dimension == 2 ? BOLTZ_FORMULA_F_2D : BOLTZ_FORMULA_F_3D;
    *places = (BoltzPlaces){0};
    int tried = 0;
    for (const char *start = text; *start && tried < MOST_BRACKETS; start++) {
        const size_t length = start == text || start[-1] == '(' ? content_length(start) : 0;
        if (length <= strlen("vx") || length > LONGEST_BRACKET)
            continue;
        char content[LONGEST_BRACKET + 1] = "";
        BoltzFormula *formula;
        tried++;
        if (boltz_formula_create(memcpy(content, start, length), kind, &formula, &(BoltzError){0}) != BOLTZ_OK)
            continue;
        read_bracket(formula, dimension, unit, places);
        boltz_formula_destroy(formula);
    }
}
