/* Each cell has Newton's series through the nearest nodes, cut where its terms are smallest. */
#include "core/initial/grid/stretch.h"

#include <gsl/gsl_interp.h>
#include <gsl/gsl_poly.h>
#include <math.h>

enum { MOST_TERMS = 14, SECANT_STEPS = 12 };

/* Both the index and the coordinate run from 0 to 1 across the cell. */
typedef struct {
    int terms;
    double doubt, indices[MOST_TERMS], differences[MOST_TERMS];
} Series;

static Series expand(int points, const double *nodes, int cell) {
    const int count = points < MOST_TERMS ? points : MOST_TERMS;
    Series series = {.terms = 2, .doubt = 1};
    double coordinates[MOST_TERMS] = {0}, sizes[MOST_TERMS], product = 1;
    for (int i = 0, below = cell, above = cell + 1; i < count; i++) {
        const int node = above == points || (below >= 0 && i % 2 == 0) ? below-- : above++;
        series.indices[i] = node - cell;
        coordinates[i] = (nodes[node] - nodes[cell]) / (nodes[cell + 1] - nodes[cell]);
    }
    gsl_poly_dd_init(series.differences, series.indices, coordinates, count);
    for (int i = 0; i < count; i++) {
        sizes[i] = fabs(series.differences[i] * product);
        product *= 0.5 - series.indices[i];
    }
    /* Two terms at a time, as symmetry can make one vanish. A large term could fold the cell over. */
    for (int terms = 2; terms + 2 <= count && sizes[terms] + sizes[terms + 1] < 0.2; terms += 2)
        if (sizes[terms] + sizes[terms + 1] < series.doubt) {
            series.doubt = sizes[terms] + sizes[terms + 1];
            series.terms = terms + 2;
        }
    return series;
}

double boltz_stretch_doubt(int points, const double *nodes, int cell) {
    return expand(points, nodes, cell).doubt;
}

double boltz_stretch_index(int points, const double *nodes, double coordinate) {
    const int cell = (int)gsl_interp_bsearch(nodes, coordinate, 0, points - 1);
    const Series series = expand(points, nodes, cell);
    const double target = (coordinate - nodes[cell]) / (nodes[cell + 1] - nodes[cell]);
    double index = target, before = round(target), miss_before = before - target;
    for (int step = 0; step < SECANT_STEPS; step++) {
        const double miss = gsl_poly_dd_eval(series.differences, series.indices, series.terms, index) - target;
        if (fabs(miss) < 1e-15 || miss == miss_before)
            break;
        const double next = index - miss * (index - before) / (miss - miss_before);
        before = index;
        miss_before = miss;
        index = fmin(fmax(next, 0), 1);
    }
    return cell + index;
}
