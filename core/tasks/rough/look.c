#include "core/tasks/rough/look.h"

#include "core/collision/operator.h"
#include "core/mixture/frames.h"
#include "core/tasks/mixture/mixture.h"

#include <stdlib.h>

static BoltzStatus look_at_gas(const BoltzProblem *problem, BoltzLook *look, BoltzError *error) {
    BoltzModel model;
    const BoltzStatus status = boltz_model_create(problem, &model, error);
    if (status == BOLTZ_OK) {
        const bool adapts = model.adapted && boltz_algorithm(problem->solver.algorithm)->any_space;
        *look = (BoltzLook){boltz_space_rank(&(adapts ? model.adapted : &model)->units.space),
                            boltz_kernel_has_constant_rate(model.kernel),
                            {model.survey.peak},
                            .rates = {model.evolving ? 1 : model.frequency}};
    }
    boltz_model_release(&model);
    return status;
}

static BoltzLook look_of(const BoltzMixtureFrames *frames) {
    const BoltzMixtureModel *mixture = frames->mixture;
    BoltzLook look = {boltz_space_rank(&frames->species->model.units.space), .has_constant_rates = true};
    for (int a = 0; a < mixture->count; a++) {
        const BoltzSpeciesFrame *frame = &frames->species[a];
        look.peaks[a] = mixture->users[a].survey.peak;
        look.lifetimes[a] = frame->lifetimes.in[BOLTZ_IN_STRESS];
        look.rates[a] = mixture->evolving ? 1 : 1 / look.lifetimes[a];
        for (int b = 0; !mixture->species[a].fixed && b < mixture->count; b++)
            look.has_constant_rates &= boltz_kernel_has_constant_rate(frame->encounters[b].kernel);
    }
    return look;
}

BoltzStatus boltz_look_at(const BoltzProblem *problem, BoltzLook *look, BoltzError *error) {
    if (!boltz_is_mixture(problem))
        return look_at_gas(problem, look, error);
    struct {
        BoltzMixtureModel mixture;
        BoltzMixtureFrames frames;
    } *self = calloc(1, sizeof *self);
    if (!self)
        return BOLTZ_FAIL_MEMORY(error);
    BoltzStatus status = boltz_mixture_model_create(problem, &self->mixture, error);
    if (status == BOLTZ_OK)
        status = boltz_frames_create(&self->mixture, &(BoltzMixtureStart){0}, &self->frames, error);
    if (status == BOLTZ_OK)
        *look = look_of(&self->frames);
    boltz_frames_release(&self->frames);
    boltz_mixture_model_release(&self->mixture);
    free(self);
    return status;
}
