/* Each candidate interpolates the roughest lines of the data to the middles of the cells and back. What the round
 * trip loses is about twice the error of interpolating smooth data, and about the noise of rough data; it also shows
 * ringing. So smooth data gets a high degree, and noise or a wild spacing gets a low one. */
#include "core/initial/grid/axis.h"

#include "core/initial/grid/stretch.h"
#include "core/numerics/quadrature/gauss.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

enum { MOST_LINES = 24, GAUSS_POINTS = 10, MOST_PIECES = 64, LONG_AXIS = 4096 };

typedef struct {
    int points, lines;
    double *values;    /* [points][lines] */
    double *influence; /* of each point on the mass and energy, over the data's */
    double peak;
} Trial;

typedef struct {
    const double *coordinates, *nodes;
    int degree;
    double error, score;
} Candidate;

static bool pick_lines(size_t before, size_t after, const double *values, BoltzArena *scratch, Trial *trial) {
    const size_t points = trial->points, lines = before * after;
    trial->lines = lines < MOST_LINES ? (int)lines : MOST_LINES;
    trial->values = boltz_arena_doubles(scratch, points * trial->lines);
    double *roughness = boltz_arena_doubles(scratch, lines);
    if (scratch->failed)
        return false;
    for (size_t slab = 0; slab < before; slab++)
        for (size_t i = 1; i + 1 < points; i++) {
            const double *row = values + (slab * points + i - 1) * after;
            double *roughest = roughness + slab * after;
            for (size_t k = 0; k < after; k++) {
                const double bend =
                    fabs(row[k] - 2 * row[k + after] + row[k + 2 * after]) + 1e-12 * fabs(row[k + after]);
                roughest[k] = bend > roughest[k] ? bend : roughest[k];
            }
        }
    size_t picked[MOST_LINES];
    gsl_sort_largest_index(picked, trial->lines, roughness, 1, lines);
    for (int line = 0; line < trial->lines && after > 0; line++) {
        const double *start = values + picked[line] / after * points * after + picked[line] % after;
        for (size_t i = 0; i < points; i++)
            trial->values[i * trial->lines + line] = start[i * after];
    }
    return true;
}

/* Wide outer cells turn a little ringing into a large error of the temperature. The coordinate 0 is at the peak. */
static void weigh_points(const double *coordinates, Trial *trial) {
    double mass = 0, energy = 0;
    for (int i = 0; i < trial->points; i++) {
        trial->influence[i] = coordinates[i + (i + 1 < trial->points)] - coordinates[i - (i > 0)];
        for (int line = 0; line < trial->lines; line++) {
            const double size = fabs(trial->values[(size_t)i * trial->lines + line]);
            trial->peak = fmax(trial->peak, size);
            mass += trial->influence[i] * size;
            energy += trial->influence[i] * size * coordinates[i] * coordinates[i];
        }
    }
    for (int i = 0; i < trial->points; i++)
        trial->influence[i] *= (mass > 0 ? 1 / mass : 0) + (energy > 0 ? coordinates[i] * coordinates[i] / energy : 0);
}

static bool plan_leg(int degree, int points, const double *from, int count, const double *to, BoltzArena *arena,
                     BoltzTripLeg *leg) {
    leg->count = count;
    leg->stencils = boltz_arena_alloc(arena, count, sizeof *leg->stencils);
    if (!leg->stencils || !boltz_spline_init(&leg->spline, points, from, degree, arena))
        return false;
    for (int i = 0; i < count; i++)
        leg->stencils[i] = boltz_spline_stencil(&leg->spline, to[i]);
    return true;
}

/* The ends of the axis count as middles too. */
static bool plan_legs(int degree, int points, const double *nodes, BoltzArena *arena, BoltzTripLeg legs[2]) {
    double *middles = boltz_arena_doubles(arena, points + 1);
    if (!middles)
        return false;
    for (int i = 0; i <= points; i++)
        middles[i] = (nodes[i - (i > 0)] + nodes[i - (i == points)]) / 2;
    return plan_leg(degree, points, nodes, points + 1, middles, arena, &legs[0]) &&
           plan_leg(degree, points + 1, middles, points, nodes, arena, &legs[1]);
}

