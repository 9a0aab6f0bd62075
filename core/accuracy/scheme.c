#include "core/accuracy/scheme.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The late specimen has this much of the data, and the rest of the equilibrium: every kind of pair that a run meets. */
static const double LATE_SHARE = 0.25;
/* The slowest modes last about three times as long as most. */
static const double SMOOTH_LIFETIMES = 3;
/* A quadrature errs on a disturbance by up to this many times its size, since the disturbance is rougher than the
 * equilibrium and reaches farther. It is never made more than ten times looser for that, or twice in the moments. */
static const double DISTURBANCE_ROUGHNESS = 3;
static const double LOOSEST = 10, LOOSEST_MOMENT = 2;

void boltz_scheme_clear(BoltzScheme *scheme) {
    boltz_equation_release(&scheme->working.equation);
    boltz_equation_release(&scheme->reference.equation);
    boltz_arena_release(&scheme->arena);
    *scheme = (BoltzScheme){scheme->model,
                            scheme->machine,
                            scheme->progress,
                            scheme->first_reach,
                            .holds_moments = scheme->holds_moments,
                            scheme->outgrown,
                            scheme->most_operations};
}

BoltzStatus boltz_scheme_advance(const BoltzScheme *scheme, BoltzError *error) {
    const bool goes_on = !scheme->progress.advanced || scheme->progress.advanced(scheme->progress.context);
    return goes_on ? BOLTZ_OK : BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
}

BoltzNodeCount boltz_sample_nodes(const BoltzSpace *space) {
    return boltz_space_rank(space) < 3 ? (BoltzNodeCount){3, 0} : (BoltzNodeCount){1.5, 8};
}

static BoltzStatus sample(BoltzScheme *scheme, const BoltzSpace *space, BoltzNodal *samples, BoltzError *error) {
    BOLTZ_TRY(boltz_nodal_create(space, boltz_sample_nodes(space), &scheme->arena, samples, error));
    return boltz_model_sample(scheme->model, samples->counts, samples->nodes, samples->values, error);
}

static BoltzStatus make_specimen(BoltzScheme *scheme, const BoltzNodal *nodal, bool rippled, BoltzError *error) {
    BoltzSpecimen *specimen = &scheme->specimens[scheme->specimen_count++];
    specimen->rippled = rippled || scheme->model->origin;
    BOLTZ_TRY(boltz_expansion_create(&nodal->space, &scheme->arena, &specimen->expansion, error));
    BOLTZ_TRY(boltz_nodal_project(nodal, &specimen->expansion, error));
    boltz_speeds_measure(nodal, scheme->model->kernel, &specimen->speeds);
    return boltz_nodal_distance(nodal, &specimen->expansion, &specimen->noise, error);
}

static BoltzStatus blend_destinations(const BoltzModel *model, const BoltzNodal *late, BoltzArena *temporary,
                                      BoltzError *error) {
    double density = 1, *values = boltz_arena_doubles(temporary, model->destination_count ? late->size : 1);
    if (!values)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < model->destination_count; i++) {
        const double before = density;
        density += model->destinations[i].weight;
        boltz_model_destination(model, &model->destinations[i], late->counts, late->nodes, values);
        for (size_t j = 0; j < late->size; j++)
            late->values[j] = (before * late->values[j] + values[j]) / density;
    }
    return BOLTZ_OK;
}

