#include "core/accuracy/scheme.h"

#include <math.h>
#include <string.h>

/* The late specimen has this much of the data, and the rest of the equilibrium: every kind of pair that a run meets. */
static const double LATE_SHARE = 0.25;
/* The slowest modes last about three times as long as most. */
static const double SMOOTH_LIFETIMES = 3;

void boltz_scheme_clear(BoltzScheme *scheme) {
    boltz_equation_release(&scheme->working.equation);
    boltz_equation_release(&scheme->reference.equation);
    boltz_arena_release(&scheme->arena);
    *scheme = (BoltzScheme){.model = scheme->model, .machine = scheme->machine};
}

BoltzNodeCount boltz_sample_nodes(const BoltzSpace *space) {
    return boltz_space_rank(space) < 3 ? (BoltzNodeCount){3, 0} : (BoltzNodeCount){1.5, 8};
}

static BoltzStatus sample(BoltzScheme *scheme, const BoltzSpace *space, BoltzNodal *samples, BoltzError *error) {
    BOLTZ_TRY(boltz_nodal_create(space, boltz_sample_nodes(space), &scheme->arena, samples, error));
    return boltz_model_sample(scheme->model, samples->counts, samples->nodes, samples->values, error);
}

static BoltzStatus make_specimen(BoltzScheme *scheme, const BoltzNodal *nodal, BoltzSpecimen *specimen,
                                 BoltzError *error) {
    BOLTZ_TRY(boltz_expansion_create(&nodal->space, &scheme->arena, &specimen->expansion, error));
    BOLTZ_TRY(boltz_nodal_project(nodal, &specimen->expansion, error));
    boltz_speeds_measure(nodal, scheme->model->kernel, &specimen->speeds);
    return boltz_nodal_distance(nodal, &specimen->expansion, &specimen->noise, error);
}

static BoltzStatus add_late_specimen(BoltzScheme *scheme, BoltzArena *temporary, BoltzError *error) {
    BoltzNodal late = scheme->samples;
    late.values = boltz_arena_doubles(temporary, late.size);
    scheme->exact_equilibrium = boltz_arena_doubles(&scheme->arena, late.size);
    if (!late.values || !scheme->exact_equilibrium)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_model_maxwellian(scheme->model, &late, scheme->exact_equilibrium);
    for (size_t i = 0; i < late.size; i++)
        late.values[i] = LATE_SHARE * scheme->samples.values[i] + (1 - LATE_SHARE) * scheme->exact_equilibrium[i];
    return make_specimen(scheme, &late, &scheme->specimens[1], error);
}

/* Collisions wipe out an error in about one collision time. That is longer for fast particles under a soft kernel,
 * and longer where most collisions graze; by factors of at most 10 and 100. */
static double error_lifetime(const BoltzKernel *kernel, double frequency) {
    const double typical_speed = 2, fast_speed = 8;
    double harmonics[2];
    boltz_kernel_harmonics(kernel, typical_speed, 2, harmonics);
    const double deflecting = harmonics[0] > 0 ? fmin(fmax(1 - harmonics[1] / harmonics[0], 0.01), 1) : 1;
    return 1 / (deflecting * fmin(frequency, fmax(boltz_kernel_total(kernel, fast_speed), frequency / 10)));
}

BoltzStatus boltz_scheme_set_reference(BoltzScheme *scheme, const BoltzSpace *space, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzSpecimen *data = scheme->specimens;
    BOLTZ_TRY(sample(scheme, space, &scheme->samples, error));
    BOLTZ_TRY(make_specimen(scheme, &scheme->samples, scheme->specimens, error));
    if (!(data->speeds.density > 1e-3 && data->speeds.density < 1e3))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver",
                          "with these modes and this scale the nodes miss the data: they see %.3g times its mass; "
                          "leave the settings out",
                          data->speeds.density);
    BoltzDiscretisation *reference = &scheme->reference;
    reference->setup =
        (BoltzOperatorSetup){BOLTZ_REFERENCE_ALGORITHM, *space, model->kernel, .machine = scheme->machine};
    reference->initial = data->expansion;
    BoltzEquationSetup plain = boltz_equation_of(model, &reference->setup);
    plain.evolving = plain.conserving = false;
    BOLTZ_TRY(boltz_equation_create(&plain, &reference->equation, error));

    scheme->peak = fmax(model->peak, data->speeds.peak);
    scheme->frequency = data->speeds.rate;
    if (!model->evolving)
        BOLTZ_TRY(boltz_model_distance(model, &data->expansion, &scheme->reference_error, error));
    scheme->reference_error = fmax(scheme->reference_error, data->noise) / scheme->peak;
    scheme->lifetime = error_lifetime(model->kernel, scheme->frequency);
    BoltzArena temporary = {0};
    const BoltzStatus status = model->evolving ? add_late_specimen(scheme, &temporary, error) : BOLTZ_OK;
    boltz_arena_release(&temporary);
    return status;
}

