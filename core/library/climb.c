#include "core/library/climb.h"

#include "core/space/nodal.h"

#include <math.h>
#include <string.h>

/* By the rank of the space. More steps would cost more than the solver's own search does. */
static const int HIGHEST_STEP[] = {[2] = 6, [3] = 3};

/* Of the accuracy: how far the finer of two levels may miss the samples, and how far the two may differ in Q. */
static const double PROJECTION_SHARE = 0.2, AGREEMENT_SHARE = 0.7;

/* A kernel that is no power law needs operators of its own for each unit of speed, so the units come in steps. A gas is
 * then at most 4% wider or narrower than its unit. */
enum { SPEED_STEPS = 8 };

BoltzStatus boltz_climb_prepare(BoltzClimb *climb, BoltzError *error) {
    const BoltzCollider *collider = climb->collider;
    const BoltzGrid *grid = collider->grid;
    const BoltzKernelTraits *traits = boltz_kernel_traits(collider->kernel);
    BoltzState *state = &climb->state;
    const double density = state->amplitude * pow(state->speed, grid->dimension);
    climb->key = (BoltzLevelKey){.speed = collider->kernel_speed};
    if (!traits->power_law) {
        state->speed = climb->key.speed *= boltz_round_to_steps(state->speed / collider->kernel_speed, SPEED_STEPS);
        state->amplitude = density / pow(state->speed, grid->dimension);
    }
    climb->rate = density * traits->rate * pow(state->speed / collider->kernel_speed, traits->exponent);
    if (!isnormal(climb->rate * climb->peak))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial",
                          "density %g and this kernel give a Q beyond double precision; use other units", density);
    climb->fitted = boltz_arena_doubles(climb->scratch, grid->size);
    climb->values = boltz_arena_doubles(climb->scratch, grid->size);
    if (climb->scratch->failed)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_interpolation_fit(climb->interpolation, memcpy(climb->fitted, climb->f, grid->size * sizeof *climb->f));

    const BoltzKernelModel model = {BOLTZ_KERNEL_RESCALED, .original = collider->kernel};
    BoltzKernel *kernel;
    BOLTZ_TRY(boltz_kernel_create(&model, grid->dimension, climb->key.speed, &kernel, error));
    const BoltzStatus status = boltz_shape_measure(grid, climb->f, state, kernel, collider->accuracy, climb->scratch,
                                                   &climb->key.shape, &climb->speeds, error);
    boltz_kernel_destroy(kernel);
    climb->loss = climb->peak * climb->rate * climb->speeds.rate;
    return status;
}

/* The largest difference of a state from values on the grid. */
static BoltzStatus differ(const BoltzClimb *climb, const BoltzGrid *grid, const BoltzState *state, const double *other,
                          double *distance, BoltzError *error) {
    BOLTZ_TRY(boltz_grid_field(grid, state, climb->values, error));
    for (size_t i = 0; i < grid->size; i++)
        climb->values[i] -= other[i];
    *distance = boltz_largest(climb->values, grid->size);
    return BOLTZ_OK;
}

static BoltzStatus project(BoltzClimb *climb, const BoltzLevel *level, bool *holds, BoltzError *error) {
    BoltzExpansion f;
    BOLTZ_TRY(boltz_expansion_create(&level->setup.space, climb->scratch, &f, error));
    BOLTZ_TRY(boltz_interpolation_project(climb->interpolation, climb->fitted, &level->projector, &climb->state,
                                          climb->scratch, f.coefficients, error));
    climb->state.space = f.space;
    climb->state.coefficients = f.coefficients;
    BOLTZ_TRY(differ(climb, &climb->interpolation->sampled, &climb->state, climb->f, &climb->missed, error));
    *holds = climb->missed <= PROJECTION_SHARE * climb->collider->accuracy * climb->peak + climb->doubt;
    return BOLTZ_OK;
}

