/* Q(f, f) from coefficients to coefficients, in the solver's units, by any algorithm:
 *     Q_k = integral of B f(v) f(v*) [test_k(v') - test_k(v)] over v, v* and sigma. */
#ifndef BOLTZ_COLLISION_OPERATOR_H
#define BOLTZ_COLLISION_OPERATOR_H

#include "core/base/machine.h"
#include "core/physics/kernel/kernel.h"
#include "core/problem.h"

typedef struct BoltzPolarRule BoltzPolarRule;

/* The kernel and the rule are borrowed for the life of a plan. */
typedef struct {
    BoltzAlgorithmId algorithm;
    BoltzSpace space;
    const BoltzKernel *kernel;
    int directions;             /* nufft, direct, fourier: the size of a rule of quadrature/sphere.h */
    double tolerance;           /* nufft */
    int radii;                  /* fourier */
    const BoltzPolarRule *rule; /* polar */
    BoltzMachine machine;
} BoltzOperatorSetup;

/* Operations are a count that depends on the setup alone, never on its machine. They are weighted so that one core
 * with AVX2 does about this many in a second. */
#define BOLTZ_OPERATIONS_PER_SECOND 2e10

typedef struct {
    double operations;       /* one evaluation */
    double setup_operations; /* creating the plan */
    double memory_bytes;     /* with the machine's threads */
} BoltzCost;

/* One row of the table in operator.c. */
typedef struct {
    const char *name;
    /* Quick, and allocates little. Fails with BOLTZ_INVALID for a setup that this algorithm cannot take. */
    BoltzStatus (*cost)(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error);
    /* Frees what it made when it fails. */
    BoltzStatus (*create)(const BoltzOperatorSetup *setup, void **plan, BoltzError *error);
    /* Writes this rank's share of Q; the shares of a team sum to Q. The same setup gives the same bits. */
    void (*apply)(void *plan, const double *f, double *q);
    void (*destroy)(void *plan);
} BoltzAlgorithm;

extern const BoltzAlgorithm boltz_nufft_algorithm, boltz_polar_algorithm, boltz_direct_algorithm,
    boltz_fourier_algorithm;

typedef struct BoltzOperator BoltzOperator;

const char *boltz_algorithm_name(BoltzAlgorithmId algorithm);
BoltzStatus boltz_operator_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error);

/* Fails, giving both sizes, if `bytes` is past the machine's memory limit. */
BoltzStatus boltz_operator_fits(const BoltzOperatorSetup *setup, double bytes, BoltzError *error);

/* Refuses a plan past the machine's memory limit before allocating it. */
BoltzStatus boltz_operator_create(const BoltzOperatorSetup *setup, BoltzOperator **collision, BoltzError *error);
void boltz_operator_apply(BoltzOperator *collision, const double *f, double *q);
void boltz_operator_destroy(BoltzOperator *collision);

#endif
