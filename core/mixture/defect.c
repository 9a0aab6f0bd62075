/* Measuring a mixture's scheme against its reference, and what that means for the answer. */
#include "core/mixture/scheme.h"

#include <math.h>
#include <string.h>

/* The reference errs too, by up to a fifth of what it measures. */
static const double REFERENCE_MARGIN = 1.2;
/* The defect of a moment fades as the mixture relaxes, so the error peaks at about half of what a lasting one leaves.
 */
static const double FADING_DEFECT = 0.5;
/* In lifetimes of the shortest-lived error. */
static const double AHEAD = 0.4;

BoltzSpeciesSizes boltz_species_sizes(const BoltzModel *model, double field, const BoltzIntegrals *change) {
    BoltzIntegrals rest = *change;
    boltz_model_remove_invariants(model, &rest);
    const BoltzSizes sizes = boltz_model_sizes(model, field, &rest);
    return (BoltzSpeciesSizes){{field, sizes.in[BOLTZ_IN_STRESS], sizes.in[BOLTZ_IN_HEAT_FLUX],
                                sqrt(boltz_dot(change->first, change->first, 3)), fabs(boltz_integrals_trace(change))}};
}

static BoltzExpansion part_of(const BoltzMixtureEquation *equation, int a, const double *state) {
    return (BoltzExpansion){equation->species[a].own->setup.space, (double *)state + equation->species[a].offset};
}

static BoltzStatus transfer(const BoltzMixtureEquation *from, const double *state, const BoltzMixtureEquation *to,
                            double *out, BoltzError *error) {
    for (int a = 0; a < from->frames->mixture->count; a++) {
        const BoltzExpansion old = part_of(from, a, state), new = part_of(to, a, out);
        BOLTZ_TRY(boltz_expansion_transfer(&old, &new, error));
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
    const BoltzExchange *exchange = &scheme->reference.species[a].exchange;
    *sizes = boltz_species_sizes(scheme->own[a].model, distance / peak, &change);
    const double missed[3] = {of_found.first[0] - exchange->first[0], of_found.first[1] - exchange->first[1],
                              of_found.first[2] - exchange->first[2]};
    sizes->in[BOLTZ_IN_MOMENTUM] = exchanging * sqrt(boltz_dot(missed, missed, 3));
    sizes->in[BOLTZ_IN_ENERGY] = exchanging * fabs(boltz_integrals_trace(&of_found) - exchange->square);
    return BOLTZ_OK;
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
        if (!isfinite(boltz_largest(defects[a].whole.in, BOLTZ_SPECIES_SENSES)))
            return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver", "Q is not finite with these settings");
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
    double time = fmin(frames->left, 4 * AHEAD / boltz_mixture_fastest_rate(scheme));
    for (int a = 0; a < frames->mixture->count; a++) {
        const BoltzIntegrals change = boltz_mixture_integrals(&scheme->working, a, rate);
        const double moving = fmax(boltz_largest(change.first, 3), fabs(boltz_integrals_trace(&change)) / 2);
        if (!frames->mixture->species[a].fixed)
            time = fmin(time, AHEAD * fmin(frames->species[a].lifetimes.in[BOLTZ_IN_FIELD], 1 / moving));
    }
    double *ahead = boltz_arena_doubles(&scheme->arena, 2 * size);
    if (!ahead)
        return BOLTZ_FAIL_MEMORY(error);
    for (size_t k = 0; k < size; k++)
        ahead[k] = scheme->initial[k] + time * rate[k];
    BoltzSpeciesDefect later[BOLTZ_MAX_SPECIES];
    BOLTZ_TRY(boltz_mixture_rate(&scheme->working, ahead, ahead + size, error));
    BOLTZ_TRY(boltz_mixture_defects(scheme, ahead, ahead + size, peaks, later, error));
    for (int a = 0; a < frames->mixture->count; a++)
        for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++) {
            BoltzSpeciesDefect *defect = &scheme->initial_defects[a];
            defect->whole.in[sense] = fmax(defect->whole.in[sense], later[a].whole.in[sense]);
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
        const double lasting = fmin(lifetimes[sense], frames->slowest) * (sense == BOLTZ_IN_FIELD ? 1 : FADING_DEFECT);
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
