/* B(theta) and B(pi - theta) are integrated together over theta in (0, pi/2], on panels that shrink towards 0 and split
 * at kinks and jumps. A cosine cannot tell smaller angles than about 1e-8 apart, so the last sliver is the integral of
 * a + b theta^p, fitted at three angles whose cosines are exact. */
#include "core/physics/kernel/angles.h"

#include "core/numerics/quadrature/sphere.h"

#include <float.h>
#include <math.h>

enum { WIDE_PANELS = 8, NARROW_PANELS = 6, MAX_SPLITS = 400, MAX_DEPTH = 48, SLIVER_BITS = 30 };
enum { FORWARD, BACKWARD, SIDES };

/* An integral of theta^(p - 1) counts as infinite below this p, which the fit cannot tell from 0. */
static const double LEAST_POWER = 1e-3;

typedef struct {
    const BoltzAngularRule *rule;
    double g, tolerance;
    int splits;
    double totals[SIDES];                /* infinite for a side that is not integrable */
    double deficits[2][BOLTZ_HARMONICS]; /* of the sum of the two sides, and of their difference */
    BoltzHarmonics *result;
    BoltzError *error;
} Integral;

bool boltz_depends_on_angle(const BoltzFormula *formula) {
    return boltz_formula_traits(formula)->uses[1] || boltz_formula_traits(formula)->uses[2];
}

static BoltzStatus evaluate(const Integral *integral, double theta, double cosine, double *sides) {
    const double points[SIDES][3] = {{integral->g, cosine, theta}, {integral->g, -cosine, M_PI - theta}};
    for (int side = 0; side < SIDES; side++) {
        const double value = sides[side] = boltz_formula_evaluate(integral->rule->formula, points[side]);
        if (!(value >= 0 && isfinite(value)))
            return BOLTZ_FAIL(integral->error, BOLTZ_INVALID, "/kernel/b",
                              "B is %s at g = %.4g, cos_theta = %.4g; a kernel must be finite and not negative",
                              value < 0      ? "negative"
                              : isnan(value) ? "not a number"
                                             : "infinite",
                              integral->g, points[side][1]);
    }
    return BOLTZ_OK;
}

/* The measure of the directions at theta. */
static double ring(int dimension, double theta) {
    return dimension == 2 ? 2 : 2 * M_PI * sin(theta);
}

static void add_deficits(Integral *integral, int count, const double *angles, const double (*weights)[SIDES]) {
    double combined[BOLTZ_PANEL_POINTS];
    for (int part = 0; part <= integral->rule->odd; part++) {
        for (int i = 0; i < count; i++)
            combined[i] = weights[i][FORWARD] + (part ? -1 : 1) * weights[i][BACKWARD];
        boltz_add_deficits(integral->rule->dimension, count, angles, combined, integral->deficits[part]);
    }
}

static BoltzStatus add_panel(Integral *integral, double from, double to, int depth) {
    const BoltzPanel *panel = &integral->rule->panel;
    const double width = to - from;
    double values[BOLTZ_PANEL_POINTS][SIDES], angles[BOLTZ_PANEL_POINTS], low = INFINITY, high = 0;
    for (int i = 0; i < BOLTZ_PANEL_POINTS; i++) {
        angles[i] = from + width * panel->nodes[i];
        BOLTZ_TRY(evaluate(integral, angles[i], cos(angles[i]), values[i]));
        low = fmin(low, values[i][FORWARD] + values[i][BACKWARD]);
        high = fmax(high, values[i][FORWARD] + values[i][BACKWARD]);
    }
    /* Without a total rate, a small angle counts only for how far it deflects. */
    const bool singular = isinf(integral->totals[FORWARD] + integral->totals[BACKWARD]);
    const double measure = width * ring(integral->rule->dimension, to) * (singular ? fmin(4 * to * to, 1) : 1);
    const double error = measure * (boltz_panel_error(panel, &values[0][FORWARD], SIDES) +
                                    boltz_panel_error(panel, &values[0][BACKWARD], SIDES));
    const double rounding = measure * DBL_EPSILON * (8 * high + (high - low) / (from * fmin(from, width)));
    if (error > integral->tolerance + rounding && depth < MAX_DEPTH && integral->splits++ < MAX_SPLITS) {
        BOLTZ_TRY(add_panel(integral, from, from + width / 2, depth + 1));
        return add_panel(integral, from + width / 2, to, depth + 1);
    }
    integral->result->error += error;
    integral->result->harmless += from < 0.1 && !singular ? fmin(error, rounding) : 0;
    for (int i = 0; i < BOLTZ_PANEL_POINTS; i++)
        for (int side = 0; side < SIDES; side++)
            integral->totals[side] += values[i][side] *=
                width * panel->weights[i] * ring(integral->rule->dimension, angles[i]);
    add_deficits(integral, BOLTZ_PANEL_POINTS, angles, (const double(*)[SIDES])values);
    return BOLTZ_OK;
}

