/* The states of a mixture's scheme, and what a run on it costs. */
#include "core/mixture/scheme.h"

#include "core/accuracy/cost.h"
#include "core/mixture/drive.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Choosing a scheme takes about this many evaluations of both equations, and these operations for each species. */
static const double CHOOSING_EVALUATIONS = 12, PER_SPECIES = 1e9;
/* A run takes about this many steps at the default accuracy, before its fastest collisions bound them. */
static const double FIRST_STEPS = 12;
/* A heavy species diffuses, and its finest waves fade this much faster than its drift. */
static const double DIFFUSIVE_STIFFNESS = 16;

/* A finer stage costs about three times as much, and a run some 200 evaluations. So it is taken only while an
 * evaluation costs less than this many seconds of one core: for the solver's own margin, for the field, and for the
 * moments. The field comes first, since shear can give f a cusp that no modes resolve and no moment feels. */
static const double FOR_MARGIN = 0.001, FOR_FIELD = 0.02, FOR_MOMENTS = 0.06;
static const double USUAL_STEPS = 35;
/* A job that states its accuracy may take this many times longer for it. */
static const double PATIENCE = 10;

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
        scheme->targets[a].in[BOLTZ_IN_FIELD] = scheme->frames.species[a].bandwidth > 0 ? INFINITY : own->accuracy;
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

double boltz_mixture_fastest_rate(const BoltzMixtureScheme *scheme, const double *state) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    const BoltzPose *poses = boltz_mixture_poses(&scheme->working, state);
    double fastest = 0;
    for (int a = 0; a < mixture->count; a++) {
        if (mixture->species[a].fixed)
            continue;
        double rate = 0, diffusive = 0;
        for (int b = 0; b < mixture->count; b++) {
            const BoltzEncounter encounter = boltz_encounter_at(&scheme->frames, poses, a, b);
            const double top = boltz_mixture_collides(mixture, a, b)
                                   ? scheme->working.species[a].pairs[b].rule.top_speed
                                   : boltz_algorithm(BOLTZ_REFERENCE_ALGORITHM)->fastest_speed;
            const double share = fmin(DIFFUSIVE_STIFFNESS * encounter.beta, 1);
            rate += fmax(encounter.rate * boltz_kernel_total(encounter.kernel, top), encounter.frequency) * share;
            diffusive += encounter.frequency * share;
        }
        fastest = fmax(fastest,
                       mixture->driven ? fmax(boltz_drive_explicit_rate(&scheme->working, poses, a), diffusive) : rate);
    }
    return fastest;
}

const BoltzTableau *boltz_mixture_tableau(const BoltzMixtureModel *mixture) {
    return mixture->driven                   ? &boltz_kennedy_carpenter
           : mixture->problem->time.step > 0 ? &boltz_classical_rk4
                                             : &boltz_dormand_prince;
}

BoltzRefining boltz_mixture_worth_refining(const BoltzMixtureModel *mixture, const BoltzMixtureCost *cost) {
    const double seconds =
        cost->evaluation / BOLTZ_OPERATIONS_PER_SECOND * fmin(fmax(cost->steps / USUAL_STEPS, 1), 10);
    const double patience = mixture->problem->solver.accuracy > 0 ? PATIENCE : 1;
    return seconds < FOR_MARGIN               ? BOLTZ_FOR_MARGIN
           : seconds < patience * FOR_FIELD   ? BOLTZ_FOR_FIELD
           : seconds < patience * FOR_MOMENTS ? BOLTZ_FOR_MOMENTS
                                              : BOLTZ_FOR_NOTHING;
}

static double expected_steps(const BoltzMixtureScheme *scheme, double left) {
    const BoltzMixtureModel *mixture = scheme->frames.mixture;
    const BoltzSchedule *time = &mixture->problem->time;
    if (time->step > 0)
        return left / time->step + time->output_count;
    const double settling = scheme->frames.settling;
    const double stepping = mixture->driven ? settling : mixture->has_equilibrium ? fmin(left, settling) : left;
    const double stable =
        stepping * boltz_mixture_fastest_rate(scheme, NULL) / boltz_mixture_tableau(mixture)->stability;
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