static BoltzStatus add_late_specimen(BoltzScheme *scheme, BoltzArena *temporary, BoltzError *error) {
    BoltzNodal late = scheme->samples;
    late.values = boltz_arena_doubles(temporary, late.size);
    scheme->exact_equilibrium = boltz_arena_doubles(&scheme->arena, late.size);
    if (!late.values || !scheme->exact_equilibrium)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_model_maxwellian(scheme->model, late.counts, late.nodes, scheme->exact_equilibrium);
    for (size_t i = 0; i < late.size; i++)
        late.values[i] = LATE_SHARE * scheme->samples.values[i] + (1 - LATE_SHARE) * scheme->exact_equilibrium[i];
    BOLTZ_TRY(blend_destinations(scheme->model, &late, temporary, error));
    return make_specimen(scheme, &late, false, error);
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

static double disturbance_of(const BoltzModel *model) {
    const BoltzIntegrals maxwellian = boltz_integrals_of_maxwellian(model->dimension, model->mean);
    const BoltzIntegrals change = boltz_integrals_add(&model->integrals, -1, &maxwellian);
    const BoltzSizes sizes = boltz_model_sizes(model, fmax(model->survey.distance, model->forcing), &change);
    const bool balanced = model->evolving && model->conserving && !boltz_space_is_fixed(&model->problem->solver);
    return balanced ? fmin(fmax(DISTURBANCE_ROUGHNESS * boltz_largest(sizes.in, BOLTZ_SENSES), DBL_EPSILON), 1) : 1;
}

BoltzStatus boltz_scheme_set_reference(BoltzScheme *scheme, const BoltzSpace *space, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzSpecimen *data = scheme->specimens;
    BOLTZ_TRY(sample(scheme, space, &scheme->samples, error));
    BOLTZ_TRY(make_specimen(scheme, &scheme->samples, false, error));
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
    plain.evolving = false;
    /* The ripples that a later stage inherits hold energy that its bulk lacks. Putting that back is no error. */
    plain.conserving = plain.conserving && (model->origin || model->driven);
    BOLTZ_TRY(boltz_equation_create(&plain, &reference->equation, error));

    scheme->peak = fmax(model->survey.peak, data->speeds.peak);
    scheme->disturbance = disturbance_of(model);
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

BoltzStatus boltz_scheme_add_specimen(BoltzScheme *scheme, const BoltzExpansion *state, BoltzError *error) {
    BoltzArena arena = {0};
    BoltzNodal nodal = scheme->samples;
    nodal.values = boltz_arena_doubles(&arena, nodal.size);
    BoltzStatus status = nodal.values ? boltz_space_evaluate(&state->space, state->coefficients, nodal.counts,
                                                             nodal.nodes, nodal.values, error)
                                      : BOLTZ_FAIL_MEMORY(error);
    if (status == BOLTZ_OK)
        status = make_specimen(scheme, &nodal, true, error);
    boltz_arena_release(&arena);
    /* It has the ripples of the space that it came from. */
    scheme->specimens[scheme->specimen_count - 1].noise += scheme->accuracy * scheme->peak / 10;
    return status;
}

BoltzQuadratureNeeds boltz_scheme_needs(const BoltzScheme *scheme, double tolerance, bool rough) {
    const BoltzModel *model = scheme->model;
    const double disturbance = scheme->disturbance > 0 ? scheme->disturbance : 1;
    const bool isotropic = boltz_space_rank(&model->units.space) == 1;
    const BoltzSizes targets = boltz_model_targets(model, scheme->accuracy);
    const double tighter = fmin(targets.in[BOLTZ_IN_STRESS], targets.in[BOLTZ_IN_HEAT_FLUX]) / scheme->accuracy;
    const double slack = fmin(1 / disturbance, LOOSEST), moment_slack = fmin(1 / disturbance, LOOSEST_MOMENT / tighter);
    /* Isotropic data has no moments but the invariants. */
    const bool moments_matter = scheme->holds_moments && !(isotropic && model->conserving);
    return (BoltzQuadratureNeeds){.specimens = scheme->specimens,
                                  .specimen_count = scheme->specimen_count,
                                  .tolerance = tolerance * slack,
                                  .persistence =
                                      scheme->frequency * fmin(model->end, SMOOTH_LIFETIMES * scheme->lifetime),
                                  .conserving = model->conserving || model->evolving,
                                  .moment_tolerance = moments_matter ? tolerance * tighter * moment_slack : 0,
                                  .moment_order = model->has_heat_flux && !isotropic ? 3 : 2,
                                  .disturbance = disturbance,
                                  .slack = slack,
                                  .moment_slack = moment_slack,
                                  .wave_slack = model->wave_slack,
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
    boltz_equation_restore(&scheme->working.equation, &scheme->model->integrals, initial->coefficients);
    for (size_t k = 0; k < size; k++)
        change.coefficients[k] -= initial->coefficients[k];
    scheme->initial_correction = boltz_nodal_evaluate(&nodal, change.coefficients) / scheme->peak;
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
    BoltzStatus status = equation.conserving ? restore_initial(scheme, &temporary, error) : BOLTZ_OK;
    if (status == BOLTZ_OK)
        status = boltz_scheme_measure_projection(scheme, &temporary, error);
    boltz_arena_release(&temporary);
    return status;
}
