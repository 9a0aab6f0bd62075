#include "core/library/request.h"

#include "core/initial/distribution.h"

#include <math.h>

enum { MOST_THREADS = 1024 };
static const double FINEST_ACCURACY = 1e-12, MOST_POINTS = 1e9;

static const char *const TOO_FEW_OR_MANY = "a grid has at least 4 points per axis and at most 1e9 in all";
static const char *const NOT_INCREASING = "the coordinates must be finite and increase";
_Static_assert(BOLTZ_MIN_GRID_POINTS == 4 && BOLTZ_MAX_SPECIES == 8, "messages name them");

static bool increases(size_t count, const double *values) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]) || (i > 0 && !(values[i] > values[i - 1])))
            return false;
    return true;
}

BoltzStatus boltz_request_of_struct(const BoltzGridOptions *options, BoltzRequest *request, BoltzError *error) {
    if (options->dimension != 2 && options->dimension != 3)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "dimension", "the dimension must be 2 or 3");
    BoltzGrid *grid = request->grids;
    *grid = (BoltzGrid){options->dimension, .mass = 1};
    double size = 1;
    for (int axis = 0; axis < options->dimension; axis++) {
        size *= grid->points[axis] = options->points[axis];
        if (!(grid->axes[axis] = options->axes[axis]))
            return BOLTZ_FAIL(error, BOLTZ_INVALID, "axes", "axis %d has no coordinates", axis);
        if (options->points[axis] < BOLTZ_MIN_GRID_POINTS || size > MOST_POINTS)
            return BOLTZ_FAIL(error, BOLTZ_INVALID, "points", "%s", TOO_FEW_OR_MANY);
    }
    for (int axis = 0; axis < options->dimension; axis++)
        if (!increases(options->points[axis], options->axes[axis]))
            return BOLTZ_FAIL(error, BOLTZ_INVALID, "axes", "on axis %d, %s", axis, NOT_INCREASING);
    if (options->accuracy != 0 &&
        !(options->accuracy >= FINEST_ACCURACY && options->accuracy <= BOLTZ_COARSEST_ACCURACY))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "accuracy", "the accuracy must lie between %g and %g", FINEST_ACCURACY,
                          BOLTZ_COARSEST_ACCURACY);
    if (options->threads < 0 || options->threads > MOST_THREADS)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "threads", "the number of threads must lie between 1 and %d",
                          MOST_THREADS);
    request->species_count = 1;
    request->restitutions[0][0] = 1;
    request->kernels[0][0] = (BoltzKernelModel){.strength = options->strength,
                                                .exponent = options->exponent,
                                                .place = fabs(options->exponent) <= 1 ? "strength" : "exponent"};
    request->accuracy = options->accuracy > 0 ? options->accuracy : BOLTZ_DEFAULT_ACCURACY;
    request->threads = options->threads ? options->threads : 1;
    return BOLTZ_OK;
}

static void read_weights(BoltzOptionReader *reader, BoltzKey key, int axis, BoltzGrid *grid) {
    size_t count;
    const double *weights = grid->weights[axis] = boltz_option_array(reader, key, &count);
    if (weights && count != (size_t)grid->points[axis])
        boltz_option_fault(reader, key, "must have one number for each point of its axis");
    for (size_t i = 0; weights && i < count; i++)
        if (!(weights[i] > 0 && isfinite(weights[i])))
            boltz_option_fault(reader, key, "every weight must be positive and finite");
}

/* `owner` is "", or the path of a species with a slash. */
static BoltzGrid read_grid(BoltzOptionReader *reader, const char *owner) {
    BoltzGrid grid = {2 + boltz_option_is_set(reader, boltz_key("%saxes/2", owner)), .mass = 1};
    double size = 1;
    for (int axis = 0; axis < grid.dimension; axis++) {
        const BoltzKey key = boltz_key("%saxes/%d", owner, axis);
        size_t count;
        if (!(grid.axes[axis] = boltz_option_array(reader, key, &count)))
            boltz_option_fault(reader, key, "is required");
        else if (count < BOLTZ_MIN_GRID_POINTS || (size *= count) > MOST_POINTS)
            boltz_option_fault(reader, key, TOO_FEW_OR_MANY);
        else if (!increases(count, grid.axes[axis]))
            boltz_option_fault(reader, key, NOT_INCREASING);
        else
            grid.points[axis] = (int)count;
        read_weights(reader, boltz_key("%sweights/%d", owner, axis), axis, &grid);
    }
    return grid;
}

static void read_grids(BoltzOptionReader *reader, BoltzRequest *request) {
    int count = 1;
    while (count < BOLTZ_MAX_SPECIES && boltz_option_is_set(reader, boltz_key("species/%d", count)))
        count++;
    if (boltz_option_is_set(reader, boltz_key("species/%d", count)))
        boltz_option_fault(reader, boltz_key("species/%d", count), "is past the limit of 8 species");
    request->species_count = count;
    for (int a = 0; a < count; a++) {
        const BoltzKey own = boltz_key("species/%d/axes", a);
        request->grids[a] = read_grid(reader, boltz_option_is_set(reader, own) ? boltz_key("species/%d/", a).text : "");
        if (request->grids[a].dimension != request->grids->dimension)
            boltz_option_fault(reader, own, "every species must have as many axes as the first");
    }
}

static int read_integer(BoltzOptionReader *reader, const char *name, BoltzRange range) {
    const double number = boltz_option_number(reader, boltz_key("%s", name), range, range.low);
    if (number != floor(number))
        boltz_option_fault(reader, boltz_key("%s", name), "must be a whole number");
    return (int)number;
}

BoltzStatus boltz_request_of_options(const BoltzOptions *options, BoltzArena *arena, BoltzRequest *request,
                                     BoltzError *error) {
    const BoltzRange accuracies = {FINEST_ACCURACY, BOLTZ_COARSEST_ACCURACY, "a number from 1e-12 to 0.1"};
    BoltzOptionReader reader;
    BOLTZ_TRY(boltz_options_open(options, arena, &reader, error));
    request->accuracy = boltz_option_number(&reader, boltz_key("accuracy"), accuracies, BOLTZ_DEFAULT_ACCURACY);
    request->threads = read_integer(&reader, "threads", (BoltzRange){1, MOST_THREADS, "a number from 1 to 1024"});
    request->conserve = read_integer(&reader, "conserve", (BoltzRange){0, 1, "0 or 1"});
    read_grids(&reader, request);
    boltz_request_read_collisions(&reader, request);
    return boltz_options_close(&reader, error);
}
