#include "core/solver/model.h"

#include "core/base/tensor.h"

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
        units->centre[axis] = problem->solver.has_centre ? problem->solver.centre[axis] : data->velocity[axis];
        model->mean[axis] = (data->velocity[axis] - units->centre[axis]) / units->speed;
        if (fabs(model->mean[axis]) > FARTHEST_CENTRE)
            return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver/centre",
                              "the centre is %.3g thermal speeds from the mean velocity, where no mapping resolves "
                              "the data; leave it out",
                              fabs(model->mean[axis]));
    }
    BOLTZ_TRY(boltz_kernel_create(&problem->kernel, model->dimension, units->speed, &model->kernel, error));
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
                          .conserving = !problem->solver.skip_conservation};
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

BoltzStatus boltz_model_sample(const BoltzModel *model, int count, const double *coordinates, double *values,
                               BoltzError *error) {
    double *axes = malloc(3 * sizeof *axes * count);
    if (!axes)
        return BOLTZ_FAIL_MEMORY(error);
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < count; i++)
            axes[axis * count + i] = coordinates[i] - model->mean[axis];
    const BoltzStatus status =
        boltz_distribution_sample(model->distribution, (int[]){count, count, count},
                                  (const double *[]){axes, axes + count, axes + 2 * count}, values, error);
    free(axes);
    return status;
}

double boltz_model_maxwellian(const BoltzModel *model, int axis, double velocity) {
    const double peculiar = velocity - model->mean[axis];
    return exp(-peculiar * peculiar / 2) / sqrt(2 * M_PI);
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
