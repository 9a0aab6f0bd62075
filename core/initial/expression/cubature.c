/* One adaptive integral within another, each in the coordinate that rule.c maps its axis to. The innermost finds the
 * jumps, and the others the kinks that those leave. Which of an outer integral's nodes count is known only afterwards,
 * so the inner integrals at those are taken again to visit their own. */
#include "core/initial/expression/cubature.h"

#include "core/initial/expression/rule.h"
#include "core/numerics/quadrature/line.h"

#include <math.h>

enum { MAP_CELLS = 256, MOST_EVALUATIONS = 25000000 };

typedef struct {
    const BoltzCubature *cubature;
    double nodes[3][MAP_CELLS + 1], slopes[3][MAP_CELLS + 1];
    double point[3];
    BoltzLineJumps jumps[3];
    long evaluations;
} Sweep;

typedef struct {
    Sweep *sweep;
    int axis;
    double weight; /* of the outer nodes that this line lies on */
} Line;

/* Moves the point along the line, by cubic interpolation of the map. Returns the map's slope. */
static double move(const Line *line, double along) {
    const double position = MAP_CELLS * along;
    const int cell = position < MAP_CELLS ? (int)position : MAP_CELLS - 1;
    const double *node = line->sweep->nodes[line->axis] + cell, *slope = line->sweep->slopes[line->axis] + cell;
    const double t = position - cell, rise = node[1] - node[0];
    const double square = 3 * rise - 2 * slope[0] - slope[1], cube = slope[0] + slope[1] - 2 * rise;
    line->sweep->point[line->axis] = node[0] + t * (slope[0] + t * (square + t * cube));
    return MAP_CELLS * (slope[0] + t * (2 * square + 3 * t * cube));
}

static double integrate(Sweep *sweep, int axis, double weight);

static double value_along(void *context, double along) {
    const Line *line = context;
    Sweep *sweep = line->sweep;
    const double slope = move(line, along);
    if (sweep->evaluations > MOST_EVALUATIONS)
        return 0;
    if (line->axis > 0)
        return slope * integrate(sweep, line->axis - 1, 0);
    sweep->evaluations++;
    return slope * sweep->cubature->function(sweep->cubature->context, sweep->point);
}

static void visit_along(void *context, double along, double weight, double value) {
    const Line *line = context;
    const BoltzCubature *cubature = line->sweep->cubature;
    const double slope = move(line, along);
    if (line->axis > 0)
        integrate(line->sweep, line->axis - 1, line->weight * weight * slope);
    else
        cubature->visit(cubature->context, line->sweep->point, line->weight * weight * value);
}

/* Over this axis and those before it. With a weight of 0, it visits nothing. */
static double integrate(Sweep *sweep, int axis, double weight) {
    const BoltzCubature *cubature = sweep->cubature;
    const BoltzFormulaSurvey *shape = cubature->shape;
    double tolerance = cubature->tolerance;
    for (int outer = axis + 1; outer < shape->dimension; outer++)
        tolerance /= shape->high[outer] - shape->low[outer];
    const BoltzLineIntegrand line = {value_along, weight > 0 ? visit_along : NULL, &(Line){sweep, axis, weight},
                                     tolerance, &sweep->jumps[axis]};
    return boltz_integrate_line(&line, 0, 1, cubature->panels);
}

double boltz_cubature_run(const BoltzCubature *cubature) {
    const int dimension = cubature->shape->dimension;
    Sweep sweep = {.cubature = cubature};
    for (int axis = 0; axis < dimension; axis++)
        boltz_formula_survey_map(cubature->shape, axis, MAP_CELLS, sweep.nodes[axis], sweep.slopes[axis]);
    integrate(&sweep, dimension - 1, 1);
    return (double)sweep.evaluations / MOST_EVALUATIONS;
}
