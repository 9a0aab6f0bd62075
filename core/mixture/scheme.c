/* The states of a mixture's scheme, and what a run on it costs. */
#include "core/mixture/scheme.h"

#include "core/accuracy/cost.h"
#include "core/time/runge_kutta.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Choosing a scheme takes about this many evaluations of both equations, and these operations for each species. */
static const double CHOOSING_EVALUATIONS = 12, PER_SPECIES = 1e9;
/* A run takes about this many steps at the default accuracy, before its fastest collisions bound them. It ends when
 * the slowest disturbance has fallen to this share of the accuracy. */
static const double FIRST_STEPS = 12, SETTLED_SHARE = 0.05;
/* A heavy species diffuses, and its finest waves fade this much faster than its drift. */
static const double DIFFUSIVE_STIFFNESS = 16;

static BoltzStatus project_equilibrium(BoltzMixtureScheme *scheme, int a, BoltzArena *arena, BoltzError *error) {
    BoltzScheme *own = &scheme->own[a];
    const BoltzDestination *end = &scheme->frames.species[a].equilibrium;
    const BoltzExpansion maxwellian = {own->working.setup.space,
                                       scheme->equilibrium + scheme->working.species[a].offset};
    BoltzNodal nodal = own->samples;
    nodal.values = boltz_arena_doubles(arena, nodal.size);
    if (!nodal.values)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_model_destination(own->model, end, nodal.counts, nodal.nodes, nodal.values);
    BOLTZ_TRY(boltz_nodal_project(&nodal, &maxwellian, error));
    BoltzIntegrals exact = {.mass = 1};
    for (int axis = 0; axis < own->model->dimension; axis++)
        exact.second[axis][axis] = end->speed * end->speed;
    exact = boltz_integrals_about(&exact, (double[]){-end->mean[0], -end->mean[1], -end->mean[2]});
    boltz_equation_restore(&own->working.equation, &exact, maxwellian.coefficients);
    double distance, *field = &own->projection_error.in[BOLTZ_IN_FIELD];
    BOLTZ_TRY(boltz_nodal_distance(&nodal, &maxwellian, &distance, error));
    /* A short run meets only a part of its error. */
    *field = fmax(*field, fmin(scheme->frames.left / scheme->frames.species[a].lifetimes.in[BOLTZ_IN_FIELD], 1) *
                              distance / boltz_largest(nodal.values, nodal.size));
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_assemble(BoltzMixtureScheme *scheme, BoltzError *error) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    BOLTZ_TRY(boltz_mixture_equation_arrange(&scheme->working, error));
    BOLTZ_TRY(boltz_mixture_equation_arrange(&scheme->reference, error));
    boltz_arena_release(&scheme->arena);
    scheme->initial_rate = NULL;
    scheme->initial = boltz_arena_doubles(&scheme->arena, scheme->working.size);
    scheme->equilibrium =
        scheme->frames.near_equilibrium ? boltz_arena_doubles(&scheme->arena, scheme->working.size) : NULL;
    BoltzStatus status = scheme->arena.failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
    for (int a = 0; status == BOLTZ_OK && a < mixture->count; a++) {
        const BoltzScheme *own = &scheme->own[a];
        const size_t offset = scheme->working.species[a].offset,
                     bytes = scheme->working.species[a].size * sizeof(double);
        memcpy(scheme->initial + offset, own->working.initial.coefficients, bytes);
        scheme->targets[a] = boltz_model_targets(own->model, own->accuracy);
        if (!own->holds_moments)
            scheme->targets[a].in[BOLTZ_IN_STRESS] = scheme->targets[a].in[BOLTZ_IN_HEAT_FLUX] = INFINITY;
        BoltzArena temporary = {0};
        if (scheme->equilibrium && mixture->species[a].fixed)
            memcpy(scheme->equilibrium + offset, scheme->initial + offset, bytes);
        else if (scheme->equilibrium)
            status = project_equilibrium(scheme, a, &temporary, error);
        boltz_arena_release(&temporary);
    }
    return status;
}

void boltz_mixture_scheme_destroy(BoltzMixtureScheme *scheme) {
    if (!scheme)
        return;
    boltz_mixture_equation_release(&scheme->working);
    boltz_mixture_equation_release(&scheme->reference);
    for (int a = 0; a < BOLTZ_MAX_SPECIES; a++)
        boltz_scheme_clear(&scheme->own[a]);
    boltz_frames_release(&scheme->frames);
    boltz_arena_release(&scheme->arena);
    free(scheme);
}

double boltz_mixture_fastest_rate(const BoltzMixtureScheme *scheme) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    double fastest = 0;
    for (int a = 0; a < mixture->count; a++) {
        double rate = 0;
        for (int b = 0; !mixture->species[a].fixed && b < mixture->count; b++) {
            const BoltzEncounter *encounter = &scheme->frames.species[a].encounters[b];
            const double top = a == b ? boltz_algorithm(BOLTZ_REFERENCE_ALGORITHM)->fastest_speed
                                      : scheme->working.species[a].pairs[b].rule.top_speed;
            rate += fmax(encounter->rate * boltz_kernel_total(encounter->kernel, top), encounter->frequency) *
                    fmin(DIFFUSIVE_STIFFNESS * encounter->beta, 1);
        }
        fastest = fmax(fastest, rate);
    }
    return fastest;
}

static double expected_steps(const BoltzMixtureScheme *scheme, double left) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    const BoltzSchedule *time = &mixture->problem->time;
    if (time->step > 0)
        return left / time->step + time->output_count;
    const double stepping =
        mixture->has_equilibrium ? fmin(left, -log(SETTLED_SHARE * mixture->accuracy) * scheme->frames.slowest) : left;
    const double stable = stepping * boltz_mixture_fastest_rate(scheme) / boltz_dormand_prince.stability;
    return 1 + stable + fmin(2 * stable, FIRST_STEPS) * pow(BOLTZ_DEFAULT_ACCURACY / mixture->accuracy, 0.2);
}

BoltzStatus boltz_mixture_cost(const BoltzMixtureScheme *scheme, double left, BoltzMixtureCost *cost,
                               BoltzError *error) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    BoltzCost working, reference;
    BOLTZ_TRY(boltz_mixture_equation_cost(&scheme->working, &working, error));
    BOLTZ_TRY(boltz_mixture_equation_cost(&scheme->reference, &reference, error));
    *cost = (BoltzMixtureCost){mixture->evolving ? expected_steps(scheme, left) : 0, working.operations,
                               CHOOSING_EVALUATIONS * (working.operations + reference.operations) +
                                   working.setup_operations + reference.setup_operations + PER_SPECIES * mixture->count,
                               working.memory_bytes + reference.memory_bytes};
    for (int a = 0; a < mixture->count; a++)
        cost->memory_bytes +=
            boltz_run_bytes(&scheme->own[a].working.setup.space, &scheme->own[a].reference.setup.space);
    /* A stage is kept until the next one is ready. */
    cost->memory_bytes *= mixture->evolving ? 2 : 1;
    return BOLTZ_OK;
}
