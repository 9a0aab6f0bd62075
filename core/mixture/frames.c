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
/* A smoothed beam is wider than its temperature says, so its frame keeps this share of the speed of the one before. */
static const double LEAST_KEPT = 0.7;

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
    const double speed = frame->model.data->smoothing > 0 ? fmax(sqrt(variance), LEAST_KEPT) : sqrt(variance);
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
    const double step = pow(10, floor(log10(speed * 1.01))) / 2;
    for (int axis = 0; axis < mixture->dimension; axis++) {
        const double middle = mixture->equilibrium.velocity[axis];
        units->min[axis] = fmin(units->min[axis], step * floor((middle - reach * speed) / step + 1e-6));
        units->max[axis] = fmax(units->max[axis], step * ceil((middle + reach * speed) / step - 1e-6));
    }
}

static BoltzStatus open_frame(BoltzMixtureFrames *frames, int a, const BoltzState *state, BoltzError *error) {
    const BoltzMixtureModel *mixture = frames->mixture;
    BoltzSpeciesFrame *frame = &frames->species[a];
    frame->model = *mixture->first[a];
    frame->model.adapted = NULL;
    const bool moves = mixture->evolving && !mixture->species[a].fixed;
    if (moves)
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

/* Slow particles collide least under a hard kernel, and fast ones under a soft one. */
static double deflecting_rate(const BoltzKernel *kernel, double speed) {
    const double fast = 3, total = boltz_kernel_total(kernel, speed);
    double harmonics[2];
    boltz_kernel_harmonics(kernel, speed, boltz_kernel_traits(kernel)->stride, harmonics);
    const double deflecting = harmonics[0] > 0 ? fmin(fmax(1 - harmonics[1] / harmonics[0], 0.01), 1) : 1;
    return deflecting * fmin(total, fmax(boltz_kernel_total(kernel, fast * speed), total / fast));
}

static BoltzStatus meet(BoltzMixtureFrames *frames, int a, int b, BoltzError *error) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const BoltzState *own = &frames->species[a].model.units, *other = &frames->species[b].model.units;
    BoltzEncounter *encounter = &frames->species[a].encounters[b];
    const BoltzKernelModel kernel = {BOLTZ_KERNEL_RESCALED, .original = mixture->kernels[a < b ? a : b][a < b ? b : a]};
    BOLTZ_TRY(boltz_kernel_create(&kernel, mixture->dimension, own->speed, &encounter->kernel, error));
    encounter->rate = mixture->users[b].data->density * boltz_kernel_traits(encounter->kernel)->rate;
    encounter->beta = 1 / (1 + mixture->species[a].mass / mixture->species[b].mass);
    encounter->speed = other->speed / own->speed;
    double *centre = encounter->centre;
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = (other->centre[axis] - own->centre[axis]) / own->speed;
    boltz_rotate(&own->rotation, false, centre);
    for (int axis = 0; axis < 3; axis++)
        if (axis >= boltz_space_rank(&own->space) || own->space.axes[axis].radial)
            centre[axis] = 0;
    const double speed = sqrt(boltz_dot(centre, centre, 3) + 2 * (1 + encounter->speed * encounter->speed));
    encounter->frequency = encounter->rate * deflecting_rate(encounter->kernel, speed);
    if (!isnormal(encounter->rate) || !isfinite(encounter->frequency * mixture->end) ||
        !isfinite(encounter->rate * own->amplitude))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/species",
                          "these densities, temperatures and kernels give numbers beyond double precision; use other "
                          "units");
    return BOLTZ_OK;
}

BoltzStatus boltz_frames_create(const BoltzMixtureModel *mixture, const BoltzState *states, double time,
                                BoltzMixtureFrames *frames, BoltzError *error) {
    memset(frames, 0, sizeof *frames);
    frames->mixture = mixture;
    frames->time = time;
    frames->left = fmax(mixture->end - time, 0);
    frames->later = states != NULL;
    for (int a = 0; a < mixture->count; a++)
        BOLTZ_TRY(open_frame(frames, a, states ? &states[a] : NULL, error));
    for (int a = 0; a < mixture->count; a++) {
        BoltzSpeciesFrame *frame = &frames->species[a];
        for (int b = 0; b < mixture->count; b++)
            BOLTZ_TRY(meet(frames, a, b, error));
        frame->model.kernel = frame->encounters[a].kernel;
        frame->model.frequency = frame->encounters[a].rate;
        frame->model.end = mixture->species[a].fixed ? 0 : frame->model.frequency * frames->left;
    }
    boltz_frames_foresee(frames);
    return BOLTZ_OK;
}

void boltz_frames_release(BoltzMixtureFrames *frames) {
    for (int a = 0; frames->mixture && a < frames->mixture->count; a++)
        for (int b = 0; b < frames->mixture->count; b++)
            boltz_kernel_destroy(frames->species[a].encounters[b].kernel);
    boltz_arena_release(&frames->arena);
}
