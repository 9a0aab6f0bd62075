/* The even part of B is integrated over theta in (0, pi/2] on panels that shrink towards 0 and split at kinks and
 * jumps. A cosine cannot tell smaller angles than about 1e-8 apart, so the last sliver is the integral of
 * a + b theta^p, fitted at three angles whose cosines are exact. */
#include "core/physics/kernel/angles.h"

#include "core/numerics/quadrature/sphere.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { WIDE_PANELS = 8, NARROW_PANELS = 6, MAX_SPLITS = 400, MAX_DEPTH = 48, SLIVER_BITS = 30 };

typedef struct {
    const BoltzAngularRule *rule;
    double g, tolerance;
    int splits;
    BoltzHarmonics *sum;
    BoltzError *error;
} Integral;

bool boltz_depends_on_angle(const BoltzFormula *formula) {
    return boltz_formula_traits(formula)->uses[1] || boltz_formula_traits(formula)->uses[2];
}

static BoltzStatus even_part(const Integral *integral, double theta, double cosine, double *even) {
    const double points[2][3] = {{integral->g, cosine, theta}, {integral->g, -cosine, M_PI - theta}};
    *even = 0;
    for (int side = 0; side < 2; side++) {
        const double value = boltz_formula_evaluate(integral->rule->formula, points[side]);
        if (!(value >= 0 && isfinite(value)))
            return BOLTZ_FAIL(integral->error, BOLTZ_INVALID, "/kernel/b",
                              "B is %s at g = %.4g, cos_theta = %.4g; a kernel must be finite and not negative",
                              value < 0      ? "negative"
                              : isnan(value) ? "not a number"
                                             : "infinite",
                              integral->g, points[side][1]);
        *even += value / 2;
    }
    return BOLTZ_OK;
}

/* The measure of the directions at theta and at pi - theta. */
static double ring(int dimension, double theta) {
    return dimension == 2 ? 4 : 4 * M_PI * sin(theta);
}

/* By the recurrence of Legendre's polynomials, or in 2D of Chebyshev's. */
static void add_harmonics(const Integral *integral, int count, const double *cosines, const double *weights) {
    double previous[BOLTZ_PANEL_POINTS] = {0}, current[BOLTZ_PANEL_POINTS];
    memcpy(current, weights, count * sizeof *current);
    for (int l = 0; l <= BOLTZ_MAX_HARMONIC; l++) {
        const double carried = integral->rule->dimension == 2 ? l > 0 : l / (l + 1.0);
        double sum = 0;
        for (int i = 0; i < count; i++) {
            const double product = cosines[i] * current[i], next = product + carried * (product - previous[i]);
            sum += previous[i] = current[i];
            current[i] = next;
        }
        if (l % 2 == 0)
            integral->sum->values[l / 2] += sum;
    }
}

