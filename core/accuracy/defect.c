#include "core/accuracy/defect.h"

#include <math.h>

/* The reference errs too, by up to a fifth of what it measures. */
static const double REFERENCE_MARGIN = 1.2;

/* The defect of a moment fades as f relaxes. If it does so as the moment does, the error peaks at 1/e of what a lasting
 * defect would leave. */
static const double FADING_DEFECT = 0.5;

/* Where errors of the moments last, they do so this many times as long; measured on small disturbances. */
static const double LASTING = 2;

/* In collision times. */
static const double AHEAD = 0.6;

/* The modes that are cut off at first come from pairs that have not collided yet, which vanish twice as fast as an
 * error fades. So this share of that defect never becomes an error. */
static const double FLEETING_SHARE = 0.5;

static BoltzStatus take_rate(BoltzDiscretisation *discretisation, const double *state, BoltzArena *arena,
                             BoltzExpansion *rate, BoltzError *error) {
    BOLTZ_TRY(boltz_expansion_create(&discretisation->setup.space, arena, rate, error));
    return boltz_equation_rate(&discretisation->equation, state, rate->coefficients, error);
}

BoltzStatus boltz_scheme_reference_rate(BoltzScheme *scheme, BoltzExpansion *rate, BoltzError *error) {
    return take_rate(&scheme->reference, scheme->reference.initial.coefficients, &scheme->arena, rate, error);
}

static BoltzStatus to_reference(const BoltzScheme *scheme, const double *f, BoltzArena *arena, BoltzExpansion *state,
                                BoltzError *error) {
    BOLTZ_TRY(boltz_expansion_create(&scheme->reference.setup.space, arena, state, error));
    return boltz_expansion_transfer(&(BoltzExpansion){scheme->working.setup.space, (double *)f}, state, error);
}

/* `other` is in the working space. */
static BoltzStatus measure(const BoltzScheme *scheme, const BoltzExpansion *fine, const double *other, double peak,
                           BoltzSizes *sizes, BoltzError *error) {
    double distance;
    BOLTZ_TRY(boltz_expansion_distance(fine, &(BoltzExpansion){scheme->working.setup.space, (double *)other}, &distance,
                                       error));
    const BoltzIntegrals exact = boltz_equation_integrals(&scheme->reference.equation, fine->coefficients);
    const BoltzIntegrals found = boltz_equation_integrals(&scheme->working.equation, other);
    BoltzIntegrals change = boltz_integrals_add(&found, -1, &exact);
    /* The first reference does not conserve, so that the field shows what conservation does to the working rate. */
    if (scheme->model->conserving)
        boltz_model_remove_invariants(scheme->model, &change);
    *sizes = boltz_model_sizes(scheme->model, distance / peak, &change);
    for (int sense = 0; sense < BOLTZ_SENSES; sense++)
        sizes->in[sense] /= scheme->frequency;
    return BOLTZ_OK;
}

/* What conservation would add to the field of the reference's rate. Its own reach is ample, so this comes from ripples
 * beyond it, which only more modes remove. */
static double leak(const BoltzScheme *scheme, const BoltzExpansion *rate, double peak) {
    const BoltzIntegrals lost = boltz_equation_integrals(&scheme->reference.equation, rate->coefficients);
    const int d = scheme->model->dimension;
    const double at_centre = lost.mass + (d * lost.mass - boltz_integrals_trace(&lost)) / 2;
    return fabs(at_centre) / (pow(2 * M_PI, d / 2.0) * peak * scheme->frequency);
}

/* With `f` NULL the reference takes its own projection of the data. */
static BoltzStatus compare(BoltzScheme *scheme, const double *f, const double *rate, double peak, BoltzArena *arena,
                           BoltzDefect *defect, BoltzError *error) {
    BoltzExpansion state = scheme->reference.initial, fine, cut;
    if (scheme->disturbance < 1 && !scheme->reference.equation.imbalance) {
        BOLTZ_TRY(to_reference(scheme, scheme->working.equation.equilibrium, arena, &fine, error));
        BOLTZ_TRY(boltz_equation_balance(&scheme->reference.equation, fine.coefficients, error));
    }
    if (f)
        BOLTZ_TRY(to_reference(scheme, f, arena, &state, error));
    BOLTZ_TRY(take_rate(&scheme->reference, state.coefficients, arena, &fine, error));
    *defect = (BoltzDefect){0};
    BOLTZ_TRY(measure(scheme, &fine, rate, peak, &defect->whole, error));
    if (scheme->working.setup.space.axes->basis == BOLTZ_PERIODIC)
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_expansion_create(&scheme->working.setup.space, arena, &cut, error));
    BOLTZ_TRY(boltz_expansion_transfer(&fine, &cut, error));
    BOLTZ_TRY(measure(scheme, &fine, cut.coefficients, peak, &defect->cut_off, error));
    if (f && scheme->model->conserving)
        defect->leak = fmin(leak(scheme, &fine, peak), defect->whole.in[BOLTZ_IN_FIELD]);
    return BOLTZ_OK;
}

BoltzStatus boltz_scheme_defect(BoltzScheme *scheme, const double *f, const double *rate, double peak,
                                BoltzDefect *defect, BoltzError *error) {
    BoltzArena arena = {0};
    const BoltzStatus status = compare(scheme, f, rate, peak, &arena, defect, error);
    boltz_arena_release(&arena);
    return status;
}

/* The data's own defect shows the modes that its first collisions make, but not what becomes of those. So it is taken a
 * little ahead too, on a straight line that takes no particle far below zero. */
