/* Measuring changes of f, and how large they may be. */
#include "core/equation/model.h"

#include <math.h>

/* A moment is held to the accuracy times this many times its initial size, if that is less than the accuracy. At the
 * default accuracy it is then still right to 1% when it has fallen to a twentieth, as its error falls with it. */
static const double RELATIVE_ACCURACY = 10;
/* However loose the accuracy, a moment is held to this share of its initial size. */
static const double LOOSEST_SHARE = 0.02;
/* A moment that starts below this share of the whole disturbance is small by accident, and counts as that large. */
static const double ACCIDENTAL = 0.01, ACCIDENTAL_IF_SMOOTHED = 0.1;
/* So does one of a sample, below this many times its noise. */
static const double NOISE_MULTIPLE = 50;
static const double ROUNDING = 1e-12;

BoltzSizes boltz_model_sizes(const BoltzModel *model, double field, const BoltzIntegrals *change) {
    const BoltzIntegrals central = boltz_integrals_about(change, model->mean);
    const BoltzIntegrals user = boltz_integrals_rotated(&central, &model->units.rotation, true);
    const double low[] = {user.mass, boltz_largest(user.first, 3), boltz_largest(user.second[0], 3),
                          boltz_largest(user.second[1], 3), boltz_largest(user.second[2], 3)};
    return (BoltzSizes){{field, boltz_largest(low, 5), model->has_heat_flux ? boltz_largest(user.third, 3) / 2 : 0}};
}

void boltz_model_remove_invariants(const BoltzModel *model, BoltzIntegrals *change) {
    *change = boltz_integrals_about(change, model->mean);
    const double heat = boltz_integrals_trace(change) / model->dimension;
    for (int i = 0; i < model->dimension; i++) {
        change->second[i][i] -= heat;
        change->third[i] -= (model->dimension + 2) * change->first[i];
        change->first[i] = 0;
    }
    change->mass = 0;
    *change = boltz_integrals_about(change, (double[]){-model->mean[0], -model->mean[1], -model->mean[2]});
}

/* Doubt in the values of the data loosens the field's target alone, as the moments start from the data's own. But with
 * three axes that would take minutes, so unless the job states an accuracy they get a share of their doubt. */
static double accuracy_despite_doubt(const BoltzModel *model) {
    const double share = 0.02;
    const bool is_dear =
        model->own_axes && boltz_space_rank(&model->units.space) == 3 && model->problem->solver.accuracy == 0;
    return fmax(boltz_model_accuracy(model), is_dear ? share * model->data->moment_doubt : 0);
}

BoltzSizes boltz_model_targets(const BoltzModel *model, double accuracy) {
    const BoltzIntegrals maxwellian = boltz_integrals_of_maxwellian(model->dimension, (double[3]){0});
    const BoltzIntegrals start = boltz_integrals_add(&model->data->integrals, -1, &maxwellian);
    const BoltzModel users = {.has_heat_flux = model->has_heat_flux};
    const BoltzSizes sizes = boltz_model_sizes(&users, model->initial_distance, &start);
    BoltzSizes targets = {{accuracy, accuracy, accuracy}};
    if (boltz_model_field_doubt(model) >= accuracy)
        accuracy = targets.in[BOLTZ_IN_STRESS] = targets.in[BOLTZ_IN_HEAT_FLUX] =
            fmin(accuracy, accuracy_despite_doubt(model));
    const double accidental = model->data->smoothing > 0 ? ACCIDENTAL_IF_SMOOTHED : ACCIDENTAL;
    const double noise = model->data->sample_size > 0 ? NOISE_MULTIPLE / sqrt(model->data->sample_size) : 0;
    for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++) {
        const double size = fmax(fmax(sizes.in[sense], fmax(noise, model->forcing)),
                                 accidental * boltz_largest(sizes.in, BOLTZ_SENSES));
        if (model->evolving && size > ROUNDING)
            targets.in[sense] = fmin(accuracy * fmin(RELATIVE_ACCURACY * size, 1), LOOSEST_SHARE * size);
        targets.in[sense] = fmax(targets.in[sense], ROUNDING);
    }
    return targets;
}

double boltz_excess(BoltzSizes sizes, BoltzSizes targets) {
    for (int sense = 0; sense < BOLTZ_SENSES; sense++)
        sizes.in[sense] /= targets.in[sense];
    return boltz_largest(sizes.in, BOLTZ_SENSES);
}
