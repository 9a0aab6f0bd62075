#include "core/equation/model.h"

#include "core/space/correction.h"

#include <math.h>

static const double FARTHEST_CENTRE = 10; /* thermal speeds from the mean */

/* Symmetry may change the data by this share of what the accuracy allows. It may change a small disturbance, which is
 * the subject of its job, only by this share of itself. */
static const double SYMMETRY_SHARE = 0.1, DISTURBANCE_SHARE = 3e-4, ROUNDING = 1e-13;

/* Turns a point, and gives a radial axis its distance. */
static void place_point(const BoltzRotation *rotation, const int *radial, double *point) {
    boltz_rotate(rotation, false, point);
    for (int axis = 0; axis < 3; axis++)
        if (radial[axis])
            point[axis] = sqrt(boltz_dot(point + axis, point + axis, radial[axis]));
}

/* Widens a box in other axes to hold the points of the user's survey that are above `share` of its peak. */
static void widen_to_data(const BoltzModel *users, const BoltzRotation *rotation, const int *radial, double share,
                          double *low, double *high) {
    for (size_t i = 0; i < users->survey.size; i++) {
        double point[3];
        if (fabs(users->survey.values[i]) < share * users->survey.peak)
            continue;
        boltz_survey_point(users->data, users->dimension, i, point);
        place_point(rotation, radial, point);
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = point[axis] < low[axis] ? point[axis] : low[axis];
            high[axis] = point[axis] > high[axis] ? point[axis] : high[axis];
        }
    }
}

/* The box where f or its equilibrium is above a few parts in 1e7 of its peak, short of far heavy tails. */
static void choose_box(BoltzModel *model) {
    const BoltzDistributionTraits *data = model->data;
    const double least = model->evolving ? 5.5 : 3, most = 20;
    double low[3] = {-least, -least, -least}, high[3] = {least, least, least};
    widen_to_data(model, &(BoltzRotation){0}, (int[3]){0}, 3e-7, low, high);
    /* Ends are rounded outwards to a decimal step. */
    const double speed = model->units.speed, step = pow(10, floor(log10(speed * 1.01))) / 2;
    for (int axis = 0; axis < 3 && axis < model->dimension; axis++) {
        model->units.min[axis] = step * floor((data->velocity[axis] + speed * fmax(low[axis], -most)) / step + 1e-6);
        model->units.max[axis] = step * ceil((data->velocity[axis] + speed * fmin(high[axis], most)) / step - 1e-6);
    }
}

/* For a survey that has its axes. */
static BoltzStatus fill_survey(BoltzModel *model, BoltzArena *arena, BoltzError *error) {
    BoltzSurvey *survey = &model->survey;
    const double *axes[3] = {survey->axes[0], survey->axes[1], survey->axes[2]};
    survey->size = 1;
    for (int axis = 0; axis < boltz_space_rank(&model->units.space); axis++)
        survey->size *= survey->counts[axis];
    survey->values = boltz_arena_doubles(arena, 2 * survey->size);
    if (!survey->values)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_model_sample(model, survey->counts, axes, survey->values, error));
    double *difference = survey->values + survey->size;
    boltz_model_maxwellian(model, survey->counts, axes, difference);
    for (size_t i = 0; i < survey->size; i++)
        difference[i] -= survey->values[i];
    survey->peak = boltz_largest(survey->values, survey->size);
    survey->distance = boltz_largest(difference, survey->size) / survey->peak;
    return BOLTZ_OK;
}

/* Only a job that fixes nothing of its space leaves the axes to the solver, unless it says so. */
static bool wants_own_axes(const BoltzModel *model) {
    const BoltzSettings *wishes = &model->problem->solver;
    const double echoed_centre = 1e-12; /* in thermal speeds from the mean */
    if (wishes->symmetry == BOLTZ_UNSET)
        return !boltz_space_is_fixed(wishes) && !wishes->centre.given;
    return wishes->symmetry == BOLTZ_ON && boltz_largest(model->mean, 3) < echoed_centre;
}

