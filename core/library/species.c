#include "core/library/species.h"

#include "core/accuracy/choose.h"

#include <math.h>

/* Of the accuracy: what the solver's search aims at, and an error of interpolation that does not matter. */
static const double SEARCH_SHARE = 0.5, NEGLIGIBLE_SHARE = 0.05;

/* A typical cell that takes this many seconds gets the solver's search too. If what that finds is quicker, it goes
 * first for every cell whose reach and width are within about this share of the typical ones. */
static const double WORTH_A_SEARCH = 0.01, NEAR = 0.2;

static BoltzInitial as_initial(const BoltzGrid *grid, const double *f) {
    BoltzInitial initial = {.type = BOLTZ_INITIAL_GRID, .grid.values = f};
    for (int axis = 0; axis < grid->dimension; axis++) {
        initial.grid.points[axis] = grid->points[axis];
        initial.grid.axes[axis] = grid->axes[axis];
    }
    return initial;
}

BoltzStatus boltz_species_judge(const BoltzGrid *grid, const double *f, double accuracy, BoltzArena *arena,
                                BoltzInterpolation *interpolation, BoltzError *error) {
    const BoltzInitial initial = as_initial(grid, f);
    BoltzDistribution *distribution;
    BOLTZ_TRY(boltz_distribution_create(&initial, grid->dimension, &distribution, error));
    const BoltzDistributionTraits *data = boltz_distribution_traits(distribution);
    const double negligible = NEGLIGIBLE_SHARE * accuracy * boltz_largest(f, grid->size);
    const BoltzStatus status =
        data->data_error > accuracy
            ? BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial", "%s, or set the accuracy above %.2g", data->data_cause,
                         1.1 * data->data_error)
            : boltz_interpolation_create(grid, f, data->velocity, negligible, arena, interpolation, error);
    boltz_distribution_destroy(distribution);
    return status;
}

/* A cell that fails the quick test is judged as the typical one was, which also names what is wrong with it. */
static BoltzStatus take_samples(BoltzClimb *climb, BoltzError *error) {
    const BoltzCollider *collider = climb->collider;
    const double allowed = collider->accuracy * climb->peak;
    BOLTZ_TRY(boltz_grid_units(collider->grid, climb->f, &climb->state, error));
    const bool is_gas = isnormal(climb->peak) && isnormal(climb->state.speed) && isnormal(climb->state.amplitude);
    if (is_gas)
        BOLTZ_TRY(boltz_interpolation_doubt(climb->interpolation, climb->f, &climb->doubt, error));
    if (is_gas && climb->doubt <= allowed)
        return BOLTZ_OK;
    BoltzInterpolation *own = boltz_arena_alloc(climb->scratch, 1, sizeof *own);
    if (!(climb->interpolation = own))
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_species_judge(collider->grid, climb->f, collider->accuracy, climb->scratch, own, error));
    climb->doubt = allowed;
    return is_gas ? BOLTZ_OK
                  : BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial", "the sums of f give no mass or temperature");
}

typedef struct {
    BoltzProblem problem;
    BoltzModel model;
    BoltzScheme scheme;
} Search;

/* The solver's own pair for the task `collide`. Leaves `found` NULL if no modes hold the cell. */
static BoltzStatus find_levels(const BoltzClimb *climb, BoltzMachine machine, BoltzArena *arena,
                               const BoltzFoundLevels **found, BoltzError *error) {
    const BoltzCollider *collider = climb->collider;
    Search *search = boltz_arena_alloc(climb->scratch, 1, sizeof *search);
    BoltzFoundLevels *levels = boltz_arena_alloc(arena, 1, sizeof *levels);
    *found = NULL;
    if (!search || !levels)
        return BOLTZ_FAIL_MEMORY(error);
    search->problem = (BoltzProblem){.task = BOLTZ_COLLIDE,
                                     .dimension = collider->grid->dimension,
                                     .initial = as_initial(collider->grid, climb->f),
                                     .kernel = {BOLTZ_KERNEL_RESCALED, .original = collider->kernel},
                                     .solver = {.algorithm = BOLTZ_REFERENCE_ALGORITHM,
                                                .accuracy = SEARCH_SHARE * collider->accuracy,
                                                .symmetry = BOLTZ_OFF},
                                     .field_only = true};
    search->scheme.model = &search->model;
    search->scheme.machine = machine;
    BoltzStatus status = boltz_model_create(&search->problem, &search->model, error);
    if (status == BOLTZ_OK)
        status = boltz_scheme_choose(&search->scheme, &search->model, BOLTZ_REFERENCE_ALGORITHM, BOLTZ_RUN, error);
    if (status == BOLTZ_OK) {
        levels->shape = climb->key.shape;
        levels->setups[0] = search->scheme.working.setup;
        levels->setups[1] = search->scheme.reference.setup;
        *found = levels;
    }
    boltz_scheme_clear(&search->scheme);
    boltz_model_release(&search->model);
    return status == BOLTZ_UNRESOLVED ? BOLTZ_OK : status;
}

