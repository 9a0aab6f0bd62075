#include "core/solver/scheme.h"

#include "core/base/tensor.h"

#include <math.h>
#include <string.h>
#include <time.h>

double boltz_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

void boltz_scheme_clear(BoltzScheme *scheme) {
    boltz_operator_destroy(scheme->working.collision);
    boltz_operator_destroy(scheme->reference.collision);
    boltz_arena_release(&scheme->arena);
    *scheme = (BoltzScheme){.model = scheme->model, .machine = scheme->machine};
}

static BoltzStatus allocate(BoltzArena *arena, const BoltzSpace *space, BoltzExpansion *expansion, BoltzError *error) {
    *expansion = (BoltzExpansion){*space, boltz_arena_doubles(arena, boltz_space_size(space))};
    return expansion->coefficients ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

static BoltzStatus discretise(BoltzScheme *scheme, BoltzAlgorithmId algorithm, const BoltzSpace *space,
                              const BoltzNodal *samples, BoltzDiscretisation *made, BoltzError *error) {
    made->setup =
        (BoltzOperatorSetup){algorithm, *space, scheme->model->kernel, .rule = &made->rule, .machine = scheme->machine};
    BOLTZ_TRY(allocate(&scheme->arena, space, &made->initial, error));
    return boltz_nodal_project(samples, space, made->initial.coefficients, error);
}

int boltz_sample_count(const BoltzSpace *space) {
    return (space->dimension == 2 ? 3 * space->modes : 3 * space->modes / 2 + 8) | 1;
}

static BoltzStatus sample(BoltzScheme *scheme, const BoltzSpace *space, BoltzNodal *samples, BoltzError *error) {
    BOLTZ_TRY(boltz_nodal_create(space, boltz_sample_count(space), &scheme->arena, samples, error));
    return boltz_model_sample(scheme->model, samples->count, samples->nodes, samples->values, error);
}

static BoltzStatus measure_probe(BoltzScheme *scheme, int probe, const BoltzNodal *nodal, BoltzError *error) {
    boltz_profile_of_values(nodal->dimension, nodal->count, nodal->nodes, nodal->weights, nodal->values,
                            scheme->model->kernel, &scheme->profiles[probe]);
    return boltz_nodal_distance(nodal, &scheme->probes[probe], &scheme->profiles[probe].noise, error);
}

static BoltzStatus sample_equilibrium(BoltzScheme *scheme, BoltzError *error) {
    const BoltzNodal *samples = &scheme->samples;
    double factors[3][BOLTZ_MAX_NODES];
    BoltzMatrix columns[3];
    for (int axis = 0; axis < samples->dimension; axis++) {
        for (int j = 0; j < samples->count; j++)
            factors[axis][j] = boltz_model_maxwellian(scheme->model, axis, samples->nodes[j]);
        columns[axis] = (BoltzMatrix){samples->count, 1, factors[axis]};
    }
    scheme->exact_equilibrium = boltz_arena_doubles(&scheme->arena, boltz_power(samples->count, samples->dimension));
    if (!scheme->exact_equilibrium)
        return BOLTZ_FAIL_MEMORY(error);
    return boltz_transform(samples->dimension, columns, (double[]){1}, scheme->exact_equilibrium, error);
}

/* A quarter of the data and three quarters of the equilibrium: every kind of pair that the run will meet. */
static BoltzStatus add_late_probe(BoltzScheme *scheme, BoltzArena *temporary, BoltzError *error) {
    const BoltzSpace *space = &scheme->reference.setup.space;
    BoltzNodal late;
    BOLTZ_TRY(sample_equilibrium(scheme, error));
    BOLTZ_TRY(boltz_nodal_create(space, scheme->samples.count, temporary, &late, error));
    for (size_t i = 0, size = boltz_power(late.count, late.dimension); i < size; i++)
        late.values[i] = (scheme->samples.values[i] + 3 * scheme->exact_equilibrium[i]) / 4;
    BOLTZ_TRY(allocate(&scheme->arena, space, &scheme->probes[1], error));
    BOLTZ_TRY(boltz_nodal_project(&late, space, scheme->probes[1].coefficients, error));
    return measure_probe(scheme, 1, &late, error);
}

/* Collisions wipe out an error in about one collision time. That is longer for fast particles under a soft kernel,
 * and longer where most collisions graze. */
static double error_lifetime(const BoltzKernel *kernel, double frequency) {
    double harmonics[2];
    boltz_kernel_harmonics(kernel, 2, 2, harmonics);
    const double deflecting = harmonics[0] > 0 ? fmin(fmax(1 - harmonics[1] / harmonics[0], 0.01), 1) : 1;
    return 1 / (deflecting * fmin(frequency, fmax(boltz_kernel_total(kernel, 8), frequency / 10)));
}

BoltzStatus boltz_scheme_set_reference(BoltzScheme *scheme, const BoltzSpace *space, BoltzError *error) {
    BOLTZ_TRY(sample(scheme, space, &scheme->samples, error));
    BOLTZ_TRY(discretise(scheme, BOLTZ_POLAR, space, &scheme->samples, &scheme->reference, error));
    scheme->probes[0] = scheme->reference.initial;
    BOLTZ_TRY(measure_probe(scheme, 0, &scheme->samples, error));
    const BoltzProfile *profile = scheme->profiles;
    if (!(profile->density > 1e-3 && profile->density < 1e3))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver",
                          "with these modes and this scale the nodes miss the data: they see %.3g times its mass; "
                          "leave the settings out",
                          profile->density);
    scheme->peak = fmax(scheme->model->peak, profile->peak);
    scheme->frequency = profile->rate;
    if (!scheme->model->evolving)
        BOLTZ_TRY(boltz_survey_distance(scheme->model, scheme->probes, &scheme->reference_error, error));
    scheme->reference_error = fmax(scheme->reference_error, profile->noise) / scheme->peak;
    scheme->lifetime = error_lifetime(scheme->model->kernel, profile->rate);
    BoltzArena temporary = {0};
    const BoltzStatus status = scheme->model->evolving ? add_late_probe(scheme, &temporary, error) : BOLTZ_OK;
    boltz_arena_release(&temporary);
    return status;
}