static BoltzStatus add_panel(Integral *integral, double from, double to, int depth) {
    const BoltzPanel *panel = &integral->rule->panel;
    const double width = to - from;
    double values[BOLTZ_PANEL_POINTS], cosines[BOLTZ_PANEL_POINTS], weights[BOLTZ_PANEL_POINTS], low = INFINITY,
                                                                                                 high = 0;
    for (int i = 0; i < BOLTZ_PANEL_POINTS; i++) {
        const double theta = from + width * panel->nodes[i];
        cosines[i] = cos(theta);
        BOLTZ_TRY(even_part(integral, theta, cosines[i], &values[i]));
        weights[i] = width * panel->weights[i] * ring(integral->rule->dimension, theta) * values[i];
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    const double measure = width * ring(integral->rule->dimension, to);
    const double error = measure * boltz_panel_error(panel, values, 1);
    const double rounding = measure * DBL_EPSILON * (8 * high + (high - low) / (from * fmin(from, width)));
    if (error > integral->tolerance + rounding && depth < MAX_DEPTH && integral->splits++ < MAX_SPLITS) {
        BOLTZ_TRY(add_panel(integral, from, from + width / 2, depth + 1));
        return add_panel(integral, from + width / 2, to, depth + 1);
    }
    integral->sum->error += error;
    integral->sum->grazing += from < 0.1 ? fmin(error, rounding) : 0;
    add_harmonics(integral, BOLTZ_PANEL_POINTS, cosines, weights);
    return BOLTZ_OK;
}

static BoltzStatus refuse_singularity(const Integral *integral, const char *where) {
    return BOLTZ_FAIL(integral->error, BOLTZ_INVALID, "/kernel/b",
                      "B is not integrable over the directions %s (at g = %.4g), so the collision rate is infinite; "
                      "give it an angular cutoff, such as abs(cos_theta) < 0.99 ? B : 0",
                      where, integral->g);
}

/* The angle whose cosine is 1 - 4^doublings / 2^SLIVER_BITS. */
static double small_angle(int doublings) {
    return 2 * asin(sqrt(ldexp(0.5, 2 * doublings - SLIVER_BITS)));
}

static BoltzStatus add_sliver(const Integral *integral) {
    double values[3];
    for (int i = 0; i < 3; i++)
        BOLTZ_TRY(even_part(integral, small_angle(i), 1 - ldexp(1, 2 * i - SLIVER_BITS), &values[i]));
    const int order = integral->rule->dimension - 1;
    const double near = values[0] - values[1], far = values[1] - values[2];
    double mean = values[0];
    if (fabs(near) > 1e-11 * values[0] && near * far > 0) {
        const double power = log2(far / near);
        if (power + order < 1e-3)
            return refuse_singularity(integral, "as theta goes to 0 or pi");
        /* The ratio tends to 1/log 2 for a logarithm. */
        mean += near * (fabs(power) < 1e-9 ? M_LOG2E : power / expm1(power * M_LN2)) / (power + order);
    }
    const double edge = small_angle(0), cosine = cos(edge * sqrt(order / (order + 2.0)));
    const double weight = fmax(mean, 0) * edge * ring(order + 1, edge) / order;
    add_harmonics(integral, 1, &cosine, &weight);
    return BOLTZ_OK;
}

static BoltzStatus add_all(Integral *integral) {
    const double wide = M_PI / 2 / WIDE_PANELS, growth = pow(wide / small_angle(0), 1.0 / NARROW_PANELS);
    for (int i = 1; i < WIDE_PANELS; i++) {
        double value;
        BOLTZ_TRY(even_part(integral, i * wide, cos(i * wide), &value));
        integral->tolerance += 1e-15 * value;
    }
    for (int i = WIDE_PANELS; i > 1; i--) {
        BOLTZ_TRY(add_panel(integral, (i - 1) * wide, i * wide, 0));
        integral->tolerance = fmax(integral->tolerance, 1e-15 * integral->sum->values[0]);
    }
    for (int i = 0; i < NARROW_PANELS; i++)
        BOLTZ_TRY(add_panel(integral, wide * pow(growth, -i - 1), wide * pow(growth, -i), 0));
    return add_sliver(integral);
}

BoltzStatus boltz_integrate_angles(const BoltzAngularRule *rule, double g, BoltzHarmonics *harmonics,
                                   BoltzError *error) {
    *harmonics = (BoltzHarmonics){0};
    Integral integral = {.rule = rule, .g = g, .sum = harmonics, .error = error};
    if (!boltz_depends_on_angle(rule->formula)) {
        BOLTZ_TRY(even_part(&integral, M_PI / 2, 0, harmonics->values));
        harmonics->values[0] *= boltz_sphere_measure(rule->dimension);
        return BOLTZ_OK;
    }
    BOLTZ_TRY(add_all(&integral));
    if (!(harmonics->error <= 1e-3 * harmonics->values[0]))
        return refuse_singularity(&integral, "to three digits");
    return BOLTZ_OK;
}
