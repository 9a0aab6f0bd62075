/* Measuring a mixture's scheme against its reference, and what that means for the answer. */
#include "core/mixture/scheme.h"

#include "core/mixture/drive.h"
#include "core/mixture/driven_outlook.h"

#include <math.h>
#include <string.h>

/* The reference errs too, by up to a fifth of what it measures. */
static const double REFERENCE_MARGIN = 1.2;
/* The defect of a moment fades as the mixture relaxes, so the error peaks at about half of what a lasting one leaves.
 */
static const double FADING_DEFECT = 0.5;
/* A rule that misses the second moments misses the higher ones alike, and a rate that varies turns about this share of
 * that into an error of the second. */
static const double HIGHER_MOMENTS = 0.1;
/* In lifetimes of the shortest-lived error. */
static const double AHEAD = 0.4;

/* Shear turns an error of the stress into heat, for as long as it lasts. */
static double heat_of_stress(const BoltzMixtureFrames *frames, int a, const BoltzIntegrals *change) {
    const double shear = frames->mixture->species[a].driving.shear_rate, *lifetimes = frames->species[a].lifetimes.in;
    return shear == 0 ? 0
                      : 2 * fabs(shear * change->second[frames->sheared][frames->sheared + 1]) *
                            lifetimes[BOLTZ_IN_STRESS] * frames->heat_lifetime / lifetimes[BOLTZ_IN_ENERGY];
}

BoltzSpeciesSizes boltz_species_sizes(const BoltzMixtureFrames *frames, int a, double field,
                                      const BoltzIntegrals *change) {
    const BoltzModel *model = &frames->species[a].model;
    BoltzIntegrals rest = *change;
    boltz_model_remove_invariants(model, &rest);
    const BoltzSizes sizes = boltz_model_sizes(model, field, &rest);
    return (BoltzSpeciesSizes){{field, sizes.in[BOLTZ_IN_STRESS], sizes.in[BOLTZ_IN_HEAT_FLUX],
                                sqrt(boltz_dot(change->first, change->first, 3)),
                                fabs(boltz_integrals_trace(change)) + heat_of_stress(frames, a, change)}};
}

/* The energy that is moved shows in the bulk of the field. It is not lost, but would have been lost at another rate. */
BoltzSpeciesSizes boltz_spilt_sizes(const BoltzMixtureEquation *equation, int a) {
    const BoltzIntegrals *spilt = &equation->species[a].spilt.integrals;
    const double energy = fabs(boltz_integrals_trace(spilt));
    BoltzSpeciesSizes sizes = boltz_species_sizes(equation->frames, a, energy / 2, spilt);
    sizes.in[BOLTZ_IN_MOMENTUM] = 0;
    sizes.in[BOLTZ_IN_ENERGY] -= energy * (1 - boltz_inelastic_share(equation->frames, a) / 4);
    /* Moments that come from the relative velocities are exact at a constant rate, wherever the energy lies. */
    if (equation->species[a].stress_rate && equation->frames->mixture->count == 1 &&
        boltz_has_constant_rates(equation->frames, a))
        sizes.in[BOLTZ_IN_STRESS] = sizes.in[BOLTZ_IN_ENERGY] = 0;
    return sizes;
}

static BoltzExpansion part_of(const BoltzMixtureEquation *equation, int a, const double *state) {
    return (BoltzExpansion){equation->species[a].own->setup.space, (double *)state + equation->species[a].offset};
}

static BoltzStatus transfer(const BoltzMixtureEquation *from, const double *state, const BoltzMixtureEquation *to,
                            double *out, BoltzError *error) {
    for (int a = 0; a < from->frames->mixture->count; a++) {
        const BoltzExpansion old = part_of(from, a, state), new = part_of(to, a, out);
        BOLTZ_TRY(boltz_expansion_transfer(&old, &new, error));
        if (from->frames->mixture->driven)
            boltz_mixture_poses(to, out)[a] = boltz_mixture_poses(from, state)[a];
    }
    return BOLTZ_OK;
}

/* `fine` is the reference's last rate. A rate that is not `exchanging` is that one's own leading modes. */
static BoltzStatus measure(const BoltzMixtureScheme *scheme, int a, const double *fine, const double *rate,
                           bool exchanging, double peak, BoltzSpeciesSizes *sizes, BoltzError *error) {
    const BoltzExpansion exact = part_of(&scheme->reference, a, fine), found = part_of(&scheme->working, a, rate);
    double distance;
    BOLTZ_TRY(boltz_expansion_distance(&exact, &found, &distance, error));
    const BoltzIntegrals of_exact = boltz_mixture_integrals(&scheme->reference, a, fine);
    const BoltzIntegrals of_found = boltz_mixture_integrals(&scheme->working, a, rate);
    const BoltzIntegrals change = boltz_integrals_add(&of_found, -1, &of_exact);
    const BoltzExchange *own = &scheme->working.species[a].exchange, *other = &scheme->reference.species[a].exchange;
    BoltzIntegrals missed = change;
    boltz_model_remove_invariants(scheme->own[a].model, &missed);
    *sizes = boltz_species_sizes(&scheme->frames, a, distance / peak, &missed);
    for (int i = 0; i < 3; i++)
        missed.first[i] = own->first[i] - other->first[i];
    sizes->in[BOLTZ_IN_MOMENTUM] = exchanging * sqrt(boltz_dot(missed.first, missed.first, 3));
    sizes->in[BOLTZ_IN_ENERGY] += exchanging * fabs(own->square - other->square);
    return BOLTZ_OK;
}