BoltzSymmetryData boltz_model_symmetry_data(const BoltzModel *users) {
    const BoltzSizes targets = boltz_model_targets(users, boltz_model_accuracy(users));
    const double field = fmin(SYMMETRY_SHARE * targets.in[BOLTZ_IN_FIELD], DISTURBANCE_SHARE * users->initial_distance);
    /* Two values of sampled data differ by their uncertainty, however symmetric it is. Smoothed data has none. */
    const double uncertainty = users->data->data_error * (users->data->smoothing > 0 ? SYMMETRY_SHARE : 1);
    const BoltzSymmetryNeeds needs = {
        (field + uncertainty + ROUNDING) * users->survey.peak, SYMMETRY_SHARE * targets.in[BOLTZ_IN_STRESS] + ROUNDING,
        users->has_heat_flux ? SYMMETRY_SHARE * targets.in[BOLTZ_IN_HEAT_FLUX] + ROUNDING : INFINITY,
        boltz_kernel_traits(users->kernel)->degree == 0};
    return (BoltzSymmetryData){users->distribution, users->survey.values, .needs = needs};
}

static void turn_survey(const BoltzModel *users, const BoltzSymmetry *symmetry, BoltzSurvey *survey) {
    const BoltzDistributionTraits *data = users->data;
    double low[3] = {0}, high[3] = {0}, peaks[3][BOLTZ_MAX_PEAKS];
    widen_to_data(users, &symmetry->rotation, symmetry->radial, 1e-8, low, high);
    for (int i = 0; i < data->peak_count; i++) {
        double point[3] = {data->peaks[i][0], data->peaks[i][1], data->peaks[i][2]};
        place_point(&symmetry->rotation, symmetry->radial, point);
        for (int axis = 0; axis < 3; axis++)
            peaks[axis][i] = point[axis];
    }
    for (int axis = 0; axis < users->dimension; axis++)
        survey->counts[axis] =
            boltz_survey_axis(low[axis], high[axis], data->peak_count, peaks[axis], survey->axes[axis]);
}

BoltzStatus boltz_model_adapt(BoltzModel *users, const BoltzSymmetry *symmetry, BoltzError *error) {
    BoltzModel *model = boltz_arena_alloc(&users->arena, 1, sizeof *model);
    if (!model)
        return BOLTZ_FAIL_MEMORY(error);
    *model = *users;
    users->adapted = model;
    model->own_axes = true;
    model->units.rotation = symmetry->rotation;
    model->integrals = symmetry->integrals;
    model->dropped = symmetry->dropped;
    /* The uncertainty of the data is counted once, as that. */
    model->asymmetry = fmax(symmetry->error / users->survey.peak - users->data->data_error, 0);
    for (int axis = 0; axis < model->dimension; axis++) {
        model->units.space.axes[axis].radial = symmetry->radial[axis];
        model->units.centre[axis] = model->data->velocity[axis];
        model->mean[axis] = 0;
    }
    if (!symmetry->rotation.turned && !symmetry->radial[0] && !symmetry->radial[1])
        return BOLTZ_OK;
    turn_survey(users, symmetry, &model->survey);
    return fill_survey(model, &users->arena, error);
}

static BoltzStatus adapt(BoltzModel *users, BoltzError *error) {
    const BoltzSymmetryData data = boltz_model_symmetry_data(users);
    BoltzSymmetry symmetry;
    BOLTZ_TRY(boltz_symmetry_find(&data, 1, users->dimension, &symmetry, error));
    return boltz_model_adapt(users, &symmetry, error);
}

static BoltzStatus set_units(BoltzModel *model, BoltzError *error) {
    const BoltzProblem *problem = model->problem;
    const BoltzDistributionTraits *data = model->data;
    BoltzState *units = &model->units;
    units->speed = sqrt(data->temperature);
    units->amplitude = data->density / pow(units->speed, model->dimension);
    for (int axis = 0; axis < model->dimension; axis++) {
        units->centre[axis] = problem->solver.centre.given ? problem->solver.centre.at[axis] : data->velocity[axis];
        model->mean[axis] = (data->velocity[axis] - units->centre[axis]) / units->speed;
        if (fabs(model->mean[axis]) > FARTHEST_CENTRE)
            return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver/centre",
                              "the centre is %.3g thermal speeds from the mean velocity, where no mapping resolves "
                              "the data; leave it out",
                              fabs(model->mean[axis]));
    }
    const BoltzKernelNeeds needs = {model->dimension, units->speed, .accuracy = problem->solver.accuracy};
    BOLTZ_TRY(boltz_kernel_create_for(&problem->kernel, &needs, &model->kernel, error));
    model->frequency = data->density * boltz_kernel_traits(model->kernel)->rate;
    if (model->evolving)
        model->end = model->frequency * problem->time.outputs[problem->time.output_count - 1];
    /* The largest numbers that a result holds: third moments, and the values of f or Q. */
    const double fastest = boltz_largest(data->velocity, model->dimension) + 100 * units->speed;
    const double rate = model->evolving ? 1 : model->frequency;
    if (!isnormal(model->frequency) || !isfinite(model->end) || !isnormal(1e4 * units->amplitude * rate) ||
        !isfinite(data->density * rate * pow(fastest, 3)))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial",
                          "density %g, temperature %g and this kernel give numbers beyond double precision; use other "
                          "units",
                          data->density, data->temperature);
    return BOLTZ_OK;
}

