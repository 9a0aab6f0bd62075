/* How far a formula reaches and how fast it falls, from rays out of each peak. */
#include "core/base/tensor.h"
#include "core/initial/expression/formula_survey.h"

#include <math.h>
#include <string.h>

#define FARTHEST_SPANS 1e20
#define NEGLIGIBLE 1e-16

static double along(const BoltzFormulaSurvey *survey, const double *start, const double *direction, double distance,
                    double *point) {
    for (int axis = 0; axis < 3; axis++)
        point[axis] = start[axis] + distance * direction[axis];
    return boltz_formula_evaluate(survey->formula, point);
}

BoltzStatus boltz_formula_survey_mend(const BoltzFormulaSurvey *survey, const double *point, double *value,
                                      BoltzError *error) {
    const BoltzPeak *peak = survey->peaks.at;
    const double original = *value, askew[3] = {0.8 * peak->width[0], 0.5 * peak->width[1], 0.3 * peak->width[2]};
    double other[3], outwards[3];
    /* Close enough for the limit, and far enough for 1 - cos x to keep half its digits. */
    const double before = along(survey, point, askew, -1e-4, other), after = along(survey, point, askew, 1e-4, other);
    *value = (before + after) / 2;
    if (isnan(original) && fabs(before - after) <= 1e-2 * peak->height && fabs(*value) <= 1.01 * peak->height)
        return BOLTZ_OK;

    for (int axis = 0; axis < 3; axis++)
        outwards[axis] = point[axis] - peak->position[axis];
    /* Bisects, in the logarithm of the distance, for the last finite value on the way out from the peak. */
    double inner = peak->height, finite = -128, broken = 0;
    for (int step = 0; step < 13; step++) {
        const double middle = (finite + broken) / 2, met = along(survey, peak->position, outwards, exp2(middle), other);
        inner = isfinite(met) ? met : inner;
        *(isfinite(met) ? &finite : &broken) = middle;
    }
    *value = 0;
    if (fabs(inner) <= 1e-13 * peak->height)
        return BOLTZ_OK;
    const BoltzPointText where = boltz_describe_point(survey->dimension, point);
    if (isinf(original))
        return BOLTZ_REFUSE_FORMULA(error, "the formula is infinite at %s; f must be finite and decay", where.text);
    return BOLTZ_REFUSE_FORMULA(error,
                                "the formula is NaN (not a number) at %s; guard roots, powers and logarithms of "
                                "negative numbers, as in sqrt(max(0, x))",
                                where.text);
}

double boltz_formula_survey_value(const BoltzFormulaSurvey *survey, const double *point) {
    double value = boltz_formula_evaluate(survey->formula, point);
    return isfinite(value) || boltz_formula_survey_mend(survey, point, &value, NULL) == BOLTZ_OK ? value : 0;
}

static double peak_energy(const BoltzFormulaSurvey *survey, const BoltzPeak *peak) {
    double mass = peak->height, square = 0;
    for (int axis = 0; axis < survey->dimension; axis++) {
        mass *= peak->width[axis];
        square += pow(peak->width[axis], 2) + pow(peak->position[axis] - survey->peaks.at->position[axis], 2);
    }
    return mass * square;
}

/* Drops the peaks that do not matter. */
static BoltzStatus check_peaks(BoltzFormulaSurvey *survey, BoltzError *error) {
    BoltzPeaks *peaks = &survey->peaks;
    int kept = 0;
    for (const BoltzPeak *peak = peaks->at; peak < peaks->at + peaks->count; peak++) {
        const double energy = peak_energy(survey, peak);
        if (energy < NEGLIGIBLE * survey->energy && peak->height < NEGLIGIBLE * peaks->at->height)
            continue;
        for (int axis = 0; axis < survey->dimension; axis++) {
            if (isinf(peak->width[axis]))
                return BOLTZ_REFUSE_FORMULA(
                    error,
                    "the formula does not decay along v%c; f must fall to zero at large speeds in every direction",
                    "xyz"[axis]);
            if (!(peak->width[axis] > 1e-11 * fabs(peak->position[axis])))
                return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial/f",
                                  "near %s the formula is infinite, does not decay, or is too narrow to resolve",
                                  boltz_describe_point(survey->dimension, peak->position).text);
        }
        survey->energy += energy;
        peaks->at[kept++] = *peak;
    }
    peaks->count = kept;
    return BOLTZ_OK;
}