static BoltzStatus refuse_singularity(const Integral *integral, const char *what, const char *where) {
    return BOLTZ_FAIL(integral->error, BOLTZ_INVALID, "/kernel/b",
                      "%s is not integrable over the directions %s (at g = %.4g), so collisions act infinitely fast; "
                      "give it an angular cutoff, such as abs(cos_theta) < 0.99 ? B : 0",
                      what, where, integral->g);
}

/* The angle whose cosine is 1 - 4^doublings / 2^SLIVER_BITS. */
static double small_angle(int doublings) {
    return 2 * asin(sqrt(ldexp(0.5, 2 * doublings - SLIVER_BITS)));
}

/* The integral of B x^(order - 1) over x = theta / small_angle(0) in (0, 1), from B at x = 1, 2 and 4. */
static double sliver_moment(double first, double second, double third, int order) {
    const double near = first - second, far = second - third;
    if (!(fabs(near) > 1e-11 * first && near * far > 0))
        return first / order;
    const double power = log2(far / near);
    if (power + order < LEAST_POWER)
        return INFINITY;
    /* The ratio tends to 1/log 2 for a logarithm. */
    const double ratio = fabs(power) < 1e-9 ? M_LOG2E : power / expm1(power * M_LN2);
    return fmax(first + near * ratio / (power + order), 0) / order;
}

/* So small a deflection acts as its square, so one point at the sliver's edge stands for them all. */
static BoltzStatus add_sliver(Integral *integral) {
    const int order = integral->rule->dimension - 1;
    const double edge = small_angle(0), measure = edge * ring(order + 1, edge);
    double values[3][SIDES], weights[1][SIDES];
    for (int i = 0; i < 3; i++)
        BOLTZ_TRY(evaluate(integral, small_angle(i), 1 - ldexp(1, 2 * i - SLIVER_BITS), values[i]));
    for (int side = 0; side < SIDES; side++) {
        integral->totals[side] = measure * sliver_moment(values[0][side], values[1][side], values[2][side], order);
        weights[0][side] = measure * sliver_moment(values[0][side], values[1][side], values[2][side], order + 2);
    }
    if (isinf(weights[0][FORWARD]))
        return refuse_singularity(integral, "B theta^2", "as theta goes to 0");
    if (isinf(weights[0][BACKWARD]) || (integral->rule->odd && isinf(integral->totals[BACKWARD])))
        return refuse_singularity(integral, "B", "as theta goes to pi");
    add_deficits(integral, 1, &edge, (const double(*)[SIDES])weights);
    return BOLTZ_OK;
}

static BoltzStatus add_all(Integral *integral) {
    const double wide = M_PI / 2 / WIDE_PANELS, growth = pow(wide / small_angle(0), 1.0 / NARROW_PANELS);
    for (int i = 1; i < WIDE_PANELS; i++) {
        double sides[SIDES];
        BOLTZ_TRY(evaluate(integral, i * wide, cos(i * wide), sides));
        integral->tolerance += 1e-15 * (sides[FORWARD] + sides[BACKWARD]) / 2;
    }
    BOLTZ_TRY(add_sliver(integral));
    for (int i = WIDE_PANELS; i > 1; i--) {
        BOLTZ_TRY(add_panel(integral, (i - 1) * wide, i * wide, 0));
        integral->tolerance = fmax(integral->tolerance, 1e-15 * integral->deficits[0][BOLTZ_MAX_HARMONIC]);
    }
    for (int i = 0; i < NARROW_PANELS; i++)
        BOLTZ_TRY(add_panel(integral, wide * pow(growth, -i - 1), wide * pow(growth, -i), 0));
    return BOLTZ_OK;
}

BoltzStatus boltz_integrate_angles(const BoltzAngularRule *rule, double g, BoltzHarmonics *harmonics,
                                   BoltzError *error) {
    *harmonics = (BoltzHarmonics){0};
    Integral integral = {.rule = rule, .g = g, .result = harmonics, .error = error};
    if (!boltz_depends_on_angle(rule->formula)) {
        double sides[SIDES];
        BOLTZ_TRY(evaluate(&integral, M_PI / 2, 0, sides));
        harmonics->values[0] = sides[FORWARD] * boltz_sphere_measure(rule->dimension);
        return BOLTZ_OK;
    }
    BOLTZ_TRY(add_all(&integral));
    /* For odd l, 1 - P_l(-x) = 2 - (1 - P_l(x)). */
    double *deficits = integral.deficits[0];
    for (int l = 1; l <= BOLTZ_MAX_HARMONIC; l += 2)
        deficits[l] = rule->odd ? integral.deficits[1][l] + 2 * integral.totals[BACKWARD] : 0;
    boltz_set_harmonics(deficits, integral.totals[FORWARD] + integral.totals[BACKWARD], harmonics);
    if (!(harmonics->error <= 1e-3 * harmonics->values[0]))
        return refuse_singularity(&integral, "B", "to three digits");
    return BOLTZ_OK;
}