/* For how many collision times a defect of an evolution adds to the error, if it lasts so many lifetimes. */
static double persistence(const BoltzScheme *scheme, double lifetimes) {
    return scheme->frequency * fmin(scheme->model->end, lifetimes * scheme->lifetime);
}

BoltzStatus boltz_scheme_choose_rule(const BoltzScheme *scheme, double tolerance, int directions, bool rough,
                                     BoltzPolarRule *rule, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    /* What a rule misses is smooth, so it feeds the slowest modes. */
    const BoltzPolarNeeds needs = {.kernel = model->kernel,
                                   .probes = scheme->probes,
                                   .profiles = scheme->profiles,
                                   .probe_count = model->evolving ? 2 : 1,
                                   .tolerance = tolerance / fmax(persistence(scheme, 3), 1),
                                   .conserving = model->conserving || model->evolving,
                                   .evolving = model->evolving,
                                   .rough = rough,
                                   .directions = directions,
                                   .instructions = scheme->machine.instructions};
    return boltz_polar_rule_choose(&needs, rule, error);
}

static BoltzStatus restore_initial(BoltzScheme *scheme, BoltzArena *arena, BoltzError *error) {
    const BoltzExpansion *initial = &scheme->working.initial;
    const size_t size = boltz_space_size(&initial->space);
    BoltzExpansion change;
    BoltzGauge gauge;
    BOLTZ_TRY(allocate(arena, &initial->space, &change, error));
    BOLTZ_TRY(boltz_gauge_create(&initial->space, arena, &gauge, error));
    memcpy(change.coefficients, initial->coefficients, size * sizeof(double));
    boltz_conservation_restore(scheme->conservation, 1, initial->coefficients);
    for (size_t k = 0; k < size; k++)
        change.coefficients[k] -= initial->coefficients[k];
    scheme->initial_correction = boltz_gauge_read(&gauge, change.coefficients).largest / scheme->peak;
    return BOLTZ_OK;
}

static BoltzStatus set_equilibrium(BoltzScheme *scheme, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    BoltzExpansion equilibrium;
    BOLTZ_TRY(allocate(&scheme->arena, &scheme->working.setup.space, &equilibrium, error));
    BOLTZ_TRY(boltz_project_equilibrium(model, &equilibrium, error));
    boltz_conservation_restore(scheme->conservation, 1, equilibrium.coefficients);
    scheme->equilibrium = equilibrium.coefficients;

    BoltzNodal exact = scheme->samples;
    exact.values = scheme->exact_equilibrium;
    double distance;
    BOLTZ_TRY(boltz_nodal_distance(&exact, &equilibrium, &distance, error));
    /* A short run meets only a part of the equilibrium's error. */
    const double reached = fmin(1, model->end * scheme->frequency);
    scheme->projection_error =
        fmax(scheme->projection_error, reached * distance * pow(2 * M_PI, model->dimension / 2.0));
    return BOLTZ_OK;
}

static BoltzStatus finish_working(BoltzScheme *scheme, BoltzArena *temporary, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    if (model->conserving || model->evolving)
        BOLTZ_TRY(boltz_conservation_create(model, &scheme->working.setup.space, &scheme->arena, &scheme->conservation,
                                            error));
    if (model->conserving)
        BOLTZ_TRY(restore_initial(scheme, temporary, error));
    BOLTZ_TRY(boltz_nodal_distance(&scheme->samples, &scheme->working.initial, &scheme->projection_error, error));
    double at_survey;
    BOLTZ_TRY(boltz_survey_distance(model, &scheme->working.initial, &at_survey, error));
    scheme->projection_error = fmax(scheme->projection_error, at_survey) / scheme->peak;

    return model->evolving ? set_equilibrium(scheme, error) : BOLTZ_OK;
}

