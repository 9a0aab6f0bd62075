/* Making and freeing a plan. */
#include "core/library/plan.h"

#include "core/library/request.h"

#include <math.h>
#include <stdlib.h>

/* Of the accuracy, for the table of a potential. */
static const double KERNEL_SHARE = 0.5;
/* No grid holds a gas whose thermal speed is more than this share of its width. */
static const double HOTTEST_SHARE = 1 / 6.0;

/* The thermal speeds of a species: in the typical cell, and the least and the most that its grid holds. */
typedef struct {
    double typical, coldest, hottest;
} ThermalSpeeds;

static BoltzStatus plan_species(const BoltzRequest *request, int a, const double *typical, BoltzGridPlan *plan,
                                ThermalSpeeds *speeds, BoltzError *error) {
    BoltzGrid *grid = &plan->grids[a];
    BoltzState units;
    *grid = request->grids[a];
    BOLTZ_TRY(boltz_grid_complete(grid, &plan->arena, error));
    BOLTZ_TRY(boltz_species_judge(grid, typical, request->accuracy, &plan->arena, &plan->interpolations[a], error));
    BOLTZ_TRY(boltz_grid_units(grid, typical, &units, error));
    *speeds = (ThermalSpeeds){units.speed, units.speed, units.speed};
    for (int axis = 0; axis < grid->dimension; axis++) {
        const double *at = grid->axes[axis];
        for (int i = 1; i < grid->points[axis]; i++)
            speeds->coldest = fmin(speeds->coldest, at[i] - at[i - 1]);
        speeds->hottest = fmax(speeds->hottest, HOTTEST_SHARE * (at[grid->points[axis] - 1] - at[0]));
    }
    return BOLTZ_OK;
}

/* One table serves every cell. That of a formula reaches far below its thermal speed anyway, and that of a potential
 * starts from the coldest gas. */
static BoltzStatus plan_kernel(const BoltzRequest *request, int a, int b, const ThermalSpeeds *speeds,
                               BoltzGridPlan *plan, BoltzError *error) {
    const BoltzKernelModel *model = &request->kernels[a][b];
    BoltzPairLaw *law = &plan->laws[a][b];
    law->restitution = request->restitutions[a][b];
    const double slow = model->type == BOLTZ_KERNEL_POTENTIAL ? hypot(speeds[a].coldest, speeds[b].coldest)
                                                              : hypot(speeds[a].typical, speeds[b].typical);
    BoltzKernelNeeds needs = {plan->grids->dimension, slow / M_SQRT2,
                              hypot(speeds[a].hottest, speeds[b].hottest) / M_SQRT2, KERNEL_SHARE * request->accuracy,
                              .odd = true};
    if (a != b || law->restitution < 1)
        BOLTZ_TRY(boltz_kernel_create_for(model, &needs, &law->kernel, error));
    if (a != b)
        return BOLTZ_OK;
    needs.odd = false;
    BOLTZ_TRY(boltz_kernel_create_for(model, &needs, &plan->even_kernels[a], error));
    plan->colliders[a] =
        (BoltzCollider){&plan->grids[a], plan->even_kernels[a], needs.speed, .accuracy = request->accuracy};
    return BOLTZ_OK;
}

static BoltzStatus try_typical(BoltzGridPlan *plan, const double *typical, BoltzError *error) {
    BoltzWorker *worker = &plan->workers[plan->threads > 1 ? plan->threads : 0];
    size_t start = 0;
    for (int a = 0; a < plan->species_count; start += plan->grids[a++].size) {
        const BoltzStatus status = boltz_species_try(&plan->colliders[a], &plan->interpolations[a], typical + start,
                                                     &worker->ladders[a], &plan->arena, error);
        BOLTZ_TRY(boltz_blame_species(plan, a, status, error));
    }
    if (plan->species_count == 1 && plan->laws[0][0].restitution == 1)
        return BOLTZ_OK;
    double *q = malloc(plan->cell_size * sizeof *q);
    const BoltzStatus status = q ? boltz_plan_collide(plan, worker, typical, q, NULL, error) : BOLTZ_FAIL_MEMORY(error);
    free(q);
    return status;
}

static BoltzStatus prepare(const BoltzRequest *request, const double *typical, BoltzGridPlan *plan, BoltzError *error) {
    ThermalSpeeds speeds[BOLTZ_MAX_SPECIES] = {{0}};
    plan->species_count = request->species_count;
    plan->threads = request->threads;
    plan->conserve = request->conserve;
    plan->workers = boltz_arena_alloc(&plan->arena, plan->threads + 1, sizeof *plan->workers);
    if (plan->arena.failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int a = 0; a < plan->species_count; a++) {
        for (int thread = 0; thread <= plan->threads; thread++)
            plan->workers[thread].ladders[a].machine =
                (BoltzMachine){thread < plan->threads ? 1 : plan->threads, .instructions = boltz_instructions_best()};
        BOLTZ_TRY(boltz_blame_species(
            plan, a, plan_species(request, a, typical + plan->cell_size, plan, &speeds[a], error), error));
        plan->cell_size += plan->grids[a].size;
    }
    for (int a = 0; a < plan->species_count; a++)
        for (int b = a; b < plan->species_count; b++)
            BOLTZ_TRY(plan_kernel(request, a, b, speeds, plan, error));
    return try_typical(plan, typical, error);
}

/* From `released` if there is one, and else from `options`. */
static BoltzStatus create(const BoltzGridOptions *released, const BoltzOptions *options, const double *typical,
                          BoltzGridPlan **plan, BoltzError *error) {
    BoltzArena scratch = {0};
    BoltzRequest *request = boltz_arena_alloc(&scratch, 1, sizeof *request);
    BoltzGridPlan *made = calloc(1, sizeof *made);
    BoltzStatus status = !request || !made ? BOLTZ_FAIL_MEMORY(error)
                         : released        ? boltz_request_of_struct(released, request, error)
                                           : boltz_request_of_options(options, &scratch, request, error);
    if (status == BOLTZ_OK)
        status = prepare(request, typical, made, error);
    boltz_arena_release(&scratch);
    *plan = status == BOLTZ_OK ? made : NULL;
    if (status != BOLTZ_OK)
        boltz_grid_plan_destroy(made);
    return boltz_blame_array(status, "typical", error);
}

BoltzStatus boltz_grid_plan_create(const BoltzGridOptions *options, const double *typical, BoltzGridPlan **plan,
                                   BoltzError *error) {
    if (!options || !typical || !plan)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "",
                          "the options, the typical f and the place for the plan cannot be NULL");
    return create(options, NULL, typical, plan, error);
}

BoltzStatus boltz_grid_plan_create_with(const BoltzOptions *options, const double *typical, BoltzGridPlan **plan,
                                        BoltzError *error) {
    if (!typical || !plan)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "", "the typical f and the place for the plan cannot be NULL");
    return create(NULL, options, typical, plan, error);
}

size_t boltz_grid_plan_cell_size(const BoltzGridPlan *plan) {
    return plan ? plan->cell_size : 0;
}

void boltz_grid_plan_destroy(BoltzGridPlan *plan) {
    if (!plan)
        return;
    for (int thread = 0; plan->workers && thread <= plan->threads; thread++)
        boltz_worker_clear(&plan->workers[thread]);
    for (int a = 0; a < plan->species_count; a++) {
        boltz_kernel_destroy(plan->even_kernels[a]);
        for (int b = a; b < plan->species_count; b++)
            boltz_kernel_destroy(plan->laws[a][b].kernel);
    }
    boltz_arena_release(&plan->arena);
    free(plan);
}