double boltz_scheme_persistence(const BoltzScheme *scheme, double lifetimes) {
    return scheme->frequency * fmin(scheme->model->end, lifetimes * scheme->lifetime);
}

BoltzQuadratureNeeds boltz_scheme_needs(const BoltzScheme *scheme, double tolerance, bool rough) {
    const BoltzModel *model = scheme->model;
    return (BoltzQuadratureNeeds){.specimens = scheme->specimens,
                                  .specimen_count = model->evolving ? 2 : 1,
                                  .tolerance = tolerance,
                                  .persistence = boltz_scheme_persistence(scheme, SMOOTH_LIFETIMES),
                                  .conserving = model->conserving || model->evolving,
                                  .rough = rough};
}

static BoltzStatus restore_initial(BoltzScheme *scheme, BoltzArena *arena, BoltzError *error) {
    const BoltzExpansion *initial = &scheme->working.initial;
    const size_t size = boltz_space_size(&initial->space);
    BoltzExpansion change;
    BoltzNodal nodal;
    BOLTZ_TRY(boltz_expansion_create(&initial->space, arena, &change, error));
    BOLTZ_TRY(boltz_nodal_create(&initial->space, BOLTZ_NODES_FOR_EXTREMES, arena, &nodal, error));
    memcpy(change.coefficients, initial->coefficients, size * sizeof(double));
    boltz_equation_restore(&scheme->working.equation, initial->coefficients);
    for (size_t k = 0; k < size; k++)
        change.coefficients[k] -= initial->coefficients[k];
    scheme->initial_correction = boltz_nodal_evaluate(&nodal, change.coefficients) / scheme->peak;
    return BOLTZ_OK;
}

static BoltzStatus measure_projection(BoltzScheme *scheme, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzDiscretisation *working = &scheme->working;
    double at_nodes, at_survey, of_equilibrium = 0;
    BOLTZ_TRY(boltz_nodal_distance(&scheme->samples, &working->initial, &at_nodes, error));
    BOLTZ_TRY(boltz_model_distance(model, &working->initial, &at_survey, error));
    BoltzNodal exact = scheme->samples;
    exact.values = scheme->exact_equilibrium;
    if (working->equation.equilibrium)
        BOLTZ_TRY(boltz_nodal_distance(&exact, &(BoltzExpansion){working->setup.space, working->equation.equilibrium},
                                       &of_equilibrium, error));
    /* A short run meets only a part of the equilibrium's error. */
    const double reached = fmin(1, model->end * scheme->frequency);
    scheme->projection_error = fmax(fmax(at_nodes, at_survey) / scheme->peak,
                                    reached * of_equilibrium * pow(2 * M_PI, model->dimension / 2.0));
    return BOLTZ_OK;
}

BoltzStatus boltz_scheme_set_working(BoltzScheme *scheme, const BoltzOperatorSetup *setup, BoltzError *error) {
    BoltzDiscretisation *working = &scheme->working;
    BoltzNodal samples = scheme->samples;
    working->setup = *setup;
    if (setup->space.axes->basis == BOLTZ_PERIODIC)
        BOLTZ_TRY(sample(scheme, &setup->space, &samples, error));
    BOLTZ_TRY(boltz_expansion_create(&setup->space, &scheme->arena, &working->initial, error));
    BOLTZ_TRY(boltz_nodal_project(&samples, &working->initial, error));
    const BoltzEquationSetup equation = boltz_equation_of(scheme->model, &working->setup);
    BOLTZ_TRY(boltz_equation_create(&equation, &working->equation, error));
    BoltzArena temporary = {0};
    const BoltzStatus status = equation.conserving ? restore_initial(scheme, &temporary, error) : BOLTZ_OK;
    boltz_arena_release(&temporary);
    BOLTZ_TRY(status);
    return measure_projection(scheme, error);
}
