#include "core/mixture/frames.h"

#include "core/space/correction.h"

#include <math.h>
#include <string.h>

/* A shifted expansion has this many times the modes, and a few more. */
static const double SHIFTED_MODES = 1.25;
enum { SHIFTED_MARGIN = 8 };
/* Ripples are taken to be between these shares of the accuracy, and f is believed at this many times their size. Its
 * true tail ends a little farther out. */
static const double LEAST_RIPPLE = 0.02, MOST_RIPPLE = 10, ABOVE_RIPPLES = 4, HIDDEN_TAIL = 1.25;
/* Ripples fade out over this share of that speed more. Those that are left lie as a gas of this thermal speed does. */
static const double FADING_RIPPLES = 0.6, RIPPLE_SPEED = 1.7;
/* Smoothed data is negative by itself, out to this many thermal speeds. */
static const double LOBES = 5.5;
/* A kernel's table holds temperatures that are this many times outside those that it was made for. */
static const double TABLE_MARGIN = 2;

/* Of the trial functions at a node, over their value at the centre. */
static double envelope_at(const BoltzNodal *nodal, size_t index, double *point) {
    double envelope = 1;
    for (int axis = nodal->rank - 1; axis >= 0; index /= nodal->counts[axis--]) {
        const BoltzAxis *own = &nodal->space.axes[axis];
        point[axis] = nodal->nodes[axis][index % nodal->counts[axis]];
        envelope *= pow(boltz_axis_stretch(own, point[axis]) * own->scale, 2);
    }
    return envelope;
}

/* f is not negative, so its negative values show how large its ripples are. Sets the survey's axes and the most speed
 * from where it stands above them. */
static void survey_origin(const BoltzNodal *nodal, double accuracy, BoltzSpeciesFrame *frame) {
    const double peak = boltz_largest(nodal->values, nodal->size);
    const bool smoothed = frame->model.data->smoothing > 0;
    accuracy = smoothed ? accuracy : fmax(accuracy, frame->model.data->data_error);
    double ripple = LEAST_RIPPLE * accuracy * peak, point[3] = {0}, low[3] = {0}, high[3] = {0}, summit[3] = {0};
    for (size_t i = 0; i < nodal->size; i++)
        if (nodal->values[i] < 0) {
            const double size = -nodal->values[i] / envelope_at(nodal, i, point);
            ripple = !smoothed || boltz_dot(point, point, 3) > LOBES * LOBES ? fmax(ripple, size) : ripple;
        }
    ripple = fmin(ripple, fmin(MOST_RIPPLE * accuracy, 0.01) * peak);
    for (size_t i = 0; i < nodal->size; i++) {
        if (nodal->values[i] <= 0 || nodal->values[i] < ABOVE_RIPPLES * ripple * envelope_at(nodal, i, point))
            continue;
        frame->most_speed = fmax(frame->most_speed, HIDDEN_TAIL * sqrt(boltz_dot(point, point, 3)));
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = fmin(low[axis], point[axis]);
            high[axis] = fmax(high[axis], point[axis]);
            summit[axis] = nodal->values[i] == peak ? point[axis] : summit[axis];
        }
    }
    BoltzSurvey *survey = &frame->model.survey;
    for (int axis = 0; axis < nodal->rank; axis++)
        survey->counts[axis] = boltz_survey_axis(low[axis], high[axis], 1, &summit[axis], survey->axes[axis]);
}

/* Far ripples hold moments that cancel only as a whole, so a new space must not keep some of them. */
static void remove_far_ripples(const BoltzNodal *nodal, double most_speed) {
    for (size_t i = 0; i < nodal->size; i++) {
        double point[3] = {0};
        envelope_at(nodal, i, point);
        const double past = (sqrt(boltz_dot(point, point, 3)) / most_speed - 1) / FADING_RIPPLES;
        nodal->values[i] *= past <= 0 ? 1 : past < 1 ? pow(cos(M_PI_2 * past), 2) : 0;
    }
}