BoltzStatus boltz_scheme_set_working(BoltzScheme *scheme, BoltzAlgorithmId algorithm, const BoltzSpace *space,
                                     BoltzError *error) {
    BoltzNodal periodic;
    if (space->basis == BOLTZ_PERIODIC)
        BOLTZ_TRY(sample(scheme, space, &periodic, error));
    const BoltzNodal *samples = space->basis == BOLTZ_PERIODIC ? &periodic : &scheme->samples;
    BOLTZ_TRY(discretise(scheme, algorithm, space, samples, &scheme->working, error));
    BoltzArena temporary = {0};
    const BoltzStatus status = finish_working(scheme, &temporary, error);
    boltz_arena_release(&temporary);
    return status;
}

static BoltzStatus plan(BoltzDiscretisation *discretisation, BoltzError *error) {
    return discretisation->collision ? BOLTZ_OK
                                     : boltz_operator_create(&discretisation->setup, &discretisation->collision, error);
}

BoltzStatus boltz_scheme_rate(BoltzScheme *scheme, const double *f, double *rate, BoltzError *error) {
    BOLTZ_TRY(plan(&scheme->working, error));
    const double start = boltz_clock();
    boltz_operator_apply(scheme->working.collision, f, rate);
    for (size_t k = 0, size = boltz_space_size(&scheme->working.setup.space); scheme->imbalance && k < size; k++)
        rate[k] -= scheme->imbalance[k];
    if (scheme->model->conserving)
        boltz_conservation_restore(scheme->conservation, 0, rate);
    scheme->evaluations++;
    scheme->evaluation_seconds += boltz_clock() - start;
    return BOLTZ_OK;
}

static BoltzStatus keep_rate(BoltzScheme *scheme, const double *f, double **kept, BoltzError *error) {
    BoltzExpansion rate;
    BOLTZ_TRY(allocate(&scheme->arena, &scheme->working.setup.space, &rate, error));
    BOLTZ_TRY(boltz_scheme_rate(scheme, f, rate.coefficients, error));
    *kept = rate.coefficients;
    return BOLTZ_OK;
}

BoltzStatus boltz_scheme_balance(BoltzScheme *scheme, BoltzError *error) {
    return keep_rate(scheme, scheme->equilibrium, &scheme->imbalance, error);
}

static BoltzStatus apply_reference(BoltzScheme *scheme, const BoltzExpansion *state, BoltzArena *arena,
                                   BoltzExpansion *rate, BoltzError *error) {
    BOLTZ_TRY(plan(&scheme->reference, error));
    BOLTZ_TRY(allocate(arena, &state->space, rate, error));
    boltz_operator_apply(scheme->reference.collision, state->coefficients, rate->coefficients);
    return BOLTZ_OK;
}

BoltzStatus boltz_scheme_reference_rate(BoltzScheme *scheme, BoltzExpansion *rate, BoltzError *error) {
    return apply_reference(scheme, &scheme->reference.initial, &scheme->arena, rate, error);
}

/* With `f` NULL the reference takes its own projection of the data. */
static BoltzStatus compare(BoltzScheme *scheme, const double *f, const double *rate, BoltzArena *arena, double *defect,
                           BoltzError *error) {
    const BoltzSpace *space = &scheme->working.setup.space;
    BoltzExpansion state = scheme->reference.initial, fine_rate;
    if (f) {
        BOLTZ_TRY(allocate(arena, &scheme->reference.setup.space, &state, error));
        BOLTZ_TRY(boltz_expansion_transfer(&(BoltzExpansion){*space, (double *)f}, &state, error));
    }
    BOLTZ_TRY(apply_reference(scheme, &state, arena, &fine_rate, error));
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
    BOLTZ_TRY(keep_rate(scheme, f, &scheme->initial_rate, error));
    /* For Q alone the projection of the data is part of the defect. An evolution counts it separately. */
    BOLTZ_TRY(boltz_scheme_defect(scheme, scheme->model->evolving ? f : NULL, scheme->initial_rate,
                                  &scheme->initial_defect, error));
    scheme->initial_defect /= scheme->peak * scheme->frequency;
    if (!isfinite(scheme->initial_defect))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver", "Q is not finite with these settings; leave them out");
    return BOLTZ_OK;
}

BoltzErrors boltz_scheme_errors(const BoltzScheme *scheme, double defect) {

    /* Polar's defect is mostly modes that are cut off, which fade fast. The others' has more of the slow ones. */
    const double lifetimes = scheme->working.setup.algorithm == BOLTZ_POLAR ? 1.25 : 2;
    if (scheme->model->evolving)
        return (BoltzErrors){scheme->projection_error, defect * persistence(scheme, lifetimes)};
    /* For Q the defect is the whole error, but for the reference's own. */
    const double total = 1.2 * defect + scheme->reference_error;
    const double projection = fmin(scheme->projection_error, scheme->initial_rate ? total : INFINITY);
    return (BoltzErrors){projection, fmax(total - projection, 0)};
}
