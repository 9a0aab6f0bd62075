/* Finding the peaks of a formula without being told where to look. A Gaussian stays above underflow for 38 widths, so
 * a coarse cube at every scale sees any that drifts by less than about 100. Narrower ones are nearly always centred
 * on numbers that are written in the formula, or computed in its brackets, so those are tried as coordinates. Each
 * sighting is then climbed. */
#include "core/base/tensor.h"
#include "core/initial/expression/formula_survey.h"

#include <math.h>
#include <string.h>

/* Cubes have half widths from 2^-SCALES to 2^SCALES. */
enum { SCALES = 108, MOST_CLIMBING_STEPS = 300, MOST_POINTS = 257 };

typedef struct {
    BoltzFormulaSurvey *survey;
    double *values; /* room for the finest cube */
    bool saw_value, saw_other, climbed_origin;
    double other[3]; /* the first point whose value was not finite */
} Search;

static int finest_cube(int dimension) {
    return dimension == 2 ? MOST_POINTS : 33;
}

static double height(Search *search, const double *point) {
    const double value = fabs(boltz_formula_evaluate(search->survey->formula, point));
    if (isfinite(value)) {
        search->saw_value = search->saw_value || value > 0;
        return value;
    }
    if (!search->saw_other)
        memcpy(search->other, point, sizeof search->other);
    search->saw_other = true;
    return 0;
}

static double height_beside(Search *search, const BoltzPeak *peak, int axis, double offset) {
    double point[3];
    for (int other = 0; other < 3; other++)
        point[other] = peak->position[other] + (other == axis ? offset : 0);
    return height(search, point);
}

/* A compass search. The peak's widths are its steps, which only shrink so that it cannot jump to another peak. */
static void climb(Search *search, BoltzPeak *peak) {
    bool moving = true;
    for (int round = 0; moving && round < MOST_CLIMBING_STEPS; round++) {
        moving = false;
        for (int axis = 0; axis < search->survey->dimension; axis++) {
            const double step = peak->width[axis];
            const double below = height_beside(search, peak, axis, -step),
                         above = height_beside(search, peak, axis, step);
            if (fmax(below, above) > peak->height) {
                peak->height = fmax(below, above);
                peak->position[axis] += below > above ? -step : step;
            } else if (fmax(below, above) < (1 - 1e-6) * peak->height) {
                peak->width[axis] /= 2;
            } else {
                continue;
            }
            moving = true;
        }
    }
}

/* The least of step, 2 step, 4 step, ... at which the height has changed by the given share; infinite if none. */
static double distance_to_change(Search *search, const BoltzPeak *peak, int axis, double step, double share) {
    for (int doubling = 0; doubling < 4 * SCALES; doubling++, step *= 2)
        if (fabs(height_beside(search, peak, axis, step) - peak->height) > share * peak->height)
            return fabs(step);
    return INFINITY;
}

/* The curvature gives the width of a spike on a broad base; the fall gives that of a plateau. */
static double measure_width(Search *search, const BoltzPeak *peak, int axis) {
    double width = 0;
    for (int side = -1; side <= 1; side += 2) {
        const double near = distance_to_change(search, peak, axis, side * peak->width[axis] / 1024, 1e-3);
        const double far = isinf(near) ? near : distance_to_change(search, peak, axis, side * near, 0.25);
        width = fmax(width, isinf(far) ? far : fmin(16 * near, far));
    }
    return width;
}

/* Whether a known peak lies within `share` of the narrower one's width. */
static bool is_known(const BoltzFormulaSurvey *survey, const BoltzPeak *peak, const double *width, double share) {
    for (const BoltzPeak *known = survey->peaks.at; known < survey->peaks.at + survey->peaks.count; known++) {
        bool near = true;
        for (int axis = 0; axis < survey->dimension; axis++)
            near = near &&
                   fabs(known->position[axis] - peak->position[axis]) <= share * fmin(known->width[axis], width[axis]);
        if (near && peak->height < 1.01 * known->height)
            return true;
    }
    return false;
}