/* Sets the frame's origin to the state about `mean`, in units of `speed`. */
static BoltzStatus move_origin(BoltzMixtureFrames *frames, BoltzSpeciesFrame *frame, const double *mean, double speed,
                               BoltzArena *temporary, BoltzError *error) {
    const BoltzState *state = &frame->start;
    BoltzSpace space = state->space;
    for (BoltzAxis *axis = space.axes; axis < space.axes + boltz_space_rank(&space); axis++) {
        axis->scale /= speed;
        if (!axis->radial)
            axis->modes = (int)fmin(SHIFTED_MODES * axis->modes + SHIFTED_MARGIN, BOLTZ_MAX_WIDTH - 1);
    }
    BoltzNodal nodal;
    BOLTZ_TRY(boltz_nodal_create(&space, BOLTZ_NODES_FOR_EXTREMES, temporary, &nodal, error));
    const double *axes[3] = {0};
    for (int axis = 0; axis < nodal.rank; axis++) {
        double *old = boltz_arena_doubles(temporary, nodal.counts[axis]);
        if (!old)
            return BOLTZ_FAIL_MEMORY(error);
        for (int i = 0; i < nodal.counts[axis]; i++)
            old[i] = mean[axis] + speed * nodal.nodes[axis][i];
        axes[axis] = old;
    }
    BOLTZ_TRY(boltz_space_evaluate(&state->space, state->coefficients, nodal.counts, axes, nodal.values, error));
    const double amplitude = pow(speed, space.dimension);
    for (size_t i = 0; i < nodal.size; i++)
        nodal.values[i] *= amplitude;
    survey_origin(&nodal, frames->mixture->accuracy, frame);
    frame->most_speed = fmax(frame->most_speed, frame->reach);
    remove_far_ripples(&nodal, frame->most_speed);
    BOLTZ_TRY(boltz_expansion_create(&space, &frames->arena, &frame->origin, error));
    return boltz_nodal_project(&nodal, &frame->origin, error);
}

/* What the origin's moments lack is held by the ripples that are left, so it is put back as widely as those lie. The
 * same coefficients are a narrower function in a space with smaller scales, where the usual correction is that wide. */
static BoltzStatus restore_widely(const BoltzSpeciesFrame *frame, const BoltzIntegrals *wanted, BoltzArena *arena,
                                  BoltzError *error) {
    BoltzSpace space = frame->origin.space;
    const int rank = boltz_space_rank(&space);
    for (int axis = 0; axis < rank; axis++)
        space.axes[axis].scale /= RIPPLE_SPEED;
    BoltzIntegrator integrator;
    BoltzCorrection *correction;
    BOLTZ_TRY(boltz_integrator_create(&space, arena, &integrator, error));
    BOLTZ_TRY(
        boltz_correction_create(&integrator, (double[3]){0},
                                BOLTZ_INVARIANTS | BOLTZ_STRESS | (frame->model.has_heat_flux ? BOLTZ_HEAT_FLUX : 0),
                                arena, &correction, error));
    const BoltzIntegrals found = boltz_integrate(&integrator, frame->origin.coefficients);
    const BoltzIntegrals narrower =
        boltz_integrals_in_units(wanted, RIPPLE_SPEED, pow(RIPPLE_SPEED, 2 * rank - space.dimension));
    const BoltzIntegrals excess = boltz_integrals_add(&found, -1, &narrower);
    boltz_correction_remove(correction, &excess, frame->origin.coefficients);
    return BOLTZ_OK;
}

