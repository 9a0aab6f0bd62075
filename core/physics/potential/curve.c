#define HAVE_INLINE /* GSL's search and polynomials, which are most of the cost of scattering */
#include "core/physics/potential/curve.h"

#include <gsl/gsl_interp.h>
#include <gsl/gsl_poly.h>
#include <math.h>

/* Widths over r. Only a jump or a kink needs a piece as narrow as BROKEN, and a jump is placed to NARROWEST. */
static const double BROKEN = 1e-6, NARROWEST = 1e-12, WIDEST = 0.25;

typedef struct {
    BoltzFormula *formula;
    double tolerance, least;
    BoltzCurve *curve;
    double narrowest; /* piece of the newest break */
    BoltzError *error;
} Fit;

BoltzStatus boltz_potential_formula_at(BoltzFormula *formula, double r, double *u, BoltzError *error) {
    *u = boltz_formula_evaluate(formula, (const double[3]){r});
    if (isfinite(*u))
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_INVALID, "/kernel/potential/u",
                      "the potential is not finite at r = %.4g, which collisions reach: it is %s there", r,
                      isnan(*u) ? "not a number" : "infinite (write a hard wall as a large number, such as 1e30)");
}

/* Pieces shrink towards a break from both sides, and it lies in the narrowest. */
static void note_break(Fit *fit, double from, double width) {
    BoltzCurve *curve = fit->curve;
    const bool is_new = curve->break_count == 0 || from > curve->breaks[curve->break_count - 1] * (1 + 8 * BROKEN);
    if (is_new ? curve->break_count == BOLTZ_CURVE_BREAKS : width > fit->narrowest)
        return;
    curve->break_count += is_new;
    curve->breaks[curve->break_count - 1] = from;
    fit->narrowest = width;
}

static BoltzStatus add_piece(Fit *fit, double from, double to) {
    BoltzCurve *curve = fit->curve;
    if (curve->pieces == BOLTZ_CURVE_PIECES)
        return BOLTZ_FAIL(fit->error, BOLTZ_INVALID, "/kernel/potential/u",
                          "the potential is too rough near r = %.4g: it has too many jumps or wiggles, or its terms "
                          "cancel and leave rounding errors",
                          from);
    const double width = to - from;
    double values[BOLTZ_CURVE_POINTS], *differences = curve->differences[curve->pieces], size = 0, error = 0;
    for (int i = 0; i < BOLTZ_CURVE_POINTS; i++) {
        BOLTZ_TRY(boltz_potential_formula_at(fit->formula, from + width * curve->nodes[i], &values[i], fit->error));
        size = fmax(size, fabs(values[i]));
    }
    gsl_poly_dd_init(differences, curve->nodes, values, BOLTZ_CURVE_POINTS);
    for (int i = 1; i < BOLTZ_CURVE_POINTS; i++) {
        const double x = (curve->nodes[i - 1] + curve->nodes[i]) / 2;
        double value;
        BOLTZ_TRY(boltz_potential_formula_at(fit->formula, from + width * x, &value, fit->error));
        error = fmax(error, fabs(value - gsl_poly_dd_eval(differences, curve->nodes, BOLTZ_CURVE_POINTS, x)));
    }
    if (error > fit->tolerance * (size + fit->least) && width > NARROWEST * from) {
        BOLTZ_TRY(add_piece(fit, from, from + width / 2));
        return add_piece(fit, from + width / 2, to);
    }
    /* A polynomial through a jump would overshoot. */
    for (int i = 1; width <= NARROWEST * from && i < BOLTZ_CURVE_POINTS; i++)
        differences[i] = 0;
    if (width < BROKEN * from)
        note_break(fit, from, width);
    curve->ends[++curve->pieces] = to;
    return BOLTZ_OK;
}

BoltzStatus boltz_curve_fit(BoltzFormula *formula, double from, double to, double tolerance, double least,
                            BoltzCurve *curve, BoltzError *error) {
    Fit fit = {formula, tolerance, least, curve, .error = error};
    for (int i = 0; i < BOLTZ_CURVE_POINTS; i++)
        curve->nodes[i] = (1 - cos(M_PI * i / (BOLTZ_CURVE_POINTS - 1))) / 2;
    curve->ends[0] = from;
    while (curve->ends[curve->pieces] < to)
        BOLTZ_TRY(add_piece(&fit, curve->ends[curve->pieces], fmin(curve->ends[curve->pieces] * (1 + WIDEST), to)));
    return BOLTZ_OK;
}

double boltz_curve_at(const BoltzCurve *curve, double r) {
    if (r >= curve->ends[curve->pieces])
        return 0;
    const size_t piece = gsl_interp_bsearch(curve->ends, r, 0, curve->pieces);
    const double *ends = curve->ends + piece;
    return gsl_poly_dd_eval(curve->differences[piece], curve->nodes, BOLTZ_CURVE_POINTS,
                            (r - ends[0]) / (ends[1] - ends[0]));
}