static BoltzStatus collide(BoltzClimb *climb, BoltzLevel *level, BoltzExpansion *q, BoltzError *error) {
    if (!level->collision)
        BOLTZ_TRY(boltz_operator_create(&level->setup, &level->collision, error));
    climb->operations += level->operations;
    const BoltzExpansion projected = {climb->state.space, (double *)climb->state.coefficients};
    BoltzExpansion f;
    BOLTZ_TRY(boltz_expansion_create(&level->setup.space, climb->scratch, &f, error));
    BOLTZ_TRY(boltz_expansion_create(&level->setup.space, climb->scratch, q, error));
    BOLTZ_TRY(boltz_expansion_transfer(&projected, &f, error));
    return boltz_operator_apply(level->collision, f.coefficients, f.coefficients, q->coefficients, error);
}

static BoltzState rate_state(const BoltzClimb *climb, const BoltzExpansion *q) {
    BoltzState state = climb->state;
    state.space = q->space;
    state.coefficients = q->coefficients;
    state.amplitude *= climb->rate;
    return state;
}

/* Writes the cell's `q`. Only this one of the two levels conserves, so collisions that lie past the reach of both show
 * in their difference too. */
static BoltzStatus write_conserved(const BoltzClimb *climb, BoltzLevel *level, const BoltzExpansion *q,
                                   BoltzError *error) {
    if (!level->correction) {
        BOLTZ_TRY(boltz_integrator_create(&q->space, &level->arena, &level->integrator, error));
        BOLTZ_TRY(boltz_correction_create(&level->integrator, (double[3]){0}, BOLTZ_INVARIANTS, &level->arena,
                                          &level->correction, error));
    }
    BoltzExpansion conserved;
    BOLTZ_TRY(boltz_expansion_create(&q->space, climb->scratch, &conserved, error));
    BOLTZ_TRY(boltz_expansion_transfer(q, &conserved, error));
    const BoltzIntegrals excess = boltz_integrate(&level->integrator, q->coefficients);
    boltz_correction_remove(level->correction, &excess, conserved.coefficients);
    const BoltzState state = rate_state(climb, &conserved);
    return boltz_grid_field(climb->collider->grid, &state, climb->q, error);
}

static BoltzStatus add_frequency(const BoltzClimb *climb, BoltzLevel *level, BoltzError *error) {
    if (!level->frequency)
        BOLTZ_TRY(boltz_frequency_create(&level->setup.space, climb->reach, climb->bandwidth, level->kernel,
                                         &level->arena, &level->frequency, &level->bytes, error));
    return boltz_frequency_add(level->frequency, &climb->state, climb->rate, climb->collider->grid, climb->scratch,
                               climb->frequency, error);
}

BoltzStatus boltz_climb(BoltzClimb *climb, BoltzLevelKey key, BoltzLadders *ladders, BoltzError *error) {
    BoltzLevel *below, *level;
    BoltzExpansion coarse = {0}, fine = {0};
    BOLTZ_TRY(boltz_ladders_level(ladders, climb->collider, key, NULL, &below, error));
    for (; below && ++key.step <= HIGHEST_STEP[boltz_space_rank(&below->setup.space)]; below = level, coarse = fine) {
        bool holds = false;
        double difference;
        fine.coefficients = NULL;
        BOLTZ_TRY(boltz_ladders_level(ladders, climb->collider, key, below, &level, error));
        if (level)
            BOLTZ_TRY(project(climb, level, &holds, error));
        if (!holds)
            continue;
        if (!coarse.coefficients)
            BOLTZ_TRY(collide(climb, below, &coarse, error));
        BOLTZ_TRY(collide(climb, level, &fine, error));
        BOLTZ_TRY(write_conserved(climb, level, &fine, error));
        const BoltzState other = rate_state(climb, &coarse);
        BOLTZ_TRY(differ(climb, climb->collider->grid, &other, climb->q, &difference, error));
        climb->resolved = difference <= AGREEMENT_SHARE * climb->collider->accuracy * climb->loss;
        climb->reach = level->setup.quadrature.reach;
        climb->bandwidth = level->setup.quadrature.bandwidth;
        if (climb->resolved)
            return climb->frequency ? add_frequency(climb, level, error) : BOLTZ_OK;
    }
    return BOLTZ_OK;
}