/* The directions with components -1, 0 and 1, where ridges tend to lie, then a slanted one in each orthant. */
static bool make_direction(int dimension, int index, double *direction, bool *slanted) {
    static const double slant[3] = {0.83, 0.47, 0.29};
    const int regular = (int)boltz_power(3, dimension) - 1;
    *slanted = index >= regular;
    for (int axis = 0, digits = index + 1; axis < 3; axis++, digits /= 3)
        direction[axis] = *slanted ? ((index - regular) >> axis & 1 ? -1 : 1) * slant[axis] : (digits + 1) % 3 - 1;
    if (dimension == 2)
        direction[2] = 0;
    return index < regular + (1 << dimension);
}

/* The power that f falls with far out along a ray; infinite if it falls faster than any. */
static double ray_power(const BoltzFormulaSurvey *survey, const double *direction) {
    const double span = boltz_formula_survey_span(survey), *start = survey->peaks.at->position;
    double point[3];
    const double near = along(survey, start, direction, 1e4 * span, point);
    const double power = log10(fabs(near / along(survey, start, direction, 1e7 * span, point))) / 3;
    return isfinite(power) ? round(100 * power) / 100 : INFINITY;
}

static BoltzStatus find_tail_power(BoltzFormulaSurvey *survey, BoltzError *error) {
    const int dimension = survey->dimension;
    double direction[3], slowest = INFINITY, equivalent = INFINITY;
    bool slanted;
    for (int index = 0; make_direction(dimension, index, direction, &slanted); index++) {
        const double power = ray_power(survey, direction);
        slowest = fmin(slowest, power);
        /* A ridge of constant width holds less than a tail that fills a cone. */
        equivalent = fmin(equivalent, slanted ? power : power + dimension - 1);
    }
    if (slowest < 0.2)
        return BOLTZ_REFUSE_FORMULA(
            error, "the formula does not decay; f must fall to zero at large speeds in every direction");
    if (equivalent <= dimension + 2)
        return BOLTZ_REFUSE_FORMULA(error,
                                    "the formula does not decay fast enough: it falls like |v|^-%g, so its %s "
                                    "infinite; in %dD it must fall faster than |v|^-%d",
                                    slowest, equivalent <= dimension ? "mass and energy are" : "energy is", dimension,
                                    dimension + 2);
    if (isfinite(equivalent)) {
        survey->tail_power = equivalent;
        survey->lost_energy = pow(FARTHEST_SPANS, dimension + 2 - equivalent);
    }
    return BOLTZ_OK;
}

static BoltzStatus follow_ray(BoltzFormulaSurvey *survey, const BoltzPeak *peak, const double *direction,
                              BoltzError *error) {
    const int dimension = survey->dimension;
    const double span = boltz_formula_survey_span(survey), growth = exp2(0.25);
    const double first = fmin(fmin(peak->width[0], peak->width[1]), peak->width[dimension - 1]);
    double reach = first, point[3];
    for (int step = 0; first * pow(growth, step) < FARTHEST_SPANS * span; step++) {
        const double distance = first * pow(growth, step);
        double value = along(survey, peak->position, direction, distance, point);
        if (!isfinite(value))
            BOLTZ_TRY(boltz_formula_survey_mend(survey, point, &value, error));
        if (value == 0 && distance > 64 * span)
            break;
        if (fabs(value) * pow(distance, dimension) > NEGLIGIBLE * survey->energy / (distance * distance))
            reach = distance * growth;
    }
    for (int axis = 0; axis < 3; axis++) {
        survey->low[axis] = fmin(survey->low[axis], peak->position[axis] + reach * direction[axis]);
        survey->high[axis] = fmax(survey->high[axis], peak->position[axis] + reach * direction[axis]);
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_formula_survey_bound(BoltzFormulaSurvey *survey, BoltzError *error) {
    BOLTZ_TRY(check_peaks(survey, error));
    BOLTZ_TRY(find_tail_power(survey, error));
    const BoltzPeaks *peaks = &survey->peaks;
    memcpy(survey->low, peaks->at->position, sizeof survey->low);
    memcpy(survey->high, peaks->at->position, sizeof survey->high);
    double direction[3];
    bool slanted;
    for (const BoltzPeak *peak = peaks->at; peak < peaks->at + peaks->count; peak++)
        for (int index = 0; make_direction(survey->dimension, index, direction, &slanted); index++)
            BOLTZ_TRY(follow_ray(survey, peak, direction, error));
    return BOLTZ_OK;
}
