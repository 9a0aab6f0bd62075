#include "core/space/sharp/piece.h"

#include "core/space/sharp/blend.h"

#include <gsl/gsl_interp.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

/* A bell is 1e-14 of its height at the ends of its box, and these panels integrate it to 1e-7. */
enum { BELL_WIDTHS = 8, BELL_PANELS = 7, FORMULA_PANELS = 12 };

static void take_box(const BoltzSharpData *data, SharpPiece *piece) {
    memcpy(piece->low, data->low, sizeof piece->low);
    memcpy(piece->high, data->high, sizeof piece->high);
}

BoltzStatus boltz_sharp_pieces(const BoltzState *state, void (*visit)(void *context, const SharpPiece *piece),
                               void *context, BoltzError *error) {
    const BoltzSharpData *data = &state->sharp->data;
    const int dimension = state->space.dimension;
    if (data->formula) {
        SharpPiece piece = {state, .panels = FORMULA_PANELS, data->peak_count, data->peaks};
        take_box(data, &piece);
        BOLTZ_TRY(boltz_formula_create(data->formula, dimension == 2 ? BOLTZ_FORMULA_F_2D : BOLTZ_FORMULA_F_3D,
                                       &piece.formula, error));
        visit(context, &piece);
        boltz_formula_destroy(piece.formula);
    }
    if (data->samples) {
        SharpPiece piece = {.state = state};
        take_box(data, &piece);
        for (int axis = 0; axis < dimension; axis++)
            piece.panels = (int)fmax(piece.panels, data->points[axis] / 2.0);
        visit(context, &piece);
    }
    for (size_t i = 0; i < (size_t)data->bell_count; i++) {
        SharpPiece piece = {state, .bell = data->bells + i * BOLTZ_BELL_NUMBERS, .panels = BELL_PANELS};
        for (int axis = 0; axis < dimension; axis++) {
            piece.low[axis] = piece.bell[1 + axis] - BELL_WIDTHS * piece.bell[4 + axis];
            piece.high[axis] = piece.bell[1 + axis] + BELL_WIDTHS * piece.bell[4 + axis];
        }
        visit(context, &piece);
    }
    return BOLTZ_OK;
}

static double sample_value(const BoltzSharpData *data, const double *velocity, bool cubic) {
    Blend blend = BLEND_FIRST_POINT;
    for (int axis = 0; axis < 3 && data->points[axis] > 1; axis++) {
        const double *nodes = data->axes[axis];
        const int points = data->points[axis], cell = (int)gsl_interp_bsearch(nodes, velocity[axis], 0, points - 1);
        const int count = cubic && points >= BLEND_CUBIC ? BLEND_CUBIC : 2;
        const int first = count == 2 || cell == 0 ? cell : cell + 2 < points ? cell - 1 : points - count;
        boltz_blend_set(&blend, axis, first, count, nodes + first, velocity[axis]);
    }
    return boltz_blend_gather(&blend, data->points, data->samples);
}

/* A value that is not finite was found to be a limit, or to lie where f has vanished. */
static double formula_value(const SharpPiece *piece, const double *velocity) {
    const double nudge = 1e-5 * piece->state->speed;
    double value = boltz_formula_evaluate(piece->formula, velocity);
    if (!isfinite(value))
        value = boltz_formula_evaluate(
            piece->formula, (double[]){velocity[0] + nudge, velocity[1] + 0.6 * nudge, velocity[2] + 0.4 * nudge});
    return isfinite(value) ? value : 0;
}

double boltz_sharp_piece_value(const SharpPiece *piece, const double *velocity, bool cubic) {
    const BoltzSharpData *data = &piece->state->sharp->data;
    if (!piece->bell)
        return data->factor *
               (piece->formula ? formula_value(piece, velocity) : sample_value(data, velocity, cubic || data->smooth));
    double square = 0;
    for (int axis = 0; axis < piece->state->space.dimension; axis++)
        square += pow((velocity[axis] - piece->bell[1 + axis]) / piece->bell[4 + axis], 2);
    return data->factor * piece->bell[0] * exp(-square / 2);
}

/* One integral within another. Which of an outer one's nodes count is known only afterwards, so the inner integrals at
 * those are made again to take their own. */
