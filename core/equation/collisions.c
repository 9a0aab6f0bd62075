/* Elastic collisions: each species f gets Q(f, g) for every species g. */
#include "core/equation/equation.h"

typedef struct {
    BoltzOperator *collision;
    int species_count;
    size_t size;
    double *q;
} Plan;

static BoltzStatus cost(const BoltzEquationSetup *setup, BoltzCost *total, BoltzError *error) {
    BOLTZ_TRY(boltz_operator_cost(setup->collisions, total, error));
    /* Two different species cost twice what one with itself does. */
    total->operations *= setup->species_count * (2 * setup->species_count - 1);
    return BOLTZ_OK;
}

static BoltzStatus create(const BoltzEquationSetup *setup, BoltzArena *arena, void **made, BoltzError *error) {
    for (int i = 0; i < setup->species_count; i++)
        if (!boltz_spaces_equal(&setup->species[i].space, &setup->collisions->space))
            return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "species that collide must share a space");
    Plan plan = {NULL, setup->species_count, .size = boltz_space_size(&setup->collisions->space)};
    plan.q = boltz_arena_doubles(arena, plan.size);
    Plan *kept = boltz_arena_alloc(arena, 1, sizeof *kept);
    if (!kept || !plan.q)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_operator_create(setup->collisions, &plan.collision, error));
    *kept = plan;
    *made = kept;
    return BOLTZ_OK;
}

static BoltzStatus add_rate(void *opaque, const double *state, double *rate, BoltzError *error) {
    const Plan *plan = opaque;
    for (int own = 0; own < plan->species_count; own++)
        for (int other = 0; other < plan->species_count; other++) {
            BOLTZ_TRY(boltz_operator_apply(plan->collision, state + own * plan->size, state + other * plan->size,
                                           plan->q, error));
            for (size_t k = 0; k < plan->size; k++)
                rate[own * plan->size + k] += plan->q[k];
        }
    return BOLTZ_OK;
}

static void release(void *plan) {
    boltz_operator_destroy(((Plan *)plan)->collision);
}

/* Collisions are the first term of every equation. */
BoltzOperator *boltz_equation_operator(const BoltzEquation *equation) {
    return ((const Plan *)equation->plans[0])->collision;
}

const BoltzTerm boltz_collision_term = {NULL,     BOLTZ_INVARIANTS, .keeps_maxwellian = true, cost, create,
                                        add_rate, release};
