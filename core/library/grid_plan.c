/* Q on the caller's grid, by the polar algorithm. Each f is put in its own thermal units, so only its shape matters.
 * A plan holds the modes and the scale that suit the typical shape. The quadrature is measured on each f, which costs
 * about one more evaluation: too few directions would not show in the result. */
#include "core/accuracy/choose.h"
#include "core/accuracy/defect.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of the accuracy. The samples may take the rest. */
static const double EXPANSION_SHARE = 0.5, QUADRATURE_SHARE = 0.15;

struct BoltzGridPlan {
    BoltzArena arena;
    BoltzProblem problem;
    double accuracy;
    size_t size;
    BoltzSpace coarse, fine; /* the one meets the accuracy, and the other shows it */
    BoltzModel model;
    BoltzScheme scheme;
};

static BoltzStatus check_options(const BoltzGridOptions *options, BoltzError *error) {
    if (options->dimension != 2 && options->dimension != 3)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "dimension", "the dimension must be 2 or 3");
    double size = 1;
    for (int axis = 0; axis < options->dimension; axis++) {
        size *= options->points[axis];
        if (!options->axes[axis])
            return BOLTZ_FAIL(error, BOLTZ_INVALID, "axes", "axis %d has no coordinates", axis);
        if (options->points[axis] < BOLTZ_MIN_GRID_POINTS || size > 1e9)
            return BOLTZ_FAIL(error, BOLTZ_INVALID, "points",
                              "a grid has at least %d points per axis and at most 1e9 in all", BOLTZ_MIN_GRID_POINTS);
    }
    if (options->accuracy != 0 && !(options->accuracy >= 1e-12 && options->accuracy <= BOLTZ_COARSEST_ACCURACY))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "accuracy", "the accuracy must lie between 1e-12 and %g",
                          BOLTZ_COARSEST_ACCURACY);
    if (options->threads < 0 || options->threads > 1024)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "threads", "the number of threads must lie between 1 and 1024");
    return BOLTZ_OK;
}

/* The solver names keys of a job; the caller knows them as options, or as the array that holds f. */
static BoltzStatus rename_place(BoltzStatus status, const char *array, BoltzError *error) {
    if (status == BOLTZ_OK || !error || error->place[0] != '/')
        return status;
    static const char *const options[] = {"exponent", "strength", "axes"};
    const char *name = array;
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (strstr(error->place, options[i]))
            name = options[i];
    snprintf(error->place, sizeof error->place, "%s", name);
    return status;
}

static void close_data(BoltzGridPlan *plan) {
    boltz_scheme_clear(&plan->scheme);
    boltz_model_release(&plan->model);
    plan->problem.initial.grid.values = NULL;
}

/* Close it even if this fails. */
static BoltzStatus open_data(BoltzGridPlan *plan, const double *values, BoltzError *error) {
    plan->problem.initial.grid.values = values;
    BOLTZ_TRY(boltz_model_create(&plan->problem, &plan->model, error));
    const BoltzDistributionTraits *data = plan->model.data;
    if (data->data_error > plan->accuracy)
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial", "%s, or set the accuracy above %.2g", data->data_cause,
                          1.1 * data->data_error);
    return BOLTZ_OK;
}

/* Leaves Q in the scheme. */
static BoltzStatus choose_afresh(BoltzGridPlan *plan, BoltzError *error) {
    BoltzScheme *scheme = &plan->scheme;
    boltz_scheme_clear(scheme);
    BoltzStatus status = boltz_scheme_choose(scheme, &plan->model, BOLTZ_REFERENCE_ALGORITHM, BOLTZ_RUN, error);
    if (status == BOLTZ_OK)
        status = boltz_scheme_verify(scheme, error);
    if (status == BOLTZ_UNRESOLVED ||
        (status == BOLTZ_OK && scheme->initial_defect.whole.in[BOLTZ_IN_FIELD] > plan->accuracy))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial",
                          "f has a feature that is too narrow to resolve to %.2g, such as a cold beam, a jump or a "
                          "heavy tail; smooth it, or ask for less accuracy",
                          plan->accuracy);
    return status;
}

/* Leaves Q in the scheme if the plan's spaces hold both f and Q. */
static BoltzStatus try_planned(BoltzGridPlan *plan, BoltzError *error) {
    BoltzScheme *scheme = &plan->scheme;
    BOLTZ_TRY(boltz_scheme_set_reference(scheme, &plan->fine, error));
    BoltzOperatorSetup setup = scheme->reference.setup;
    const BoltzQuadratureNeeds needs = boltz_scheme_needs(scheme, QUADRATURE_SHARE * plan->accuracy, false);
    if (scheme->reference_error > EXPANSION_SHARE * plan->accuracy)
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_operator_choose(&needs, &setup, error));
    BOLTZ_TRY(boltz_scheme_set_working(scheme, &setup, error));
    if (scheme->projection_error.in[BOLTZ_IN_FIELD] > EXPANSION_SHARE * plan->accuracy || setup.quadrature.limited)
        return BOLTZ_OK;
    const BoltzExpansion rate = {plan->fine, boltz_arena_doubles(&scheme->arena, boltz_space_size(&plan->fine))};
    const BoltzExpansion cut = {plan->coarse, boltz_arena_doubles(&scheme->arena, boltz_space_size(&plan->coarse))};
    if (scheme->arena.failed)
        return BOLTZ_FAIL_MEMORY(error);
    double last_modes;
    BOLTZ_TRY(
        boltz_equation_rate(&scheme->working.equation, scheme->working.initial.coefficients, rate.coefficients, error));
    BOLTZ_TRY(boltz_expansion_transfer(&rate, &cut, error));
    BOLTZ_TRY(boltz_expansion_distance(&rate, &cut, &last_modes, error));
    if (last_modes <= plan->accuracy * scheme->peak * scheme->frequency)
        scheme->initial_rate = rate.coefficients;
    return BOLTZ_OK;
}