/* What the reference of a driven gas shares, and so does not show: the spill, the smoothing and the mended stress. */
static void add_unseen(BoltzMixtureScheme *scheme, const double *state, int a, double peak,
                       BoltzSpeciesDefect *defect) {
    BoltzMixtureEquation *working = &scheme->working;
    const double smoothed = boltz_drive_smoothing(working, state, a) / peak, bulk_wave = 2;
    double *whole = defect->whole.in;
    defect->spilt = boltz_spilt_sizes(working, a);
    for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++)
        whole[sense] += defect->spilt.in[sense];
    whole[BOLTZ_IN_FIELD] += smoothed;
    if (boltz_has_constant_rates(&scheme->frames, a))
        return;
    const BoltzSpeciesSizes missed = boltz_species_sizes(&scheme->frames, a, 0, &working->species[a].missed);
    for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++)
        whole[sense] += HIGHER_MOMENTS * boltz_mixture_meet(working, state, a, a).rate * missed.in[sense];
    /* Moments feel short waves only through the kink of a rate that varies, whose spectrum falls as a power. */
    if (smoothed > 0)
        whole[BOLTZ_IN_STRESS] +=
            smoothed * pow(bulk_wave / scheme->frames.species[a].bandwidth, scheme->frames.mixture->dimension + 3);
}

/* With `state` NULL the reference takes its own projection of the data. */
static BoltzStatus compare(BoltzMixtureScheme *scheme, const double *state, const double *rate, const double *peaks,
                           BoltzArena *arena, BoltzSpeciesDefect *defects, BoltzError *error) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    BoltzMixtureEquation *reference = &scheme->reference;
    double *finer = boltz_arena_doubles(arena, reference->size), *fine = boltz_arena_doubles(arena, reference->size);
    double *cut = boltz_arena_doubles(arena, scheme->working.size);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    if (scheme->equilibrium && !reference->imbalance) {
        BOLTZ_TRY(transfer(&scheme->working, scheme->equilibrium, reference, finer, error));
        BOLTZ_TRY(boltz_mixture_balance(reference, finer, error));
    }
    if (state)
        BOLTZ_TRY(transfer(&scheme->working, state, reference, finer, error));
    for (int a = 0; !state && a < mixture->count; a++)
        memcpy(finer + reference->species[a].offset, scheme->own[a].reference.initial.coefficients,
               reference->species[a].size * sizeof *finer);
    BOLTZ_TRY(boltz_mixture_rate(reference, finer, fine, error));
    BOLTZ_TRY(transfer(reference, fine, &scheme->working, cut, error));
    for (int a = 0; a < mixture->count; a++) {
        BOLTZ_TRY(measure(scheme, a, fine, rate, true, peaks[a], &defects[a].whole, error));
        BOLTZ_TRY(measure(scheme, a, fine, cut, false, peaks[a], &defects[a].cut_off, error));
        if (mixture->driven)
            add_unseen(scheme, state, a, peaks[a], &defects[a]);
        if (!isfinite(boltz_largest(defects[a].whole.in, BOLTZ_SPECIES_SENSES)))
            return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver", "Q is not finite with these settings");
    }
    if (!mixture->driven)
        return BOLTZ_OK;
    /* Near a steady state the flows cancel what is cut off of Q. They get their moments back, and Q does not. */
    boltz_mixture_sum_collisions(reference, finer, fine);
    BOLTZ_TRY(transfer(reference, fine, &scheme->working, cut, error));
    for (int a = 0; a < mixture->count; a++) {
        BoltzSpeciesSizes of_q;
        BOLTZ_TRY(measure(scheme, a, fine, cut, false, peaks[a], &of_q, error));
        for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SPECIES_SENSES; sense++)
            defects[a].cut_off.in[sense] =
                fmin(fmax(defects[a].cut_off.in[sense], of_q.in[sense]), defects[a].whole.in[sense]);
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_defects(BoltzMixtureScheme *scheme, const double *state, const double *rate,
                                  const double *peaks, BoltzSpeciesDefect *defects, BoltzError *error) {
    BoltzArena arena = {0};
    const BoltzStatus status = compare(scheme, state, rate, peaks, &arena, defects, error);
    boltz_arena_release(&arena);
    return status;
}

