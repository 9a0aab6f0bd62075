/* Samples on a tensor grid, as a tensor product of splines. Coordinates count from the highest sample. */
#include "core/initial/grid/axis.h"
#include "core/initial/grid/cells.h"
#include "core/initial/grid/revolve.h"
#include "core/initial/grid/texture.h"
#include "core/initial/smoothing/lattice.h"
#include "core/initial/survey.h"
#include "core/initial/totals.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    BoltzTensorGrid nodes;
    BoltzGridAxis axes[3];
    double *coefficients;
    double peak, peak_cell[3]; /* the highest sample's magnitude, and the spacing there */
    double converting_error;   /* of making the samples from cells, or from ones about an axis, in the data's units */
    const double *values;
    BoltzSourceUnits units;
} Grid;

static void split(const int *shape, int axis, size_t *before, size_t *after) {
    *before = *after = 1;
    for (int other = 0; other < 3; other++)
        if (other != axis)
            *(other < axis ? before : after) *= shape[other];
}

/* The axis that shrinks most goes first, which keeps the work small. */
static int next_axis(const Grid *source, const BoltzTensorGrid *grid, const bool *done) {
    int best = 0;
    double smallest = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        const double growth = (double)grid->points[axis] / source->nodes.points[axis];
        if (!done[axis] && growth < smallest) {
            smallest = growth;
            best = axis;
        }
    }
    return best;
}

static BoltzStatus sample(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error) {
    const Grid *source = distribution->source;
    BoltzTensorGrid current = source->nodes;
    const double *from = source->coefficients;
    bool done[3] = {false, false, distribution->dimension == 2};
    BoltzArena scratch = {0};
    for (int left = distribution->dimension; left > 0 && from; left--) {
        const int axis = next_axis(source, grid, done), count = grid->points[axis];
        size_t before, after;
        split(current.points, axis, &before, &after);
        BoltzStencil *stencils = boltz_arena_alloc(&scratch, count, sizeof *stencils);
        double *to = !stencils ? NULL : left == 1 ? values : boltz_arena_doubles(&scratch, before * count * after);
        if (to) {
            for (int i = 0; i < count; i++)
                stencils[i] = boltz_grid_axis_stencil(&source->axes[axis], grid->axes[axis][i]);
            boltz_apply_stencils(stencils, count, current.points[axis], before, after, from, to);
        }
        current.points[axis] = count;
        done[axis] = true;
        from = to;
    }
    boltz_arena_release(&scratch);
    return from ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

static BoltzStatus sample_at(BoltzDistribution *distribution, size_t count, const double (*points)[3], double *values,
                             BoltzError *error) {
    (void)error;
    const Grid *grid = distribution->source;
    const int last = distribution->dimension - 1, *shape = grid->nodes.points;
    for (size_t point = 0; point < count; point++) {
        const BoltzStencil plane =
            last == 2 ? boltz_grid_axis_stencil(grid->axes, points[point][0]) : (BoltzStencil){0, 1, {1}};
        const BoltzStencil row = boltz_grid_axis_stencil(&grid->axes[last - 1], points[point][last - 1]);
        const BoltzStencil column = boltz_grid_axis_stencil(&grid->axes[last], points[point][last]);
        values[point] = 0;
        for (int i = 0; i < plane.count; i++)
            for (int j = 0; j < row.count; j++) {
                const size_t line = (size_t)(plane.first + i) * shape[last - 1] + row.first + j;
                values[point] +=
                    plane.weights[i] * row.weights[j] *
                    boltz_dot(column.weights, grid->coefficients + line * shape[last] + column.first, column.count);
            }
    }
    return BOLTZ_OK;
}

static BoltzStatus find_peak(const BoltzDistribution *distribution, const double *values, Grid *grid,
                             BoltzError *error) {
    const size_t count = boltz_tensor_grid_size(&grid->nodes);
    size_t highest = 0;
    for (size_t i = 0; i < count && isfinite(values[highest]); i++)
        if (!(fabs(values[i]) <= fabs(values[highest])))
            highest = i;
    boltz_tensor_grid_point(&grid->nodes, highest, grid->units.origin);
    grid->peak = fabs(values[highest]);
    if (!isfinite(grid->peak))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place, "the value at %s is %s",
                          boltz_describe_point(distribution->dimension, grid->units.origin).text,
                          isnan(grid->peak) ? "NaN (not a number)" : "infinite");
    if (grid->peak == 0)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place, "every value is zero, so the mass is zero");
    return BOLTZ_OK;
}