BoltzStatus boltz_model_create(const BoltzProblem *problem, BoltzModel *model, BoltzError *error) {
    *model = (BoltzModel){problem, problem->dimension, .evolving = problem->task == BOLTZ_EVOLVE,
                          .conserving = problem->solver.conserve != BOLTZ_OFF};
    if (model->evolving && problem->time.output_count < 1)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/time", "an evolution needs at least one output time");
    if (problem->initial.open)
        model->distribution = problem->initial.open->distribution;
    else
        BOLTZ_TRY(boltz_distribution_create(&problem->initial, model->dimension, &model->distribution, error));
    model->data = boltz_distribution_traits(model->distribution);
    BOLTZ_TRY(set_units(model, error));
    const BoltzDistributionTraits *data = model->data;
    const double *mean = model->mean;
    model->units.space.dimension = model->dimension;
    model->integrals = boltz_integrals_about(&data->integrals, (double[]){-mean[0], -mean[1], -mean[2]});
    /* A third moment needs a tail that falls faster than |v|^-(d + 3), and by a margin if it is to converge. */
    model->has_heat_flux = problem->solver.mapping != BOLTZ_ALGEBRAIC &&
                           !(data->tail_power > 0 && data->tail_power < model->dimension + 4);
    for (int axis = 0; axis < model->dimension; axis++) {
        model->survey.counts[axis] = data->survey_points[axis];
        for (int i = 0; i < data->survey_points[axis]; i++)
            model->survey.axes[axis][i] = data->survey[axis][i] + mean[axis];
    }
    BOLTZ_TRY(fill_survey(model, &model->arena, error));
    model->initial_distance = model->survey.distance;
    choose_box(model);
    return wants_own_axes(model) ? adapt(model, error) : BOLTZ_OK;
}

void boltz_model_release(BoltzModel *model) {
    boltz_arena_release(&model->arena);
    boltz_kernel_destroy(model->kernel);
    if (model->distribution && !model->problem->initial.open)
        boltz_distribution_destroy(model->distribution);
}

BoltzStatus boltz_model_continue(const BoltzModel *base, const BoltzExpansion *origin, double time, BoltzArena *arena,
                                 BoltzModel *model, BoltzError *error) {
    BoltzIntegrator integrator;
    BOLTZ_TRY(boltz_integrator_create(&origin->space, arena, &integrator, error));
    *model = *base;
    model->origin = origin;
    model->adapted = NULL;
    model->end -= time;
    model->integrals = boltz_integrate(&integrator, origin->coefficients);
    return fill_survey(model, arena, error);
}

