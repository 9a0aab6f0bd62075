#include "core/tasks/outputs.h"

#include <math.h>

/* All but 1e-7 of the pairs in a Maxwellian are within this many thermal speeds of each other. */
static const double MAXWELLIAN_PAIRS = 9;

/* The run's box is 11 thermal speeds long for a Maxwellian, and longer by what its data reaches farther. */
static double farthest_pair(const BoltzModel *model) {
    const double usual_box = 11;
    double excess[3] = {0};
    for (int axis = 0; axis < model->dimension; axis++)
        excess[axis] = fmax((model->units.max[axis] - model->units.min[axis]) / model->units.speed - usual_box, 0);
    return MAXWELLIAN_PAIRS + sqrt(boltz_dot(excess, excess, 3));
}

/* A later stage may have so few modes that its ripples show in the entropy. They are then mostly those of the
 * equilibrium, whose entropy is known. */
static double entropy_of_ripples(const BoltzScheme *scheme, const BoltzMomentTables *tables) {
    const BoltzModel *model = scheme->model;
    const BoltzDiscretisation *working = &scheme->working;
    if (!model->origin || !working->equation.equilibrium)
        return 0;
    const BoltzState state = boltz_model_state(model, &working->setup.space, working->equation.equilibrium);
    const BoltzMoments found = boltz_state_moments(tables, &state, true);
    return found.entropy - found.density * (model->dimension / 2.0 * (1 + log(2 * M_PI)) - log(state.amplitude));
}

static BoltzStatus fill_tables(BoltzScheme *scheme, BoltzOutputTables *tables, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzSpace *space = &scheme->working.setup.space;
    BOLTZ_TRY(boltz_moment_tables_create(space, &scheme->arena, &tables->moments, error));
    tables->entropy_of_ripples = entropy_of_ripples(scheme, &tables->moments);
    if (!model->evolving || boltz_kernel_traits(model->kernel)->grazing)
        return BOLTZ_OK;
    return boltz_mean_frequency_create(space, model->kernel, farthest_pair(model), &scheme->arena, &tables->frequency,
                                       error);
}

BoltzStatus boltz_output_measure(BoltzScheme *scheme, BoltzOutputTables *tables, BoltzOutput *output,
                                 BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzState *state = output->states;
    BoltzMoments *moments = &output->moments;
    if (!tables->moments.nodal.values)
        BOLTZ_TRY(fill_tables(scheme, tables, error));
    *moments = boltz_state_moments(&tables->moments, state, model->evolving);
    moments->entropy -= tables->entropy_of_ripples;
    for (int axis = 0; !model->evolving && axis < 3; axis++)
        moments->velocity[axis] = model->data->velocity[axis];
    if (tables->frequency)
        moments->collision_frequency = model->frequency * boltz_mean_frequency(tables->frequency, state->coefficients,
                                                                               moments->density / model->data->density);
    /* A fourth moment needs a tail that falls faster than |v|^-(d + 4), and by a margin if it is to converge. */
    if (model->data->tail_power > 0 && model->data->tail_power < model->dimension + 4.9)
        moments->excess_kurtosis = NAN;
    return BOLTZ_OK;
}