static BoltzStatus centre_axis(BoltzDistribution *distribution, int axis, BoltzError *error) {
    Grid *grid = distribution->source;
    const int points = grid->nodes.points[axis];
    double *centred = boltz_arena_doubles(&distribution->arena, points);
    if (!centred)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < points; i++) {
        centred[i] = grid->nodes.axes[axis][i] - grid->units.origin[axis];
        if (!isfinite(centred[i]) || (i > 0 && !(centred[i] > centred[i - 1])))
            return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/axes",
                              "the coordinates of v%c must be finite and increase, and number %d does not", "xyz"[axis],
                              i);
        if (i > 0 && centred[i - 1] <= 0)
            grid->peak_cell[axis] = centred[i] - centred[i - 1];
    }
    grid->nodes.axes[axis] = centred;
    return BOLTZ_OK;
}

static BoltzStatus fit(BoltzDistribution *distribution, const double *values, BoltzTotals *totals, BoltzError *error) {
    Grid *grid = distribution->source;
    BoltzMatrix matrices[3];
    for (int axis = 0; axis < distribution->dimension; axis++) {
        const int points = grid->nodes.points[axis];
        size_t before, after;
        split(grid->nodes.points, axis, &before, &after);
        BOLTZ_TRY(centre_axis(distribution, axis, error));
        BOLTZ_TRY(boltz_grid_axis_choose(points, grid->nodes.axes[axis], before, after, values, &distribution->arena,
                                         &grid->axes[axis], error));
        boltz_spline_fit(&grid->axes[axis].spline, before, after, grid->coefficients);
        double *rows = boltz_arena_doubles(&distribution->arena, BOLTZ_POWERS * (size_t)points);
        if (!rows)
            return BOLTZ_FAIL_MEMORY(error);
        BOLTZ_TRY(boltz_grid_axis_moments(&grid->axes[axis], rows, error));
        matrices[axis] = (BoltzMatrix){BOLTZ_POWERS, points, rows};
    }
    return boltz_totals_integrate(distribution->dimension, matrices, grid->coefficients, totals, error);
}

/* For a lone spike it is near zero, and ringing can make it slightly negative. */
static double variance_in_cells(const Grid *grid, const BoltzTotals *totals, int axis) {
    return boltz_totals_variance(totals, axis) / pow(grid->peak_cell[axis], 2);
}

static BoltzStatus check_totals(const BoltzDistribution *distribution, const BoltzTotals *totals, BoltzError *error) {
    const Grid *grid = distribution->source;
    double peak_mass = grid->peak;
    for (int axis = 0; axis < distribution->dimension; axis++)
        peak_mass *= grid->peak_cell[axis];
    BOLTZ_TRY(boltz_check_mass(distribution, totals->integrals.mass, 1e-3 * peak_mass, error));
    for (int axis = 0; axis < distribution->dimension; axis++)
        if (variance_in_cells(grid, totals, axis) < 0.04 && variance_in_cells(grid, totals, axis) > -1)
            return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, distribution->place,
                              "the data is too narrow for its grid to resolve: along v%c nearly all of the mass lies "
                              "on one sample, with the next %.3g away; use a finer grid",
                              "xyz"[axis], grid -> peak_cell[axis]);
    return BOLTZ_OK;
}

/* Over what the two trials see, as found on random pairs of Gaussians on even and jittered axes. */
static const double ROUND_TRIP_MARGIN = 2.4, PEAK_MARGIN = 5;

/* On very few points the trial sees little, but no data is better resolved than a Gaussian of its own width. */
static void assess(BoltzDistribution *distribution, const double *values, const BoltzTotals *totals) {
    const Grid *grid = distribution->source;
    BoltzDistributionTraits *traits = &distribution->traits;
    const double edge = boltz_largest_on_faces(&grid->nodes, values) / grid->peak;
    double between = grid->converting_error / grid->peak;
    for (int axis = 0; axis < distribution->dimension; axis++)
        between += fmax(fmax(ROUND_TRIP_MARGIN * grid->axes[axis].error, PEAK_MARGIN * grid->axes[axis].peak_error) /
                            grid->peak,
                        exp(-M_PI * M_PI / 2 * fabs(variance_in_cells(grid, totals, axis))) / 2);
    traits->moment_doubt = traits->data_error = edge + between;
    if (edge > between)
        snprintf(traits->data_cause, sizeof traits->data_cause,
                 "the grid cuts f off at its edge, where it is still %.1e of its peak; use a wider grid", edge);
    else
        snprintf(traits->data_cause, sizeof traits->data_cause,
                 "the samples are too coarse or too noisy to fix f between them better than %.1e of its peak; use a "
                 "finer grid or smoother data",
                 between);
}