/* The integrals go over exactly, so that a change of frame conserves. */
static BoltzStatus follow(BoltzMixtureFrames *frames, BoltzSpeciesFrame *frame, BoltzArena *temporary,
                          BoltzError *error) {
    const BoltzState *state = &frame->start;
    const int dimension = state->space.dimension;
    BoltzIntegrator integrator;
    BOLTZ_TRY(boltz_integrator_create(&state->space, temporary, &integrator, error));
    const BoltzIntegrals old = boltz_integrate(&integrator, state->coefficients);
    BoltzIntegrals central = boltz_integrals_about(&old, old.first);
    const double variance = boltz_integrals_trace(&central) / dimension;
    const double least = boltz_model_least_speed(&frame->model, frames->time) / state->speed;
    const double speed = fmax(sqrt(variance), fmin(least, 1));
    if (!isnormal(speed) || !isfinite(variance))
        return BOLTZ_FAIL(error, BOLTZ_UNSTABLE, "/solver", "a species has lost its temperature");
    BOLTZ_TRY(move_origin(frames, frame, old.first, speed, temporary, error));

    BoltzState *units = &frame->model.units;
    double shift[3] = {old.first[0], old.first[1], old.first[2]};
    boltz_rotate(&units->rotation, true, shift);
    units->speed = state->speed * speed;
    units->amplitude = frame->model.data->density / pow(units->speed, dimension);
    for (int i = 0; i < 3; i++)
        units->centre[i] = state->centre[i] + state->speed * shift[i];
    central = boltz_integrals_in_units(&central, speed, 1);
    BOLTZ_TRY(restore_widely(frame, &central, temporary, error));
    BOLTZ_TRY(boltz_model_continue(&frame->model, &frame->origin, 0, &frames->arena, &frame->model, error));
    frame->model.integrals = central;
    return BOLTZ_OK;
}

/* A box that shows the species from its start to its end. */
static void widen_box(const BoltzMixtureModel *mixture, int a, BoltzState *units) {
    const double reach = 5.5, speed = sqrt(mixture->equilibrium.temperature / mixture->species[a].mass);
    for (int axis = 0; axis < mixture->dimension; axis++)
        boltz_box_include(units, axis, mixture->equilibrium.velocity[axis], reach, speed);
}

static BoltzStatus open_frame(BoltzMixtureFrames *frames, int a, const BoltzState *state, BoltzError *error) {
    const BoltzMixtureModel *mixture = frames->mixture;
    BoltzSpeciesFrame *frame = &frames->species[a];
    frame->model = *mixture->first[a];
    frame->model.adapted = NULL;
    const bool moves = mixture->evolving && !mixture->species[a].fixed;
    frame->dilates = moves && mixture->driven;
    frame->model.margin = mixture->users[a].margin;
    if (moves && !mixture->driven)
        widen_box(mixture, a, &frame->model.units);
    if (!state)
        return BOLTZ_OK;
    const size_t size = boltz_space_size(&state->space);
    double *kept = boltz_arena_doubles(&frames->arena, size);
    if (!kept)
        return BOLTZ_FAIL_MEMORY(error);
    frame->start = *state;
    frame->start.coefficients = memcpy(kept, state->coefficients, size * sizeof *kept);
    BoltzArena temporary = {0};
    const BoltzStatus status = moves ? follow(frames, frame, &temporary, error) : BOLTZ_OK;
    boltz_arena_release(&temporary);
    return status;
}

/* A table serves the temperatures that it was made for. A driven gas that has left those gets another. */
static BoltzStatus rescale_kernel(BoltzMixtureFrames *frames, int a, int b, BoltzError *error) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const BoltzState *own = &frames->species[a].model.units, *other = &frames->species[b].model.units;
    BoltzKernelModel model = {BOLTZ_KERNEL_RESCALED, .original = mixture->kernels[a < b ? a : b][a < b ? b : a]};
    double offset[3];
    boltz_frames_offset(frames, NULL, a, b, offset);
    const double square =
        (own->speed * own->speed * (1 + boltz_dot(offset, offset, 3) / 2) + other->speed * other->speed) / 2;
    const double temperature = 2 * square / (1 / mixture->species[a].mass + 1 / mixture->species[b].mass);
    BoltzKernel *fresh = NULL;
    if (mixture->driven && frames->later && !boltz_kernel_traits(model.original)->power_law &&
        (temperature * TABLE_MARGIN < mixture->coldest || temperature > TABLE_MARGIN * mixture->hottest)) {
        BOLTZ_TRY(boltz_mixture_kernel(mixture, a, b, sqrt(square), 0, &fresh, error));
        model.original = fresh;
    }
    const BoltzStatus status =
        boltz_kernel_create(&model, mixture->dimension, own->speed, &frames->species[a].encounters[b].kernel, error);
    boltz_kernel_destroy(fresh);
    return status;
}