/* What returns of the trial's values. NULL if memory ran out. */
static double *round_trip(const Trial *trial, const BoltzTripLeg *legs, BoltzArena *scratch) {
    const size_t size = (size_t)trial->points * trial->lines;
    double *values[] = {boltz_arena_doubles(scratch, size), boltz_arena_doubles(scratch, size + trial->lines)};
    if (scratch->failed)
        return NULL;
    memcpy(values[0], trial->values, size * sizeof **values);
    for (int i = 0; i < 2; i++) {
        boltz_spline_fit(&legs[i].spline, 1, trial->lines, values[i]);
        boltz_apply_stencils(legs[i].stencils, legs[i].count, legs[i].spline.points, 1, trial->lines, values[i],
                             values[1 - i]);
    }
    return values[0];
}

/* `least` is an error that the round trip cannot see. */
static bool judge(const Trial *trial, double least, Candidate *candidate) {
    BoltzArena scratch = {0};
    BoltzTripLeg legs[2];
    const bool planned = plan_legs(candidate->degree, trial->points, candidate->nodes, &scratch, legs);
    const double *returned = planned ? round_trip(trial, legs, &scratch) : NULL;
    double moment_error = 0;
    candidate->error = least;
    for (size_t i = 0; returned && i < (size_t)trial->points * trial->lines; i++) {
        const double loss = fabs(returned[i] - trial->values[i]);
        candidate->error = fmax(candidate->error, loss);
        moment_error += loss * trial->influence[i / trial->lines];
    }
    candidate->score = candidate->error + (0.1 * moment_error + 1e-15) * trial->peak;
    const bool judged = returned != NULL;
    boltz_arena_release(&scratch);
    return judged;
}

/* The lowest degree that is within a factor 2 of the best. Straight lines add to the temperature, so they must win. */
static bool choose_degree(const Trial *trial, double least, Candidate *chosen) {
    static const int degrees[] = {BOLTZ_MAX_SPLINE_DEGREE, 11, 7, 5, 3, 1};
    Candidate candidate = *chosen;
    double best = chosen->score = INFINITY;
    for (size_t i = trial->points > LONG_AXIS ? 3 : 0; i < sizeof degrees / sizeof *degrees; i++) {
        candidate.degree = degrees[i];
        if (!judge(trial, least, &candidate))
            return false;
        if (candidate.score <= (candidate.degree == 1 ? 0.5 : 2) * best || !isfinite(chosen->score))
            *chosen = candidate;
        best = fmin(best, candidate.score);
    }
    return true;
}

static double stretch_error(const Trial *trial, const double *coordinates) {
    double error = 0;
    for (int cell = 0; cell + 1 < trial->points; cell++) {
        const double doubt = boltz_stretch_doubt(trial->points, coordinates, cell);
        const double *row = trial->values + (size_t)cell * trial->lines;
        for (int line = 0; line < trial->lines; line++)
            error = fmax(error, doubt * fabs(row[line + trial->lines] - row[line]));
    }
    return error;
}

/* An uneven axis may be a smooth stretch of its index, or an even one whose coordinates were printed with few digits.
 */
static bool choose(const Trial *trial, const double *coordinates, BoltzArena *arena, Candidate *chosen) {
    const int last = trial->points - 1;
    double *indices = boltz_arena_doubles(arena, last + 1), *even = boltz_arena_doubles(arena, last + 1);
    *chosen = (Candidate){.coordinates = coordinates, .nodes = coordinates};
    if (arena->failed || !choose_degree(trial, 0, chosen))
        return false;
    const double step = (coordinates[last] - coordinates[0]) / last;
    double unevenness = 0;
    for (int i = 0; i <= last; i++) {
        indices[i] = i;
        even[i] = coordinates[0] + step * i;
        unevenness = fmax(unevenness, fabs(coordinates[i] - even[i]) / step);
    }
    if (unevenness < 1e-12)
        return true;
    const bool rounded = unevenness < 0.03;
    Candidate other = {.coordinates = rounded ? even : coordinates, .nodes = rounded ? even : indices};
    if (!choose_degree(trial, rounded ? 0 : stretch_error(trial, coordinates), &other))
        return false;
    if (other.score < (rounded ? 0.2 : 1) * chosen->score)
        *chosen = other;
    return true;
}