/* The defect is taken a little ahead too, on a straight line that takes no particle far below zero. */
static BoltzStatus look_ahead(BoltzMixtureScheme *scheme, const double *rate, const double *peaks, BoltzError *error) {
    const BoltzMixtureFrames *frames = &scheme->frames;
    const size_t size = scheme->working.size;
    const BoltzPose *poses = boltz_mixture_poses(&scheme->working, rate);
    double time = fmin(frames->left, 4 * AHEAD / boltz_mixture_fastest_rate(scheme, NULL));
    for (int a = 0; a < frames->mixture->count; a++) {
        const BoltzIntegrals change = boltz_mixture_integrals(&scheme->working, a, rate);
        double moving = fmax(boltz_largest(change.first, 3), fabs(boltz_integrals_trace(&change)) / 2);
        if (poses)
            moving = fmax(fmax(moving, fabs(frames->mixture->species[a].driving.shear_rate)),
                          fmax(boltz_largest(poses[a].shift, 3), 2 * fabs(poses[a].growth)));
        if (!frames->mixture->species[a].fixed)
            time = fmin(time, AHEAD * fmin(frames->species[a].lifetimes.in[BOLTZ_IN_FIELD], 1 / moving));
    }
    double *ahead = boltz_arena_doubles(&scheme->arena, 2 * size);
    if (!ahead)
        return BOLTZ_FAIL_MEMORY(error);
    for (size_t k = 0; k < size; k++)
        ahead[k] = scheme->initial[k] + time * rate[k];
    BoltzSpeciesDefect later[BOLTZ_MAX_SPECIES] = {0};
    BOLTZ_TRY(boltz_mixture_rate(&scheme->working, ahead, ahead + size, error));
    BOLTZ_TRY(boltz_mixture_defects(scheme, ahead, ahead + size, peaks, later, error));
    for (int a = 0; a < frames->mixture->count; a++)
        for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++) {
            BoltzSpeciesDefect *defect = &scheme->initial_defects[a];
            defect->whole.in[sense] = fmax(defect->whole.in[sense], later[a].whole.in[sense]);
            defect->spilt.in[sense] = fmax(defect->spilt.in[sense], later[a].spilt.in[sense]);
            defect->cut_off.in[sense] = fmax(defect->cut_off.in[sense], later[a].cut_off.in[sense]);
        }
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_verify(BoltzMixtureScheme *scheme, BoltzError *error) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    if (scheme->initial_rate)
        return BOLTZ_OK;
    double peaks[BOLTZ_MAX_SPECIES] = {0}, *rate = boltz_arena_doubles(&scheme->arena, scheme->working.size);
    if (!rate)
        return BOLTZ_FAIL_MEMORY(error);
    for (int a = 0; a < mixture->count; a++)
        peaks[a] = scheme->own[a].peak;
    if (scheme->equilibrium)
        BOLTZ_TRY(boltz_mixture_balance(&scheme->working, scheme->equilibrium, error));
    BOLTZ_TRY(boltz_mixture_rate(&scheme->working, scheme->initial, rate, error));
    /* For Q alone the projection of the data is part of the defect. An evolution counts it separately. */
    BOLTZ_TRY(boltz_mixture_defects(scheme, mixture->evolving ? scheme->initial : NULL, rate, peaks,
                                    scheme->initial_defects, error));
    if (mixture->evolving && !scheme->frames.later)
        BOLTZ_TRY(look_ahead(scheme, rate, peaks, error));
    scheme->initial_rate = rate;
    return BOLTZ_OK;
}

BoltzSizes boltz_mixture_errors(const BoltzMixtureScheme *scheme, int a, BoltzSpeciesSizes defect) {
    const BoltzMixtureFrames *frames = &scheme->frames;
    const double *lifetimes = frames->species[a].lifetimes.in;
    for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++) {
        /* No defect outlasts the disturbance that makes it. */
        const double lasting = frames->mixture->driven ? lifetimes[sense]
                                                       : fmin(lifetimes[sense], frames->slowest) *
                                                             (sense == BOLTZ_IN_FIELD ? 1 : FADING_DEFECT);
        defect.in[sense] *=
            frames->mixture->evolving ? fmin(frames->left, lasting) : REFERENCE_MARGIN * lifetimes[sense];
    }
    BoltzSizes errors = boltz_species_sizes_joined(defect, frames->mixture->dimension);
    /* The field of Q has been compared as it is. */
    if (!frames->mixture->evolving)
        errors.in[BOLTZ_IN_FIELD] = defect.in[BOLTZ_IN_FIELD] + scheme->own[a].reference_error;
    return errors;
}

double boltz_mixture_excess(const BoltzMixtureScheme *scheme, int a, BoltzSpeciesSizes defect) {
    BoltzSizes errors = boltz_mixture_errors(scheme, a, defect);
    for (int sense = 0; scheme->frames.mixture->evolving && sense < BOLTZ_SENSES; sense++)
        errors.in[sense] += scheme->own[a].projection_error.in[sense];
    return boltz_excess(errors, scheme->targets[a]);
}

double boltz_mixture_defect_excess(const BoltzMixtureScheme *scheme, int a, BoltzSpeciesSizes defect) {
    return boltz_excess(boltz_mixture_errors(scheme, a, defect), scheme->targets[a]);
}

double boltz_mixture_moment_excess(const BoltzMixtureScheme *scheme, int a, BoltzSpeciesSizes defect) {
    BoltzSizes errors = boltz_mixture_errors(scheme, a, defect);
    errors.in[BOLTZ_IN_FIELD] = 0;
    return boltz_excess(errors, scheme->targets[a]);
}