static void explore(Search *search, BoltzPeak peak) {
    BoltzFormulaSurvey *survey = search->survey;
    climb(search, &peak);
    if (is_known(survey, &peak, peak.width, 4))
        return;
    for (int axis = 0; axis < survey->dimension; axis++)
        peak.width[axis] = measure_width(search, &peak, axis);
    if (!is_known(survey, &peak, peak.width, 1))
        boltz_peaks_add(&survey->peaks, &peak);
}

static void search_box(Search *search, const double *low, const double *high, int points, bool with_faces) {
    const int dimension = search->survey->dimension;
    double axes[3][MOST_POINTS] = {0};
    for (int axis = 0; axis < dimension; axis++)
        for (int i = 0; i < points; i++)
            axes[axis][i] = low[axis] + (high[axis] - low[axis]) * i / (points - 1);
    const BoltzTensorGrid grid =
        boltz_tensor_grid(dimension, (int[]){points, points, points}, (const double *[]){axes[0], axes[1], axes[2]});
    /* On a cube far smaller than any feature, rounding would make peaks. */
    double least = INFINITY;
    for (size_t i = 0; i < boltz_tensor_grid_size(&grid); i++) {
        double point[3];
        boltz_tensor_grid_point(&grid, i, point);
        search->values[i] = height(search, point);
        least = fmin(least, search->values[i]);
    }
    BoltzPeaks seeds = {0};
    boltz_find_peaks(&grid, search->values, least * (1 + 1e-3), with_faces, &seeds);
    for (BoltzPeak *seed = seeds.at; seed < seeds.at + seeds.count; seed++) {
        const bool at_origin = boltz_largest(seed->position, 3) == 0;
        for (int axis = 0; axis < dimension; axis++)
            seed->width[axis] = (high[axis] - low[axis]) / (points - 1) / 2;
        if (!at_origin || !search->climbed_origin)
            explore(search, *seed);
        search->climbed_origin = search->climbed_origin || at_origin;
    }
}

static void search_cube(Search *search, const double *centre, double half, int points) {
    const double low[3] = {centre[0] - half, centre[1] - half, centre[2] - half};
    const double high[3] = {centre[0] + half, centre[1] + half, centre[2] + half};
    search_box(search, low, high, points, false);
}

static void search_scales(Search *search, int points) {
    for (int scale = -SCALES; scale <= SCALES; scale++)
        search_cube(search, (double[3]){0}, ldexp(1, scale), points);
}

/* A point that stands above its neighbours at some distance is near a peak, even on the slope of a larger one. */
static void try_point(Search *search, const double *point) {
    BoltzPeak seed = {height(search, point), .position = {point[0], point[1], point[2]}};
    for (int octaves = 3; octaves <= 18 && seed.height > 0; octaves += 5) {
        const double step = ldexp(boltz_largest(point, 3), -octaves);
        bool above = true;
        for (int way = 0; above && way < 2 * search->survey->dimension; way++) {
            above = height_beside(search, &seed, way / 2, way % 2 ? step : -step) < (1 - 1e-9) * seed.height;
            seed.width[way / 2] = step / 2;
        }
        if (above) {
            explore(search, seed);
            return;
        }
    }
}

/* A component's coordinates are written near each other, so a long list is taken in overlapping runs. */
static void search_numbers(Search *search, const BoltzFormulaTraits *traits) {
    enum { RUN = 10, OVERLAP = 4 };
    const int run = search->survey->dimension == 2 ? MOST_POINTS / 4 : RUN;
    for (int start = 0; start == 0 || start + OVERLAP < traits->number_count; start += run - OVERLAP) {
        double axis[MOST_POINTS] = {0};
        int count = 1;
        for (int i = start; i < start + run && i < traits->number_count; i++) {
            axis[count++] = traits->numbers[i];
            axis[count++] = -traits->numbers[i];
        }
        const BoltzTensorGrid grid = boltz_tensor_grid(search->survey->dimension, (int[]){count, count, count},
                                                       (const double *[]){axis, axis, axis});
        for (size_t i = 1; i < boltz_tensor_grid_size(&grid); i++) {
            double point[3];
            boltz_tensor_grid_point(&grid, i, point);
            try_point(search, point);
        }
    }
}