static BoltzStatus sample_turned(const BoltzModel *model, const int *points, const double *const *axes, double *values,
                                 BoltzError *error) {
    enum { BATCH = 256 };
    const int rank = boltz_space_rank(&model->units.space);
    double batch[BATCH][3];
    int index[3] = {0};
    while (index[0] < points[0]) {
        int count = 0;
        for (; count < BATCH && index[0] < points[0]; count++) {
            for (int axis = 0; axis < 3; axis++)
                batch[count][axis] = axis < rank ? axes[axis][index[axis]] : 0;
            boltz_rotate(&model->units.rotation, true, batch[count]);
            for (int axis = rank - 1; ++index[axis] == points[axis] && axis > 0; axis--)
                index[axis] = 0;
        }
        BOLTZ_TRY(boltz_distribution_sample_at(model->distribution, count, (const double(*)[3])batch, values, error));
        values += count;
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_model_sample(const BoltzModel *model, const int *points, const double *const *axes, double *values,
                               BoltzError *error) {
    if (model->origin)
        return boltz_space_evaluate(&model->origin->space, model->origin->coefficients, points, axes, values, error);
    if (model->units.rotation.turned)
        return sample_turned(model, points, axes, values, error);
    BoltzArena arena = {0};
    const double *peculiar[3] = {0};
    int counts[3] = {1, 1, 1};
    for (int axis = 0; axis < model->dimension; axis++) {
        const bool given = axis < boltz_space_rank(&model->units.space);
        double *shifted = boltz_arena_doubles(&arena, counts[axis] = given ? points[axis] : 1);
        for (int i = 0; shifted && given && i < points[axis]; i++)
            shifted[i] = axes[axis][i] - model->mean[axis];
        peculiar[axis] = shifted;
    }
    const BoltzStatus status = arena.failed
                                   ? BOLTZ_FAIL_MEMORY(error)
                                   : boltz_distribution_sample(model->distribution, counts, peculiar, values, error);
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_model_distance(const BoltzModel *model, const BoltzExpansion *expansion, double *distance,
                                 BoltzError *error) {
    const BoltzSurvey *survey = &model->survey;
    const BoltzNodal points = {.counts = {survey->counts[0], survey->counts[1], survey->counts[2]},
                               .nodes = {survey->axes[0], survey->axes[1], survey->axes[2]},
                               .size = survey->size,
                               .values = survey->values};
    return boltz_nodal_distance(&points, expansion, distance, error);
}

void boltz_model_maxwellian(const BoltzModel *model, const int *points, const double *const *axes, double *values) {
    const BoltzDestination own = {{model->mean[0], model->mean[1], model->mean[2]}, .speed = 1, .weight = 1};
    boltz_model_destination(model, &own, points, axes, values);
}

static void write_strained(const BoltzModel *model, const BoltzDestination *destination, const int *points,
                           const double *const *axes, double *values) {
    const int x = boltz_model_sheared_axis(model), d = model->dimension;
    const double variance = destination->speed * destination->speed,
                 peak = destination->weight / pow(2 * M_PI * variance, d / 2.0);
    for (size_t i = 0, size = (size_t)points[0] * points[1] * (d == 3 ? points[2] : 1); i < size; i++) {
        double point[3] = {0};
        for (size_t rest = i, axis = d; axis-- > 0; rest /= points[axis])
            point[axis] = axes[axis][rest % points[axis]] - destination->mean[axis];
        point[x] += destination->strain * point[x + 1];
        values[i] = peak * exp(-boltz_dot(point, point, 3) / (2 * variance));
    }
}

void boltz_model_destination(const BoltzModel *model, const BoltzDestination *destination, const int *points,
                             const double *const *axes, double *values) {
    if (destination->strain != 0) {
        write_strained(model, destination, points, axes, values);
        return;
    }
    const double speed = destination->speed;
    const BoltzSpace *shape = &model->units.space;
    size_t done = 1;
    values[0] = destination->weight / pow(speed, model->dimension);
    for (int axis = boltz_space_rank(shape) - 1; axis >= 0; done *= points[axis--])
        for (int j = points[axis] - 1; j >= 0; j--) {
            const double factor =
                boltz_maxwellian_factor(&shape->axes[axis], destination->mean[axis] / speed, axes[axis][j] / speed);
            for (size_t i = 0; i < done; i++)
                values[j * done + i] = factor * values[i];
        }
}

double boltz_model_asked_accuracy(const BoltzModel *model) {
    return model->problem->solver.accuracy > 0 ? model->problem->solver.accuracy : BOLTZ_DEFAULT_ACCURACY;
}

double boltz_model_accuracy(const BoltzModel *model) {
    return boltz_model_asked_accuracy(model) / fmax(model->margin, 1);
}

double boltz_model_field_doubt(const BoltzModel *model) {
    const BoltzOpenData *open = model->problem->initial.open;
    return fmax(model->data->data_error, open ? open->field_doubt : 0);
}

double boltz_model_least_speed(const BoltzModel *model, double time) {
    const BoltzOpenData *open = model->problem->initial.open;
    return open ? open->least_speed * exp(-open->fading * time) : 0;
}

BoltzState boltz_model_state(const BoltzModel *model, const BoltzSpace *space, const double *coefficients) {
    BoltzState state = model->units;
    state.space = *space;
    state.coefficients = coefficients;
    return state;
}
