#include "core/library/species.h"

#include "core/accuracy/choose.h"

#include <math.h>

/* Of the accuracy: what the solver's search aims at, and an error of interpolation that does not matter. */
static const double SEARCH_SHARE = 0.5, NEGLIGIBLE_SHARE = 0.05;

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
    BoltzLadders ladders;
} Search;

/* The first two levels are the solver's own pair for the task `collide`. */
static BoltzStatus search_and_climb(Search *search, BoltzClimb *climb, BoltzError *error) {
    const BoltzCollider *collider = climb->collider;
    BoltzScheme *scheme = &search->scheme;
    search->problem = (BoltzProblem){.task = BOLTZ_COLLIDE,
                                     .dimension = collider->grid->dimension,
                                     .initial = as_initial(collider->grid, climb->f),
                                     .kernel = {BOLTZ_KERNEL_RESCALED, .original = collider->kernel},
                                     .solver = {.algorithm = BOLTZ_REFERENCE_ALGORITHM,
                                                .accuracy = SEARCH_SHARE * collider->accuracy,
                                                .symmetry = BOLTZ_OFF},
                                     .field_only = true};
    scheme->model = &search->model;
    BOLTZ_TRY(boltz_model_create(&search->problem, &search->model, error));
    BOLTZ_TRY(boltz_scheme_choose(scheme, &search->model, BOLTZ_REFERENCE_ALGORITHM, BOLTZ_RUN, error));
    BoltzLevelKey second = climb->key;
    second.step++;
    BOLTZ_TRY(boltz_ladders_adopt(&search->ladders, collider, climb->key, &scheme->working.setup, error));
    BOLTZ_TRY(boltz_ladders_adopt(&search->ladders, collider, second, &scheme->reference.setup, error));
    boltz_scheme_clear(scheme);
    return boltz_climb(climb, &search->ladders, error);
}

static BoltzStatus climb_own_ladder(BoltzClimb *climb, BoltzMachine machine, BoltzError *error) {
    Search *search = boltz_arena_alloc(climb->scratch, 1, sizeof *search);
    if (!search)
        return BOLTZ_FAIL_MEMORY(error);
    search->scheme.machine = search->ladders.machine = machine;
    const BoltzStatus status = search_and_climb(search, climb, error);
    boltz_ladders_clear(&search->ladders);
    boltz_scheme_clear(&search->scheme);
    boltz_model_release(&search->model);
    if (status != BOLTZ_UNRESOLVED && (status != BOLTZ_OK || climb->resolved))
        return status;
    return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial",
                      "f has a feature that is too narrow to resolve to %.2g, such as a cold beam, a jump or a heavy "
                      "tail; smooth it, or ask for less accuracy",
                      climb->collider->accuracy);
}

BoltzStatus boltz_species_collide(BoltzClimb *climb, BoltzLadders *ladders, BoltzError *error) {
    if ((climb->peak = boltz_largest(climb->f, climb->collider->grid->size)) == 0)
        return BOLTZ_OK;
    BOLTZ_TRY(take_samples(climb, error));
    BOLTZ_TRY(boltz_climb_prepare(climb, error));
    boltz_ladders_trim(ladders);
    BoltzStatus status = boltz_climb(climb, ladders, error);
    if (status == BOLTZ_OK && !climb->resolved && climb->key.shape.radial == 2) {
        climb->key.shape.radial = 0; /* two mirrors need not make an axis */
        status = boltz_climb(climb, ladders, error);
    }
    if (status != BOLTZ_OK)
        boltz_ladders_clear(ladders);
    if (status != BOLTZ_OK && status != BOLTZ_UNRESOLVED)
        return status;
    return climb->resolved ? BOLTZ_OK : climb_own_ladder(climb, ladders->machine, error);
}