static BoltzStatus meet(BoltzMixtureFrames *frames, int a, int b, BoltzError *error) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const BoltzState *own = &frames->species[a].model.units;
    BoltzEncounter *encounter = &frames->species[a].encounters[b];
    BOLTZ_TRY(rescale_kernel(frames, a, b, error));
    encounter->beta =
        (1 - boltz_inelasticity(mixture, a, b) / 2) / (1 + mixture->species[a].mass / mixture->species[b].mass);
    *encounter = boltz_encounter_at(frames, NULL, a, b);
    frames->species[a].dilates &= boltz_kernel_traits(encounter->kernel)->power_law;
    if (!isnormal(encounter->rate) || !isfinite(encounter->frequency * mixture->end) ||
        !isfinite(encounter->rate * own->amplitude))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, mixture->count > 1 ? "/species" : "/initial",
                          "these densities, temperatures and kernels give numbers beyond double precision; use other "
                          "units");
    return BOLTZ_OK;
}

BoltzStatus boltz_frames_create(const BoltzMixtureModel *mixture, const BoltzMixtureStart *start,
                                BoltzMixtureFrames *frames, BoltzError *error) {
    memset(frames, 0, sizeof *frames);
    frames->mixture = mixture;
    frames->time = start->time;
    frames->left = fmax(mixture->end - start->time, 0);
    frames->later = start->states != NULL;
    frames->sheared = -1;
    for (int a = 0; a < mixture->count; a++) {
        BoltzState *units = &frames->species[a].model.units;
        frames->species[a].reach = start->species[a].reach;
        BOLTZ_TRY(open_frame(frames, a, start->states ? &start->states[a] : NULL, error));
        frames->species[a].handover = start->species[a];
        frames->species[a].bandwidth = start->species[a].bandwidth;
        if (mixture->driven)
            *units = boltz_frames_units(frames, a, &(BoltzPose){0});
        if (mixture->species[a].driving.shear_rate != 0)
            frames->sheared = boltz_model_sheared_axis(&frames->species[a].model);
    }
    for (int a = 0; a < mixture->count; a++) {
        BoltzSpeciesFrame *frame = &frames->species[a];
        for (int b = 0; b < mixture->count; b++)
            BOLTZ_TRY(meet(frames, a, b, error));
        const BoltzKernelModel own = {BOLTZ_KERNEL_RESCALED, .original = frame->encounters[a].kernel};
        BOLTZ_TRY(boltz_kernel_create(&own, mixture->dimension, frame->model.units.speed, &frame->even_kernel, error));
        boltz_kernel_drop_odd(frame->model.kernel = frame->even_kernel);
        frame->model.frequency = frame->encounters[a].rate;
        frame->model.end = mixture->species[a].fixed ? 0 : frame->model.frequency * frames->left;
    }
    boltz_frames_foresee(frames);
    return BOLTZ_OK;
}

void boltz_frames_release(BoltzMixtureFrames *frames) {
    for (int a = 0; frames->mixture && a < frames->mixture->count; a++) {
        boltz_kernel_destroy(frames->species[a].even_kernel);
        for (int b = 0; b < frames->mixture->count; b++)
            boltz_kernel_destroy(frames->species[a].encounters[b].kernel);
    }
    boltz_arena_release(&frames->arena);
}
