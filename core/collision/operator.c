#include "core/collision/operator.h"

#include <stdlib.h>

static const BoltzAlgorithm *const algorithms[BOLTZ_ALGORITHMS] = {
    [BOLTZ_NUFFT] = &boltz_nufft_algorithm,
    [BOLTZ_POLAR] = &boltz_polar_algorithm,
    [BOLTZ_DIRECT] = &boltz_direct_algorithm,
    [BOLTZ_FOURIER] = &boltz_fourier_algorithm,
};

struct BoltzOperator {
    const BoltzAlgorithm *algorithm;
    BoltzOperatorSetup setup; /* a plan may point into it */
    BoltzArena arena;
    void *plan;
};

const BoltzAlgorithm *boltz_algorithm(BoltzAlgorithmId algorithm) {
    return algorithms[algorithm];
}

BoltzStatus boltz_operator_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error) {
    setup->quadrature = (BoltzQuadrature){0};
    return algorithms[setup->algorithm]->choose(needs, setup, error);
}

BoltzStatus boltz_operator_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error) {
    return algorithms[setup->algorithm]->cost(setup, cost, error);
}

BoltzStatus boltz_operator_fits(const BoltzOperatorSetup *setup, double bytes, BoltzError *error) {
    const double limit = setup->machine.memory_limit, gigabyte = 1e9;
    if (limit <= 0 || bytes <= limit)
        return BOLTZ_OK;
    const bool other = setup->algorithm != BOLTZ_REFERENCE_ALGORITHM;
    return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/solver/modes",
                      "%s with %d modes in %dD needs %.3g GB of memory, and the limit is %.3g GB; use fewer modes%s%s",
                      algorithms[setup->algorithm]->name, boltz_space_finest(&setup->space)->modes,
                      setup->space.dimension, bytes / gigabyte, limit / gigabyte, other ? ", or " : "",
                      other ? algorithms[BOLTZ_REFERENCE_ALGORITHM]->name : "");
}

BoltzStatus boltz_operator_create(const BoltzOperatorSetup *setup, BoltzOperator **collision, BoltzError *error) {
    BoltzCost cost;
    BOLTZ_TRY(boltz_operator_cost(setup, &cost, error));
    BOLTZ_TRY(boltz_operator_fits(setup, cost.memory_bytes, error));
    BoltzOperator *made = malloc(sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    *made = (BoltzOperator){algorithms[setup->algorithm], .setup = *setup};
    made->plan = boltz_arena_alloc(&made->arena, 1, made->algorithm->plan_size);
    const BoltzStatus status =
        made->plan ? made->algorithm->prepare(made->plan, &made->setup, &made->arena, error) : BOLTZ_FAIL_MEMORY(error);
    if (status == BOLTZ_OK)
        *collision = made;
    else
        boltz_operator_destroy(made);
    return status;
}

void boltz_operator_destroy(BoltzOperator *collision) {
    if (!collision)
        return;
    if (collision->plan && collision->algorithm->release)
        collision->algorithm->release(collision->plan);
    boltz_arena_release(&collision->arena);
    free(collision);
}

static BoltzStatus refuse(const BoltzOperator *collision, const char *what, BoltzError *error) {
    return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/algorithm", "%s cannot give %s; %s can",
                      collision->algorithm->name, what, algorithms[BOLTZ_REFERENCE_ALGORITHM]->name);
}

BoltzStatus boltz_operator_apply(BoltzOperator *collision, const double *f, const double *g, double *q,
                                 BoltzError *error) {
    const BoltzTeam *team = &collision->setup.machine.team;
    if (f == g)
        collision->algorithm->apply(collision->plan, f, q);
    else if (collision->algorithm->apply_pair)
        collision->algorithm->apply_pair(collision->plan, f, g, q);
    else
        return refuse(collision, "the collisions of two distributions", error);
    if (team->size > 1)
        team->sum(team->context, q, boltz_space_size(&collision->setup.space));
    return BOLTZ_OK;
}

BoltzStatus boltz_operator_frequency(BoltzOperator *collision, const double *g, const int *points,
                                     const double *const *axes, double *values, BoltzError *error) {
    return collision->algorithm->frequency
               ? collision->algorithm->frequency(collision->plan, g, points, axes, values, error)
               : refuse(collision, "the collision frequency", error);
}