BoltzStatus boltz_grid_axis_choose(int points, const double *coordinates, size_t before, size_t after,
                                   const double *values, BoltzArena *arena, BoltzGridAxis *axis, BoltzError *error) {
    BoltzArena scratch = {0};
    Trial trial = {.points = points, .influence = boltz_arena_doubles(&scratch, points)};
    Candidate chosen;
    bool fits = trial.influence && pick_lines(before, after, values, &scratch, &trial);
    if (fits) {
        weigh_points(coordinates, &trial);
        fits = choose(&trial, coordinates, arena, &chosen);
    }
    fits = fits && boltz_spline_init(&axis->spline, points, chosen.nodes, chosen.degree, arena);
    if (fits) {
        axis->coordinates = chosen.coordinates;
        axis->by_index = chosen.nodes != chosen.coordinates;
        axis->error = chosen.error;
        fits = boltz_grid_axis_try_peaks(axis, trial.lines, trial.values, &scratch);
    }
    boltz_arena_release(&scratch);
    return fits ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

BoltzStatus boltz_round_trip_create(const BoltzGridAxis *axis, BoltzArena *arena, BoltzRoundTrip *trip,
                                    BoltzError *error) {
    const BoltzSpline *spline = &axis->spline;
    trip->doubts = boltz_arena_doubles(arena, spline->points);
    if (!trip->doubts || !plan_legs(spline->degree, spline->points, spline->nodes, arena, trip->legs))
        return BOLTZ_FAIL_MEMORY(error);
    for (int cell = 0; axis->by_index && cell + 1 < spline->points; cell++)
        trip->doubts[cell + 1] = boltz_stretch_doubt(spline->points, axis->coordinates, cell);
    return BOLTZ_OK;
}

BoltzStatus boltz_round_trip_error(const BoltzRoundTrip *trip, size_t before, size_t after, const double *values,
                                   double *largest, BoltzError *error) {
    BoltzArena scratch = {0};
    Trial trial = {.points = trip->legs->spline.points};
    const double *returned =
        pick_lines(before, after, values, &scratch, &trial) ? round_trip(&trial, trip->legs, &scratch) : NULL;
    *largest = 0;
    for (size_t point = 0, i = 0; returned && point < (size_t)trial.points; point++)
        for (int line = 0; line < trial.lines; line++, i++) {
            const double loss = fabs(returned[i] - trial.values[i]);
            const double shift =
                point ? trip->doubts[point] * fabs(trial.values[i] - trial.values[i - trial.lines]) : 0;
            if (loss > *largest || shift > *largest)
                *largest = fmax(loss, shift);
        }
    const BoltzStatus status = returned ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
    boltz_arena_release(&scratch);
    return status;
}

BoltzStencil boltz_grid_axis_stencil(const BoltzGridAxis *axis, double coordinate) {
    const int points = axis->spline.points;
    const double low = axis->coordinates[0], high = axis->coordinates[points - 1];
    const double inside = fmin(fmax(coordinate, low), high);
    if (!(fabs(coordinate - inside) <= 1e-12 * (high - low)))
        return (BoltzStencil){0};
    return boltz_spline_stencil(&axis->spline,
                                axis->by_index ? boltz_stretch_index(points, axis->coordinates, inside) : inside);
}

BoltzStatus boltz_grid_axis_nodes(const BoltzGridAxis *axis, double longest, BoltzNodeVisitor *visit, void *context,
                                  BoltzError *error) {
    double nodes[GAUSS_POINTS], weights[GAUSS_POINTS];
    BOLTZ_TRY(boltz_gauss(GAUSS_POINTS, 0, 1, 0, nodes, weights, error));
    for (const double *cell = axis->coordinates; cell + 1 < axis->coordinates + axis->spline.points; cell++) {
        const int pieces = (int)fmin(1 + (cell[1] - cell[0]) / longest, MOST_PIECES);
        const double length = (cell[1] - cell[0]) / pieces;
        for (int piece = 0; piece < pieces; piece++)
            for (int node = 0; node < GAUSS_POINTS; node++) {
                const double at = cell[0] + length * (piece + nodes[node]);
                const BoltzStencil stencil = boltz_grid_axis_stencil(axis, at);
                visit(context, at, length * weights[node], &stencil);
            }
    }
    return BOLTZ_OK;
}

typedef struct {
    size_t points;
    double *rows;
} PowerRows;

static void add_powers(void *context, double at, double weight, const BoltzStencil *stencil) {
    const PowerRows *powers = context;
    for (size_t power = 0; power < BOLTZ_POWERS; power++, weight *= at)
        for (int i = 0; i < stencil->count; i++)
            powers->rows[power * powers->points + stencil->first + i] += weight * stencil->weights[i];
}

BoltzStatus boltz_grid_axis_moments(const BoltzGridAxis *axis, double *rows, BoltzError *error) {
    return boltz_grid_axis_nodes(axis, INFINITY, add_powers, &(PowerRows){axis->spline.points, rows}, error);
}