static BoltzStatus look_ahead(BoltzScheme *scheme, const double *rate, BoltzError *error) {
    const BoltzExpansion *f = &scheme->working.initial;
    const double fastest = boltz_kernel_total(scheme->model->kernel, scheme->reference.setup.quadrature.reach);
    const double time = fmin(fmin(AHEAD / scheme->frequency, 2 * AHEAD / fastest), scheme->model->end);
    BoltzExpansion later_rate;
    BoltzDefect later;
    BOLTZ_TRY(boltz_expansion_create(&f->space, &scheme->arena, &scheme->ahead, error));
    for (size_t k = 0; k < scheme->working.equation.size; k++)
        scheme->ahead.coefficients[k] = f->coefficients[k] + time * rate[k];
    BOLTZ_TRY(take_rate(&scheme->working, scheme->ahead.coefficients, &scheme->arena, &later_rate, error));
    double peak;
    BoltzNodal zero = scheme->samples;
    if (!(zero.values = boltz_arena_doubles(&scheme->arena, zero.size)))
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_nodal_distance(&zero, &scheme->ahead, &peak, error));
    BOLTZ_TRY(boltz_scheme_defect(scheme, scheme->ahead.coefficients, later_rate.coefficients, peak, &later, error));
    BoltzDefect *defect = &scheme->initial_defect;
    defect->leak = fmax(defect->leak, later.leak);
    for (int sense = 0; sense < BOLTZ_SENSES; sense++) {
        defect->whole.in[sense] = boltz_largest((double[]){defect->whole.in[sense], later.whole.in[sense]}, 2);
        defect->cut_off.in[sense] = fmax(defect->cut_off.in[sense], later.cut_off.in[sense]);
        const double fleeting = FLEETING_SHARE * fmin(defect->cut_off.in[sense], defect->whole.in[sense]) *
                                fmin(scheme->model->end * scheme->frequency, 1);
        defect->whole.in[sense] -= fleeting;
        defect->cut_off.in[sense] -= fleeting;
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_scheme_verify(BoltzScheme *scheme, BoltzError *error) {
    if (scheme->initial_rate)
        return BOLTZ_OK;
    const double *f = scheme->working.initial.coefficients;
    BoltzExpansion rate;
    if (scheme->model->conserving)
        BOLTZ_TRY(boltz_equation_balance(&scheme->working.equation, scheme->working.equation.equilibrium, error));
    BOLTZ_TRY(take_rate(&scheme->working, f, &scheme->arena, &rate, error));
    /* For Q alone the projection of the data is part of the defect. An evolution counts it separately. */
    BOLTZ_TRY(boltz_scheme_defect(scheme, scheme->model->evolving ? f : NULL, rate.coefficients, scheme->peak,
                                  &scheme->initial_defect, error));
    if (scheme->model->evolving && scheme->disturbance == 1 && (!scheme->model->origin || scheme->outgrown))
        BOLTZ_TRY(look_ahead(scheme, rate.coefficients, error));
    scheme->initial_rate = rate.coefficients;
    if (!isfinite(boltz_largest(scheme->initial_defect.whole.in, BOLTZ_SENSES)))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver", "Q is not finite with these settings; leave them out");
    return BOLTZ_OK;
}

/* Under a constant rate the stress decays in 2 collision times, and the heat flux in 2d/(d - 1). */
BoltzSizes boltz_scheme_lifetimes(const BoltzScheme *scheme) {
    const BoltzAlgorithm *algorithm = boltz_algorithm(scheme->working.setup.algorithm);
    const double d = scheme->model->dimension,
                 stress = 2 * scheme->lifetime * (algorithm->moment_errors_last ? LASTING : 1);
    return (BoltzSizes){{algorithm->error_lifetimes * scheme->lifetime, stress, d / (d - 1) * stress}};
}

BoltzErrors boltz_scheme_errors(const BoltzScheme *scheme, BoltzSizes defect) {
    const BoltzSizes lifetimes = boltz_scheme_lifetimes(scheme);
    BoltzErrors errors = {scheme->projection_error, .quadrature = defect};
    for (int sense = 0; sense < BOLTZ_SENSES; sense++) {
        const double lifetime = lifetimes.in[sense] * (sense == BOLTZ_IN_FIELD ? 1 : FADING_DEFECT);
        if (scheme->model->evolving) {
            errors.quadrature.in[sense] *= scheme->frequency * fmin(scheme->model->end, lifetime);
            continue;
        }
        /* For Q the defect is the whole error, but for the reference's own. */
        const double total =
            REFERENCE_MARGIN * defect.in[sense] + (sense == BOLTZ_IN_FIELD ? scheme->reference_error : 0);
        errors.projection.in[sense] = fmin(errors.projection.in[sense], scheme->initial_rate ? total : INFINITY);
        errors.quadrature.in[sense] = fmax(total - errors.projection.in[sense], 0);
    }
    return errors;
}

BoltzSizes boltz_defect_of_modes(BoltzDefect defect) {
    defect.cut_off.in[BOLTZ_IN_FIELD] =
        fmin(fmax(defect.cut_off.in[BOLTZ_IN_FIELD], defect.leak), defect.whole.in[BOLTZ_IN_FIELD]);
    return defect.cut_off;
}

BoltzSizes boltz_errors_total(BoltzErrors errors) {
    for (int sense = 0; sense < BOLTZ_SENSES; sense++)
        errors.projection.in[sense] += errors.quadrature.in[sense];
    return errors.projection;
}
