#include "core/collision/operator.h"

#include <stdlib.h>

static const BoltzAlgorithm *const algorithms[BOLTZ_FOURIER + 1] = {
    [BOLTZ_NUFFT] = &boltz_nufft_algorithm,
    [BOLTZ_DIRECT] = &boltz_direct_algorithm,
    [BOLTZ_FOURIER] = &boltz_fourier_algorithm,
    [BOLTZ_POLAR] = &boltz_polar_algorithm,
};

struct BoltzOperator {
    const BoltzAlgorithm *algorithm;
    void *plan;
    BoltzTeam team;
    size_t size;
};

const char *boltz_algorithm_name(BoltzAlgorithmId algorithm) {
    return algorithms[algorithm] ? algorithms[algorithm]->name : "any";
}

BoltzStatus boltz_operator_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error) {
    if (!algorithms[setup->algorithm])
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "no algorithm was chosen");
    return algorithms[setup->algorithm]->cost(setup, cost, error);
}

BoltzStatus boltz_operator_fits(const BoltzOperatorSetup *setup, double bytes, BoltzError *error) {
    const double limit = setup->machine.memory_limit, gigabyte = 1e9;
    if (limit <= 0 || bytes <= limit)
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/solver/modes",
                      "%s with %d modes in %dD needs %.3g GB of memory, and the limit is %.3g GB; use fewer modes%s",
                      boltz_algorithm_name(setup->algorithm), setup->space.modes, setup->space.dimension,
                      bytes / gigabyte, limit / gigabyte, setup->algorithm == BOLTZ_POLAR ? "" : ", or polar");
}

BoltzStatus boltz_operator_create(const BoltzOperatorSetup *setup, BoltzOperator **collision, BoltzError *error) {
    BoltzCost cost;
    BOLTZ_TRY(boltz_operator_cost(setup, &cost, error));
    BOLTZ_TRY(boltz_operator_fits(setup, cost.memory_bytes, error));
    BoltzOperator *made = malloc(sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    *made = (BoltzOperator){algorithms[setup->algorithm], NULL, setup->machine.team, boltz_space_size(&setup->space)};
    const BoltzStatus status = made->algorithm->create(setup, &made->plan, error);
    if (status == BOLTZ_OK)
        *collision = made;
    else
        free(made);
    return status;
}

void boltz_operator_apply(BoltzOperator *collision, const double *f, double *q) {
    collision->algorithm->apply(collision->plan, f, q);
    if (collision->team.size > 1)
        collision->team.sum(collision->team.context, q, collision->size);
}

void boltz_operator_destroy(BoltzOperator *collision) {
    if (!collision)
        return;
    collision->algorithm->destroy(collision->plan);
    free(collision);
}