typedef struct {
    const SharpPiece *piece;
    const SharpIntegral *integral;
    double velocity[3];
    BoltzLineJumps jumps[3];
} Sweep;

typedef struct {
    Sweep *sweep;
    int axis;
    double weight; /* of the outer nodes that this line lies on; 0 takes none */
} Line;

static double integrate_from(Sweep *sweep, int axis, double weight);

static double value_along(void *context, double x) {
    const Line *line = context;
    line->sweep->velocity[line->axis] = x;
    return integrate_from(line->sweep, line->axis + 1, 0);
}

static void take_along(void *context, double x, double weight, double value) {
    const Line *line = context;
    Sweep *sweep = line->sweep;
    sweep->velocity[line->axis] = x;
    if (line->axis + 1 < sweep->piece->state->space.dimension)
        integrate_from(sweep, line->axis + 1, line->weight * weight);
    else
        sweep->integral->take(sweep->integral->context, sweep->velocity, line->weight * weight * value);
}

/* Samples are smooth within a cell, and known no better than Gauss's two points integrate it. */
static double integrate_cells(const Line *line, const double *cuts, int count) {
    Sweep *sweep = line->sweep;
    const double *node = sweep->piece->state->sharp->data.axes[line->axis];
    const double *last = node + sweep->piece->state->sharp->data.points[line->axis] - 1;
    const double end = fmin(sweep->piece->high[line->axis], *last), *cut = cuts;
    double sum = 0, from = fmax(sweep->piece->low[line->axis], *node);
    while (from < end) {
        while (node < last && *node <= from)
            node++;
        while (cut < cuts + count && *cut <= from)
            cut++;
        const double to = fmin(*node, cut < cuts + count ? fmin(*cut, end) : end), half = (to - from) / 2;
        for (int side = -1; side <= 1; side += 2) {
            sweep->velocity[line->axis] = from + half * (1 + side / sqrt(3));
            sum += half * integrate_from(sweep, line->axis + 1, line->weight * half);
        }
        from = to;
    }
    return sum;
}

static double value_here(const Sweep *sweep, double weight) {
    const SharpIntegral *integral = sweep->integral;
    double value = boltz_sharp_piece_value(sweep->piece, sweep->velocity, integral->take != NULL);
    if (value != 0)
        value *= integral->function(integral->context, sweep->velocity);
    if (value != 0 && weight > 0 && integral->take)
        integral->take(integral->context, sweep->velocity, weight * value);
    return value;
}

static double integrate_from(Sweep *sweep, int axis, double weight) {
    const SharpPiece *piece = sweep->piece;
    const SharpIntegral *integral = sweep->integral;
    while (axis < piece->state->space.dimension && !integral->over[axis])
        axis++;
    if (axis == piece->state->space.dimension)
        return value_here(sweep, weight);
    if (integral->may_go_on && !integral->may_go_on(integral->context))
        return 0;
    double cuts[SHARP_MOST_CUTS + BOLTZ_MAX_SHARP_PEAKS];
    int count = integral->cuts ? integral->cuts(integral->context, axis, sweep->velocity, piece->low[axis],
                                                piece->high[axis], cuts)
                               : 0;
    for (int i = 0; i < piece->peak_count; i++)
        cuts[count++] = piece->peaks[i][axis];
    gsl_sort(cuts, 1, count);
    Line line = {sweep, axis, weight};
    if (!piece->formula && !piece->bell)
        return integrate_cells(&line, cuts, count);
    BoltzLineIntegrand integrand = {value_along, weight > 0 ? take_along : NULL, &line, integral->tolerance,
                                    &sweep->jumps[axis]};
    for (int outer = 0; outer < axis; outer++)
        integrand.tolerance /= integral->over[outer] ? piece->high[outer] - piece->low[outer] : 1;
    return boltz_integrate_cut_line(&integrand, piece->low[axis], piece->high[axis], piece->panels, cuts, count);
}

double boltz_sharp_piece_integrate(const SharpPiece *piece, const SharpIntegral *integral, const double *velocity) {
    Sweep sweep = {piece, integral, .velocity = {velocity[0], velocity[1], velocity[2]}};
    return integrate_from(&sweep, 0, integral->take ? 1 : 0);
}