static BoltzLevelKey found_key(const BoltzClimb *climb) {
    return (BoltzLevelKey){.speed = climb->key.speed, .found = true};
}

/* Searches, and climbs the ladder that starts with what was found, which is kept in `arena`. */
static BoltzStatus climb_own_ladder(BoltzClimb *climb, BoltzMachine machine, BoltzArena *arena,
                                    const BoltzFoundLevels **found, BoltzError *error) {
    const BoltzCollider *shared = climb->collider;
    BoltzCollider own = *shared;
    BoltzLadders ladders = {.machine = machine};
    BOLTZ_TRY(find_levels(climb, machine, arena, found, error));
    own.found = *found;
    climb->collider = &own;
    const BoltzStatus status = own.found ? boltz_climb(climb, found_key(climb), &ladders, error) : BOLTZ_OK;
    climb->collider = shared;
    boltz_ladders_clear(&ladders);
    return status;
}

static bool is_near(const BoltzShape *a, const BoltzShape *b) {
    return a->radial == b->radial && fabs(log(a->reach / b->reach)) < NEAR && fabs(log(a->width / b->width)) < NEAR;
}

static BoltzStatus climb_kept_ladders(BoltzClimb *climb, BoltzLadders *ladders, BoltzError *error) {
    const BoltzFoundLevels *found = climb->collider->found;
    BOLTZ_TRY(take_samples(climb, error));
    BOLTZ_TRY(boltz_climb_prepare(climb, error));
    boltz_ladders_trim(ladders);
    BoltzStatus status = BOLTZ_OK;
    if (found && is_near(&found->shape, &climb->key.shape))
        status = boltz_climb(climb, found_key(climb), ladders, error);
    BoltzLevelKey key = climb->key;
    if (status == BOLTZ_OK && !climb->resolved)
        status = boltz_climb(climb, key, ladders, error);
    if (status == BOLTZ_OK && !climb->resolved && key.shape.radial == 2) {
        key.shape.radial = 0; /* two mirrors need not make an axis */
        status = boltz_climb(climb, key, ladders, error);
    }
    if (status != BOLTZ_OK)
        boltz_ladders_clear(ladders);
    return status == BOLTZ_UNRESOLVED ? BOLTZ_OK : status;
}

static BoltzStatus refuse_narrow(const BoltzClimb *climb, BoltzError *error) {
    return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial",
                      "f has a feature that is too narrow to resolve to %.2g, such as a cold beam, a jump or a heavy "
                      "tail; smooth it, or ask for less accuracy",
                      climb->collider->accuracy);
}

BoltzStatus boltz_species_collide(BoltzClimb *climb, BoltzLadders *ladders, BoltzError *error) {
    const BoltzFoundLevels *found;
    if ((climb->peak = boltz_largest(climb->f, climb->collider->grid->size)) == 0)
        return BOLTZ_OK;
    BOLTZ_TRY(climb_kept_ladders(climb, ladders, error));
    if (!climb->resolved)
        BOLTZ_TRY(climb_own_ladder(climb, ladders->machine, climb->scratch, &found, error));
    return climb->resolved ? BOLTZ_OK : refuse_narrow(climb, error);
}

static BoltzStatus try_typical(BoltzClimb *climb, BoltzLadders *ladders, BoltzArena *arena, BoltzCollider *collider,
                               BoltzError *error) {
    const BoltzFoundLevels *found;
    BOLTZ_TRY(climb_kept_ladders(climb, ladders, error));
    const double guessed = climb->resolved ? climb->operations : INFINITY;
    if (guessed < WORTH_A_SEARCH * BOLTZ_OPERATIONS_PER_SECOND)
        return BOLTZ_OK;
    climb->resolved = false;
    climb->operations = 0;
    BOLTZ_TRY(climb_own_ladder(climb, ladders->machine, arena, &found, error));
    if (climb->resolved && climb->operations < guessed)
        collider->found = found;
    return climb->resolved || isfinite(guessed) ? BOLTZ_OK : refuse_narrow(climb, error);
}

BoltzStatus boltz_species_try(BoltzCollider *collider, const BoltzInterpolation *interpolation, const double *typical,
                              BoltzLadders *ladders, BoltzArena *arena, BoltzError *error) {
    BoltzArena scratch = {0};
    BoltzClimb climb = {collider,
                        typical,
                        boltz_arena_doubles(&scratch, collider->grid->size),
                        .scratch = &scratch,
                        interpolation,
                        boltz_largest(typical, collider->grid->size)};
    const BoltzStatus status =
        climb.q ? try_typical(&climb, ladders, arena, collider, error) : BOLTZ_FAIL_MEMORY(error);
    boltz_arena_release(&scratch);
    return status;
}
