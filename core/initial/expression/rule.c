/* The midpoint rule in t = sum over the peaks of asinh((v - peak)/width). The map is analytic, so the rule converges
 * geometrically on smooth data, and its nodes crowd at each peak in step with the peak's width. For a heavy tail, a
 * second asinh shortens the many decades that it spans. */
#include "core/initial/expression/rule.h"

#include <math.h>

typedef struct {
    int count;
    double centre[BOLTZ_MAX_PEAKS], width[BOLTZ_MAX_PEAKS];
    double middle, core; /* of the second asinh; no core means none */
} Map;

static double map_value(const Map *map, double v) {
    double t = 0;
    for (int i = 0; i < map->count; i++)
        t += asinh((v - map->centre[i]) / map->width[i]);
    return map->core > 0 ? asinh((t - map->middle) / map->core) : t;
}

static double map_slope(const Map *map, double v) {
    double slope = 0;
    for (int i = 0; i < map->count; i++)
        slope += 1 / hypot(v - map->centre[i], map->width[i]);
    return map->core > 0 ? slope / (map->core * cosh(map_value(map, v))) : slope;
}

static Map make_map(const BoltzFormulaSurvey *survey, int axis) {
    const bool heavy = survey->tail_power > 0;
    Map map = {0};
    for (const BoltzPeak *peak = survey->peaks.at; peak < survey->peaks.at + survey->peaks.count; peak++) {
        const double width = (heavy ? 1.5 : 4) * peak->width[axis];
        if (map_slope(&map, peak->position[axis]) < 0.7 / width) {
            map.centre[map.count] = peak->position[axis];
            map.width[map.count++] = width;
        }
    }
    if (heavy) {
        const double span = boltz_formula_survey_span(survey);
        const double low = map_value(&map, map.centre[0] - span), high = map_value(&map, map.centre[0] + span);
        map.middle = (low + high) / 2;
        map.core = 2 * map.count + (high - low) / 2;
    }
    return map;
}

/* Bisects in asinh of the distance from the first peak, as the box may span many decades. */
static double invert(const Map *map, double t, double reach) {
    double high = asinh(reach / map->width[0]), low = -high, v = map->centre[0];
    for (int step = 0; step < 64; step++) {
        const double middle = (low + high) / 2;
        v = map->centre[0] + map->width[0] * sinh(middle);
        *(map_value(map, v) < t ? &low : &high) = middle;
    }
    return v;
}

void boltz_formula_survey_rule(const BoltzFormulaSurvey *survey, int axis, int count, double about, double *nodes,
                               double *rows) {
    const Map map = make_map(survey, axis);
    const double low = map_value(&map, survey->low[axis]), high = map_value(&map, survey->high[axis]);
    /* The highest peak falls between two nodes, which halves a jump there evenly. */
    const double step = (high - low) / (count - 2), anchor = map_value(&map, map.centre[0]) + step / 2;
    const double start = anchor - step * ceil((anchor - low) / step);
    for (int i = 0; i < count; i++) {
        nodes[i] = invert(&map, start + step * i, 1e12 * (survey->high[axis] - survey->low[axis]));
        rows[i] = step / map_slope(&map, nodes[i]);
        for (int power = 1; power < BOLTZ_POWERS; power++)
            rows[power * count + i] = rows[(power - 1) * count + i] * (nodes[i] - about);
    }
}

void boltz_formula_survey_map(const BoltzFormulaSurvey *survey, int axis, int cells, double *nodes, double *slopes) {
    const Map map = make_map(survey, axis);
    const double low = map_value(&map, survey->low[axis]), step = (map_value(&map, survey->high[axis]) - low) / cells;
    for (int i = 0; i <= cells; i++) {
        nodes[i] = invert(&map, low + step * i, 1e12 * (survey->high[axis] - survey->low[axis]));
        slopes[i] = step / map_slope(&map, nodes[i]);
    }
}