static BoltzStatus collide(BoltzGridPlan *plan, const double *f, double *q, BoltzError *error) {
    BOLTZ_TRY(open_data(plan, f, error));
    const BoltzStatus status = try_planned(plan, error);
    if (status != BOLTZ_OK && status != BOLTZ_UNRESOLVED)
        return status;
    const BoltzScheme *scheme = &plan->scheme;
    if (!scheme->initial_rate)
        BOLTZ_TRY(choose_afresh(plan, error));
    BoltzState rate = boltz_model_state(&plan->model, &scheme->working.setup.space, scheme->initial_rate);
    rate.amplitude *= plan->model.frequency;
    const BoltzSamples *grid = &plan->problem.initial.grid;
    BoltzFieldAxis axes[3];
    for (int axis = 0; axis < 3; axis++)
        axes[axis] = (BoltzFieldAxis){grid->points[axis], grid->axes[axis], false};
    return boltz_state_field(&rate, axes, q, error);
}

static BoltzStatus keep_options(const BoltzGridOptions *options, BoltzGridPlan *plan, BoltzError *error) {
    plan->accuracy = options->accuracy > 0 ? options->accuracy : BOLTZ_DEFAULT_ACCURACY;
    plan->problem = (BoltzProblem){.task = BOLTZ_COLLIDE,
                                   .dimension = options->dimension,
                                   .initial.type = BOLTZ_INITIAL_GRID,
                                   .kernel = {.strength = options->strength, .exponent = options->exponent},
                                   .solver = {.algorithm = BOLTZ_REFERENCE_ALGORITHM,
                                              .accuracy = EXPANSION_SHARE * plan->accuracy,
                                              .symmetry = BOLTZ_OFF},
                                   .field_only = true};
    plan->scheme.model = &plan->model;
    plan->scheme.machine =
        (BoltzMachine){.threads = options->threads ? options->threads : 1, .instructions = boltz_instructions_best()};
    plan->size = 1;
    BoltzSamples *grid = &plan->problem.initial.grid;
    for (int axis = 0; axis < options->dimension; axis++) {
        double *copy = boltz_arena_doubles(&plan->arena, options->points[axis]);
        if (!copy)
            return BOLTZ_FAIL_MEMORY(error);
        grid->axes[axis] = memcpy(copy, options->axes[axis], options->points[axis] * sizeof *copy);
        plan->size *= grid->points[axis] = options->points[axis];
    }
    return BOLTZ_OK;
}

static BoltzStatus prepare(const BoltzGridOptions *options, const double *typical, BoltzGridPlan *plan,
                           BoltzError *error) {
    BOLTZ_TRY(keep_options(options, plan, error));
    BOLTZ_TRY(open_data(plan, typical, error));
    BOLTZ_TRY(choose_afresh(plan, error));
    plan->coarse = plan->scheme.working.setup.space;
    plan->fine = plan->scheme.reference.setup.space;
    return BOLTZ_OK;
}

BoltzStatus boltz_grid_plan_create(const BoltzGridOptions *options, const double *typical, BoltzGridPlan **plan,
                                   BoltzError *error) {
    if (!options || !typical || !plan)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "",
                          "the options, the typical f and the place for the plan cannot be NULL");
    *plan = NULL;
    BOLTZ_TRY(check_options(options, error));
    BoltzGridPlan *made = calloc(1, sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    const BoltzStatus status = prepare(options, typical, made, error);
    close_data(made);
    if (status == BOLTZ_OK)
        *plan = made;
    else
        boltz_grid_plan_destroy(made);
    return rename_place(status, "typical", error);
}

BoltzStatus boltz_grid_plan_collide(BoltzGridPlan *plan, const double *f, double *q, BoltzError *error) {
    if (!plan || !f || !q)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "", "the plan, f and q cannot be NULL");
    if (boltz_largest(f, plan->size) == 0) {
        memset(q, 0, plan->size * sizeof *q);
        return BOLTZ_OK;
    }
    const BoltzStatus status = collide(plan, f, q, error);
    close_data(plan);
    return rename_place(status, "f", error);
}

void boltz_grid_plan_destroy(BoltzGridPlan *plan) {
    if (plan)
        boltz_arena_release(&plan->arena);
    free(plan);
}
