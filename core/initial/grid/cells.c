/* The mass below each edge is known exactly, and f is its derivative. So f at the middle of a cell is taken from the
 * polynomial through the nearest edges. Among even cells that keeps the mass, and takes the h^2/12 out of the
 * temperature, exactly. */
#include "core/initial/grid/cells.h"

#include "core/base/tensor.h"
#include "core/initial/grid/spline.h"

#include <gsl/gsl_poly.h>
#include <math.h>

/* A polynomial takes in this many cells on each side, so f is zero from the next on. */
enum { NEIGHBOURS = 3, PADDING = NEIGHBOURS + 1, MOST_EDGES = 2 * NEIGHBOURS + 2 };
/* It would swing if their widths differed by more than this factor. */
static const double MOST_UNEVEN = 4;

/* With PADDING more cells on each side, as wide as the outermost. */
static double *padded_edges(const BoltzSamples *cells, int axis, BoltzArena *arena) {
    const int count = cells->points[axis];
    const double *middles = cells->axes[axis];
    double *padded = boltz_arena_doubles(arena, count + 1 + 2 * PADDING);
    if (!padded)
        return NULL;
    double *edges = padded + PADDING;
    for (int i = 1; i < count; i++)
        edges[i] = (middles[i - 1] + middles[i]) / 2;
    edges[0] = 2 * middles[0] - edges[1];
    edges[count] = 2 * middles[count - 1] - edges[count - 1];
    for (int i = 0; cells->edges[axis] && i <= count; i++)
        edges[i] = cells->edges[axis][i];
    for (int i = 1; i <= PADDING; i++) {
        edges[-i] = edges[0] - i * (edges[1] - edges[0]);
        edges[count + i] = edges[count] + i * (edges[count] - edges[count - 1]);
    }
    return padded;
}

static int neighbours_of(const double *edges, int count, int cell) {
    double narrowest = edges[cell + 1] - edges[cell], widest = narrowest;
    for (int reach = 1; reach <= NEIGHBOURS; reach++) {
        if (cell - reach < -PADDING || cell + reach >= count + PADDING)
            return reach - 1;
        for (int other = cell - reach; other <= cell + reach; other += 2 * reach) {
            narrowest = fmin(narrowest, edges[other + 1] - edges[other]);
            widest = fmax(widest, edges[other + 1] - edges[other]);
        }
        if (reach > 1 && widest > MOST_UNEVEN * narrowest)
            return reach - 1;
    }
    return NEIGHBOURS;
}

/* The weights of the averages in f at the middle of a cell. Cells count from the first that is not padding. */
static BoltzStencil middle_stencil(const double *edges, int count, int cell) {
    /* In the padding, the cells further out are even and empty, and only the first few of the data count. */
    const bool inside = cell >= 0 && cell < count;
    const int reach = inside ? neighbours_of(edges, count, cell) : NEIGHBOURS, nodes = 2 * reach + 2;
    const double width = edges[cell + 1] - edges[cell], middle = edges[cell] + width / 2;
    double places[MOST_EDGES];
    for (int i = 0; i < nodes; i++)
        places[i] = inside ? (edges[cell - reach + i] - middle) / width : i - reach - 0.5;
    BoltzStencil stencil = {.first = cell - reach < 0 || cell - reach >= count ? 0 : cell - reach};
    for (int i = 0; i + 1 < nodes; i++) {
        if (cell - reach + i < 0 || cell - reach + i >= count)
            continue;
        double below[MOST_EDGES], differences[MOST_EDGES], taylor[MOST_EDGES], work[MOST_EDGES];
        for (int j = 0; j < nodes; j++)
            below[j] = j > i ? places[i + 1] - places[i] : 0;
        gsl_poly_dd_init(differences, places, below, nodes);
        gsl_poly_dd_taylor(taylor, 0, differences, places, nodes, work);
        stencil.weights[stencil.count++] = taylor[1];
    }
    return stencil;
}

/* For a Gaussian, the first term that the polynomial lacks is this function of the whole change that it makes. */
static double stencil_error(size_t before, size_t count, size_t after, const double *averages, const double *values) {
    const double peak = boltz_largest(averages, before * count * after);
    double change = 0;
    for (size_t slab = 0; slab < before; slab++)
        for (size_t i = 0; i < count * after; i++)
            change = fmax(change, fabs(values[(slab * (count + 2 * PADDING) + PADDING) * after + i] - *averages++));
    return fmin(peak * pow(9 * change / peak, 4), 2 * change);
}

static void weigh_cells(const BoltzSamples *cells, int dimension, const double *const *edges, size_t size,
                        BoltzCellFacts *facts) {
    double first[3] = {0}, second[3] = {0}, middle[3] = {0}, width[3] = {0};
    for (size_t i = 0; i < size; i++) {
        double mass = cells->values[i];
        size_t rest = i;
        for (int axis = dimension - 1; axis >= 0 && edges[axis]; rest /= cells->points[axis--]) {
            const double *edge = edges[axis] + rest % cells->points[axis];
            mass *= width[axis] = edge[1] - edge[0];
            middle[axis] = edge[0] + width[axis] / 2 - edges[axis][cells->points[axis] / 2];
        }
        facts->mass += mass;
        facts->lowest = fmin(facts->lowest, cells->values[i]);
        for (int axis = 0; axis < dimension; axis++) {
            first[axis] += mass * middle[axis];
            second[axis] += mass * (middle[axis] * middle[axis] - width[axis] * width[axis] / 12);
        }
    }
    facts->lowest /= boltz_largest(cells->values, size);
    for (int axis = 0; axis < dimension; axis++)
        facts->variances[axis] = second[axis] / facts->mass - pow(first[axis] / facts->mass, 2);
}

BoltzStatus boltz_cells_to_points(const BoltzSamples *cells, int dimension, BoltzArena *arena, BoltzSamples *points,
                                  BoltzCellFacts *facts, BoltzError *error) {
    BoltzArena scratch = {0};
    const double *edges[3] = {0};
    size_t before = 1, after = 1;
    for (int axis = 0; axis < dimension; axis++)
        after *= cells->points[axis];
    const size_t size = after;
    *facts = (BoltzCellFacts){0};
    *points = (BoltzSamples){.values = cells->values};
    for (int axis = 0; axis < dimension && points->values; before *= points->points[axis++]) {
        const int count = cells->points[axis], padded = points->points[axis] = count + 2 * PADDING;
        after /= count;
        const double *all = padded_edges(cells, axis, &scratch);
        BoltzStencil *stencils = boltz_arena_alloc(&scratch, padded, sizeof *stencils);
        double *middles = boltz_arena_doubles(arena, padded);
        double *values = boltz_arena_doubles(axis + 1 == dimension ? arena : &scratch, before * padded * after);
        if (all && stencils && middles && values) {
            edges[axis] = all + PADDING;
            for (int i = 0; i < padded; i++) {
                middles[i] = (all[i] + all[i + 1]) / 2;
                stencils[i] = middle_stencil(edges[axis], count, i - PADDING);
            }
            boltz_apply_stencils(stencils, padded, count, before, after, points->values, values);
            facts->error += stencil_error(before, count, after, points->values, values);
        }
        points->axes[axis] = middles;
        points->values = all && stencils && middles ? values : NULL;
    }
    if (points->values)
        weigh_cells(cells, dimension == 3 ? 3 : 2, edges, size, facts);
    boltz_arena_release(&scratch);
    return points->values ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}