/* Only samples that leave f in real doubt are looked at, and only if they are fine enough to have a texture. */
static BoltzStatus judge_texture(BoltzDistribution *distribution, const BoltzTotals *totals, BoltzError *error) {
    const double least_doubt = 3e-3, least_variance = 1.5;
    const Grid *grid = distribution->source;
    BoltzDistributionTraits *traits = &distribution->traits;
    double variance = 0;
    for (int axis = 0; axis < distribution->dimension; axis++)
        variance += variance_in_cells(grid, totals, axis) / distribution->dimension;
    if (traits->data_error < least_doubt || variance < least_variance)
        return BOLTZ_OK;
    BoltzTexture texture;
    BOLTZ_TRY(boltz_grid_texture(&grid->nodes, grid->values, grid->peak, &texture, error));
    traits->roughness = texture.rough ? BOLTZ_ROUGH : BOLTZ_MAYBE_SMOOTH;
    traits->moment_doubt = texture.rough ? 0 : traits->moment_doubt; /* they are the samples' own */
    traits->sample_size = texture.noise > 0 ? totals->integrals.mass / texture.noise : 0;
    return BOLTZ_OK;
}

typedef struct {
    const BoltzLatticeAxis *to;
    double centre, speed;
    size_t columns;
    double *matrix; /* the integrals of each of the lattice's B-splines times each of the grid's */
} Overlaps;

static void add_overlaps(void *context, double at, double weight, const BoltzStencil *stencil) {
    const Overlaps *overlaps = context;
    double shares[BOLTZ_LATTICE_STENCIL];
    const int first = boltz_lattice_stencil(overlaps->to, (at - overlaps->centre) / overlaps->speed, shares);
    for (int row = 0; first >= 0 && row < BOLTZ_LATTICE_STENCIL; row++)
        for (int i = 0; i < stencil->count; i++)
            overlaps->matrix[(first + row) * overlaps->columns + stencil->first + i] +=
                weight / overlaps->speed * shares[row] * stencil->weights[i];
}

static BoltzStatus spread(BoltzDistribution *distribution, double width, BoltzLattice *lattice, BoltzError *error) {
    const Grid *grid = distribution->source;
    const BoltzView *view = &distribution->view;
    BoltzMatrix matrices[3];
    size_t size = 1;
    BOLTZ_TRY(boltz_lattice_allocate(lattice, width, error));
    for (int axis = 0; axis < distribution->dimension; axis++) {
        const BoltzLatticeAxis *to = &lattice->axes[axis];
        const size_t columns = grid->nodes.points[axis];
        Overlaps overlaps = {to, view->centre[axis], view->speed, columns,
                             boltz_arena_doubles(&lattice->arena, to->points * columns)};
        if (!overlaps.matrix)
            return BOLTZ_FAIL_MEMORY(error);
        BOLTZ_TRY(boltz_grid_axis_nodes(&grid->axes[axis], to->spacing * view->speed, add_overlaps, &overlaps, error));
        matrices[axis] = (BoltzMatrix){to->points, (int)columns, overlaps.matrix};
        size *= to->points;
    }
    BOLTZ_TRY(boltz_transform(distribution->dimension, matrices, grid->coefficients, lattice->masses, error));
    for (size_t i = 0; i < size; i++)
        lattice->masses[i] *= view->factor;
    return BOLTZ_OK;
}

