#include "core/equation/model.h"

#include "core/space/correction.h"

#include <math.h>
#include <stdlib.h>

static const double FARTHEST_CENTRE = 10; /* thermal speeds from the mean */

/* The box where f or its equilibrium is above a few parts in 1e7 of its peak, short of far heavy tails. */
static void choose_box(BoltzModel *model, size_t count) {
    const BoltzDistributionTraits *data = model->data;
    const double least = model->evolving ? 5.5 : 3, most = 20;
    double low[3] = {-least, -least, -least}, high[3] = {least, least, least};
    for (size_t i = 0; i < count; i++) {
        if (fabs(model->survey[i]) < 3e-7 * model->peak)
            continue;
        size_t rest = i;
        for (int axis = model->dimension - 1; axis >= 0; rest /= data->survey_points[axis--]) {
            const double velocity = data->survey[axis][rest % data->survey_points[axis]];
            low[axis] = velocity < low[axis] ? velocity : low[axis];
            high[axis] = velocity > high[axis] ? velocity : high[axis];
        }
    }
    /* Ends are rounded outwards to a decimal step. */
    const double speed = model->units.speed, step = pow(10, floor(log10(speed * 1.01))) / 2;
    for (int axis = 0; axis < model->dimension; axis++) {
        model->units.min[axis] = step * floor((data->velocity[axis] + speed * fmax(low[axis], -most)) / step + 1e-6);
        model->units.max[axis] = step * ceil((data->velocity[axis] + speed * fmin(high[axis], most)) / step - 1e-6);
    }
}

static BoltzStatus survey(BoltzModel *model, BoltzError *error) {
    const BoltzDistributionTraits *data = model->data;
    size_t count = 1;
    for (int axis = 0; axis < model->dimension; axis++)
        count *= data->survey_points[axis];
    model->survey = malloc(count * sizeof *model->survey);
    if (!model->survey)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_distribution_sample(model->distribution, data->survey_points,
                                        (const double *[]){data->survey[0], data->survey[1], data->survey[2]},
                                        model->survey, error));
    model->peak = boltz_largest(model->survey, count);
    choose_box(model, count);
    return BOLTZ_OK;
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
    BOLTZ_TRY(boltz_distribution_create(&problem->initial, model->dimension, &model->distribution, error));
    model->data = boltz_distribution_traits(model->distribution);
    BOLTZ_TRY(set_units(model, error));
    return survey(model, error);
}

void boltz_model_release(BoltzModel *model) {
    free(model->survey);
    boltz_kernel_destroy(model->kernel);
    boltz_distribution_destroy(model->distribution);
}

BoltzStatus boltz_model_sample(const BoltzModel *model, const int *points, const double *const *axes, double *values,
                               BoltzError *error) {
    BoltzArena arena = {0};
    const double *peculiar[3] = {0};
    for (int axis = 0; axis < model->dimension; axis++) {
        double *shifted = boltz_arena_doubles(&arena, points[axis]);
        for (int i = 0; shifted && i < points[axis]; i++)
            shifted[i] = axes[axis][i] - model->mean[axis];
        peculiar[axis] = shifted;
    }
    const BoltzStatus status = arena.failed
                                   ? BOLTZ_FAIL_MEMORY(error)
                                   : boltz_distribution_sample(model->distribution, points, peculiar, values, error);
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_model_distance(const BoltzModel *model, const BoltzExpansion *expansion, double *distance,
                                 BoltzError *error) {
    double axes[3][BOLTZ_SURVEY_POINTS];
    BoltzNodal survey = {.size = 1, .values = model->survey};
    for (int axis = 0; axis < model->dimension; axis++) {
        survey.size *= survey.counts[axis] = model->data->survey_points[axis];
        survey.nodes[axis] = axes[axis];
        for (int i = 0; i < survey.counts[axis]; i++)
            axes[axis][i] = model->data->survey[axis][i] + model->mean[axis];
    }
    return boltz_nodal_distance(&survey, expansion, distance, error);
}

void boltz_model_maxwellian(const BoltzModel *model, const BoltzNodal *nodal, double *values) {
    size_t done = 1;
    values[0] = 1;
    for (int axis = nodal->rank - 1; axis >= 0; done *= nodal->counts[axis--])
        for (int j = nodal->counts[axis] - 1; j >= 0; j--) {
            const double factor =
                boltz_maxwellian_factor(&nodal->space.axes[axis], model->mean[axis], nodal->nodes[axis][j]);
            for (size_t i = 0; i < done; i++)
                values[j * done + i] = factor * values[i];
        }
}

double boltz_model_accuracy(const BoltzModel *model) {
    return model->problem->solver.accuracy > 0 ? model->problem->solver.accuracy : BOLTZ_DEFAULT_ACCURACY;
}

BoltzState boltz_model_state(const BoltzModel *model, const BoltzSpace *space, const double *coefficients) {
    BoltzState state = model->units;
    state.space = *space;
    state.coefficients = coefficients;
    return state;
}