double boltz_formula_survey_span(const BoltzFormulaSurvey *survey) {
    const BoltzPeak *first = survey->peaks.at;
    double span = 0;
    for (const BoltzPeak *peak = first; peak < first + survey->peaks.count; peak++)
        for (int axis = 0; axis < survey->dimension; axis++)
            span = fmax(span, fabs(peak->position[axis] - first->position[axis]) + peak->width[axis]);
    return span;
}

static void search_brackets(Search *search) {
    const BoltzFormulaSurvey *survey = search->survey;
    const BoltzFormulaTraits *written = boltz_formula_traits(survey->formula);
    const double span = boltz_formula_survey_span(survey);
    BoltzPlaces places;
    boltz_formula_places(survey->text, survey->dimension, isnormal(span) ? span : 1, &places);
    for (int i = 0; i < places.point_count; i++)
        try_point(search, places.points[i]);
    int repeated = 0;
    for (int i = 0; i < places.coordinates.number_count; i++)
        for (int j = 0; j < written->number_count; j++)
            repeated += fabs(places.coordinates.numbers[i] / written->numbers[j] - 1) < 1e-13;
    if (repeated < places.coordinates.number_count)
        search_numbers(search, &places.coordinates);
}

static BoltzStatus explain_nothing_found(const Search *search, BoltzError *error) {
    for (int axis = 0; axis < search->survey->dimension && search->saw_value; axis++)
        if (!boltz_formula_traits(search->survey->formula)->uses[axis])
            return BOLTZ_REFUSE_FORMULA(error, "the formula does not decay along v%c, as it does not depend on it",
                                        "xyz"[axis]);
    if (search->saw_value)
        return BOLTZ_REFUSE_FORMULA(
            error,
            "the formula does not decay: f has no peak, and it must fall to zero at large speeds in every direction");
    if (search->saw_other && boltz_largest(search->other, 3) < 1)
        return BOLTZ_REFUSE_FORMULA(
            error, "the formula is NaN (not a number) or infinite at %s, and is positive nowhere that was tried",
            boltz_describe_point(search->survey->dimension, search->other).text);
    return BOLTZ_REFUSE_FORMULA(error, "the formula is zero wherever it was tried, so its mass is zero; if it has a "
                                       "narrow peak, give min and max close around it");
}

static BoltzStatus look_everywhere(Search *search, const BoltzInitial *initial, BoltzError *error) {
    const BoltzFormulaSurvey *survey = search->survey;
    const int dimension = survey->dimension, finest = finest_cube(dimension);
    if (initial->has_box)
        search_box(search, initial->min, initial->max, finest, true);
    search_scales(search, dimension == 2 ? 13 : 7);
    search_numbers(search, boltz_formula_traits(survey->formula));
    search_brackets(search);
    if (!search->saw_value)
        search_scales(search, dimension == 2 ? 65 : 19);
    if (survey->peaks.count == 0)
        return explain_nothing_found(search, error);
    const BoltzPeak first = survey->peaks.at[0];
    const double span = boltz_formula_survey_span(survey);
    for (int spans = 4; spans <= 64 && isfinite(span); spans *= 4)
        search_cube(search, first.position, spans * span, dimension == 2 ? 65 : 21);
    return BOLTZ_OK;
}

BoltzStatus boltz_formula_survey_search(BoltzFormulaSurvey *survey, const BoltzInitial *initial, BoltzError *error) {
    const double origin[3] = {0};
    if (isinf(boltz_formula_evaluate(survey->formula, origin)))
        return BOLTZ_REFUSE_FORMULA(error, "the formula is infinite at %s, and f must be finite",
                                    boltz_describe_point(survey->dimension, origin).text);
    BoltzArena scratch = {0};
    Search search = {.survey = survey};
    search.values = boltz_arena_doubles(&scratch, boltz_power(finest_cube(survey->dimension), survey->dimension));
    const BoltzStatus status = search.values ? look_everywhere(&search, initial, error) : BOLTZ_FAIL_MEMORY(error);
    boltz_arena_release(&scratch);
    return status;
}