/* Every output keeps a copy, so a large grid gives up its longest axes' samples evenly until it is small enough. */
static BoltzStatus outline(BoltzDistribution *distribution, BoltzSharpData *data, BoltzError *error) {
    const Grid *grid = distribution->source;
    BoltzTensorGrid kept = grid->nodes;
    while (boltz_tensor_grid_size(&kept) > BOLTZ_MAX_SHARP_SAMPLES) {
        const int longer = kept.points[1] > kept.points[0];
        kept.points[kept.points[2] > kept.points[longer] ? 2 : longer]--;
    }
    double *samples = boltz_arena_doubles(&distribution->arena, boltz_tensor_grid_size(&kept)), *axes[3];
    for (int axis = 0; axis < 3; axis++)
        data->axes[axis] = axes[axis] =
            boltz_arena_doubles(&distribution->arena, data->points[axis] = kept.points[axis]);
    if (distribution->arena.failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (size_t i = 0; i < boltz_tensor_grid_size(&kept); i++) {
        size_t rest = i, place = 0, stride = 1;
        for (int axis = 2; axis >= 0; rest /= kept.points[axis], stride *= grid->nodes.points[axis--]) {
            const size_t index = rest % kept.points[axis], last = kept.points[axis] - 1;
            const size_t own = last ? index * (grid->nodes.points[axis] - 1) / last : 0;
            axes[axis][index] = grid->units.origin[axis] + grid->nodes.axes[axis][own];
            place += own * stride;
        }
        samples[i] = grid->values[place];
    }
    data->samples = samples;
    return BOLTZ_OK;
}

/* Past a jump to zero the spline rings on, and that has a share in the moments. It falls by half or more in a cell. */
static void cover_ringing(BoltzDistribution *distribution) {
    const double cells = 16;
    const Grid *grid = distribution->source;
    const BoltzView *view = &distribution->view;
    BoltzDistributionTraits *traits = &distribution->traits;
    for (int axis = 0; axis < distribution->dimension; axis++) {
        const double *nodes = grid->nodes.axes[axis], reach = cells * grid->peak_cell[axis] / view->speed;
        const double first = nodes[0] - view->centre[axis],
                     last = nodes[grid->nodes.points[axis] - 1] - view->centre[axis];
        traits->low[axis] = fmax(traits->low[axis] - reach, first / view->speed);
        traits->high[axis] = fmin(traits->high[axis] + reach, last / view->speed);
    }
}

/* Where neighbouring cells differ much in width, two ways to their temperature disagree, and neither is right. */
static void heed_cells(BoltzDistribution *distribution, const BoltzTotals *totals, const BoltzCellFacts *cells) {
    const double margin = 2;
    BoltzDistributionTraits *traits = &distribution->traits;
    traits->density = cells->mass;
    traits->lowest = cells->lowest;
    for (int axis = 0; axis < distribution->dimension; axis++) {
        const double apart = fabs(boltz_totals_variance(totals, axis) - cells->variances[axis]) / traits->temperature;
        traits->moment_doubt = fmax(traits->moment_doubt, margin * apart);
    }
}

BoltzStatus boltz_open_grid(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    BoltzSamples converted;
    BoltzCellFacts cells = {0};
    double revolving_error = 0;
    if (initial->grid.about_x)
        BOLTZ_TRY(boltz_revolve_samples(&initial->grid, &distribution->arena, &converted, &revolving_error, error));
    else if (initial->grid.cells)
        BOLTZ_TRY(boltz_cells_to_points(&initial->grid, distribution->dimension, &distribution->arena, &converted,
                                        &cells, error));
    const BoltzSamples *samples = initial->grid.about_x || initial->grid.cells ? &converted : &initial->grid;
    for (int axis = 0; axis < distribution->dimension; axis++)
        if (samples->points[axis] < BOLTZ_MIN_GRID_POINTS)
            return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place, "a grid needs at least %d points on each axis",
                              BOLTZ_MIN_GRID_POINTS);
    const BoltzTensorGrid nodes = boltz_tensor_grid(distribution->dimension, samples->points, samples->axes);
    Grid *grid = boltz_arena_alloc(&distribution->arena, 1, sizeof *grid);
    double *coefficients = boltz_arena_doubles(&distribution->arena, boltz_tensor_grid_size(&nodes));
    if (!grid || !coefficients)
        return BOLTZ_FAIL_MEMORY(error);
    memcpy(coefficients, samples->values, boltz_tensor_grid_size(&nodes) * sizeof *coefficients);
    *grid = (Grid){.nodes = nodes,
                   .coefficients = coefficients,
                   .converting_error = revolving_error + cells.error,
                   .values = samples->values,
                   .units = {.unit = 1, .amplitude = 1}};
    distribution->source = grid;
    distribution->sample = sample;
    distribution->smooth = boltz_smooth_on_lattice;
    distribution->spread = spread;
    distribution->outline = outline;
    distribution->sample_at = sample_at;

    BoltzTotals totals = {0};
    BOLTZ_TRY(find_peak(distribution, samples->values, grid, error));
    BOLTZ_TRY(fit(distribution, samples->values, &totals, error));
    BOLTZ_TRY(check_totals(distribution, &totals, error));
    BOLTZ_TRY(boltz_adopt_totals(distribution, &totals, &grid->units, error));
    boltz_survey_samples(distribution, &grid->nodes, samples->values, NULL);
    cover_ringing(distribution);
    assess(distribution, samples->values, &totals);
    BOLTZ_TRY(judge_texture(distribution, &totals, error));
    if (cells.mass > 0)
        heed_cells(distribution, &totals, &cells);
    return BOLTZ_OK;
}
