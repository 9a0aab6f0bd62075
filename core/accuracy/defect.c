#include "core/accuracy/defect.h"

#include <math.h>

/* The reference errs too, by up to a fifth of what it measures. */
static const double REFERENCE_MARGIN = 1.2;

static BoltzStatus take_rate(BoltzDiscretisation *discretisation, const double *state, BoltzArena *arena,
                             BoltzExpansion *rate, BoltzError *error) {
    BOLTZ_TRY(boltz_expansion_create(&discretisation->setup.space, arena, rate, error));
    return boltz_equation_rate(&discretisation->equation, state, rate->coefficients, error);
}

BoltzStatus boltz_scheme_reference_rate(BoltzScheme *scheme, BoltzExpansion *rate, BoltzError *error) {
    return take_rate(&scheme->reference, scheme->reference.initial.coefficients, &scheme->arena, rate, error);
}

/* With `f` NULL the reference takes its own projection of the data. */
static BoltzStatus compare(BoltzScheme *scheme, const double *f, const double *rate, BoltzArena *arena, double *defect,
                           BoltzError *error) {
    const BoltzSpace *space = &scheme->working.setup.space;
    BoltzExpansion state = scheme->reference.initial, fine_rate;
    if (f) {
        BOLTZ_TRY(boltz_expansion_create(&scheme->reference.setup.space, arena, &state, error));
        BOLTZ_TRY(boltz_expansion_transfer(&(BoltzExpansion){*space, (double *)f}, &state, error));
    }
    BOLTZ_TRY(take_rate(&scheme->reference, state.coefficients, arena, &fine_rate, error));
    return boltz_expansion_distance(&fine_rate, &(BoltzExpansion){*space, (double *)rate}, defect, error);
}

BoltzStatus boltz_scheme_defect(BoltzScheme *scheme, const double *f, const double *rate, double *defect,
                                BoltzError *error) {
    BoltzArena arena = {0};
    const BoltzStatus status = compare(scheme, f, rate, &arena, defect, error);
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_scheme_verify(BoltzScheme *scheme, BoltzError *error) {
    if (scheme->initial_rate)
        return BOLTZ_OK;
    const double *f = scheme->working.initial.coefficients;
    BoltzExpansion rate;
    BOLTZ_TRY(take_rate(&scheme->working, f, &scheme->arena, &rate, error));
    /* For Q alone the projection of the data is part of the defect. An evolution counts it separately. */
    BOLTZ_TRY(boltz_scheme_defect(scheme, scheme->model->evolving ? f : NULL, rate.coefficients,
                                  &scheme->initial_defect, error));
    scheme->initial_rate = rate.coefficients;
    scheme->initial_defect /= scheme->peak * scheme->frequency;
    if (!isfinite(scheme->initial_defect))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver", "Q is not finite with these settings; leave them out");
    return BOLTZ_OK;
}

BoltzErrors boltz_scheme_errors(const BoltzScheme *scheme, double defect) {
    const double lifetimes = boltz_algorithm(scheme->working.setup.algorithm)->error_lifetimes;
    if (scheme->model->evolving)
        return (BoltzErrors){scheme->projection_error, defect * boltz_scheme_persistence(scheme, lifetimes)};
    /* For Q the defect is the whole error, but for the reference's own. */
    const double total = REFERENCE_MARGIN * defect + scheme->reference_error;
    const double projection = fmin(scheme->projection_error, scheme->initial_rate ? total : INFINITY);
    return (BoltzErrors){projection, fmax(total - projection, 0)};
}
