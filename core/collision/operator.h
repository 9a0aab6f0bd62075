/* Q(f, g) from coefficients to coefficients, in the solver's units, by any algorithm:
 *     Q_k = integral of B f(v) g(v*) [test_k(v') - test_k(v)] over v, v* and sigma.
 * f and g share a space and a particle mass, and B is the even part of the kernel (see kernel.h).
 *
 * An algorithm is one row of the table in operator.c. The row says what it can do and how it picks its quadrature, so
 * that nothing outside its folder knows it by name. */
#ifndef BOLTZ_COLLISION_OPERATOR_H
#define BOLTZ_COLLISION_OPERATOR_H

#include "core/base/machine.h"
#include "core/collision/quadrature.h"

/* The kernel is borrowed for the life of an operator. */
typedef struct {
    BoltzAlgorithmId algorithm;
    BoltzSpace space;
    const BoltzKernel *kernel;
    BoltzQuadrature quadrature;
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

static inline BoltzCost boltz_cost_sum(BoltzCost one, BoltzCost other) {
    return (BoltzCost){one.operations + other.operations, one.setup_operations + other.setup_operations,
                       one.memory_bytes + other.memory_bytes};
}

typedef struct {
    const char *name;
    bool periodic;           /* it works on a periodic cube of its own choosing, not on a mapped space */
    bool measures_data;      /* `choose` reads the specimens; else its cost is known before the data is sampled */
    bool any_space;          /* its axes may differ, and be radial; else it takes a cube */
    bool has_tolerance;      /* `nufft_tolerance` is one of its settings */
    bool own_directions;     /* it takes any count of directions, and rounds it to a rule of its own */
    bool suffers_from_kinks; /* it converges only algebraically if the rate has a kink at g = 0 */
    double fastest_speed;    /* the relative speed whose rate bounds a stable step, in thermal speeds */
    double error_lifetimes;  /* how many lifetimes of a typical error its own errors last */
    bool moment_errors_last; /* it has modes that hardly decay, where errors of the moments gather */
    /* It is the default while a whole job takes no longer than this on one core, by dimension. */
    double default_seconds[4];
    /* An algorithm with the same errors that is cheaper to set up, for trials; or BOLTZ_ANY_ALGORITHM. */
    BoltzAlgorithmId stand_in;

    /* Sets the quadrature for the setup's space. A periodic algorithm replaces the space too. */
    BoltzStatus (*choose)(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error);
    /* Quick, and allocates little. Fails with BOLTZ_INVALID for a setup that this algorithm cannot take. */
    BoltzStatus (*cost)(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error);
    size_t plan_size;
    /* Fills a plan of zeros, with all its memory from the arena. */
    BoltzStatus (*prepare)(void *plan, const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzError *error);
    /* Optional: frees whatever else a plan holds, even one that `prepare` left unfinished. */
    void (*release)(void *plan);
    /* Writes this rank's share of Q(f, f); the shares of a team sum to Q. The same setup gives the same bits. */
    void (*apply)(void *plan, const double *f, double *q);
    /* Optional: the same for Q(f, g), and what boltz_operator_frequency does. */
    void (*apply_pair)(void *plan, const double *f, const double *g, double *q);
    BoltzStatus (*frequency)(void *plan, const double *g, const int *points, const double *const *axes, double *values,
                             BoltzError *error);
} BoltzAlgorithm;

extern const BoltzAlgorithm boltz_nufft_algorithm, boltz_polar_algorithm, boltz_direct_algorithm,
    boltz_fourier_algorithm;

/* The one that takes every problem and converges spectrally on all. The errors of all are measured against it. */
#define BOLTZ_REFERENCE_ALGORITHM BOLTZ_POLAR

/* The row of any algorithm but BOLTZ_ANY_ALGORITHM. */
const BoltzAlgorithm *boltz_algorithm(BoltzAlgorithmId algorithm);

/* For a setup that lacks only its quadrature. */
BoltzStatus boltz_operator_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error);
BoltzStatus boltz_operator_cost(const BoltzOperatorSetup *setup, BoltzCost *cost, BoltzError *error);

/* Fails, giving both sizes, if `bytes` is past the machine's memory limit. */
BoltzStatus boltz_operator_fits(const BoltzOperatorSetup *setup, double bytes, BoltzError *error);

typedef struct BoltzOperator BoltzOperator;

/* Refuses an operator past the machine's memory limit before allocating it. */
BoltzStatus boltz_operator_create(const BoltzOperatorSetup *setup, BoltzOperator **collision, BoltzError *error);
void boltz_operator_destroy(BoltzOperator *collision);

/* Every algorithm takes a `g` that is `f` itself. One that takes no other refuses it. */
BoltzStatus boltz_operator_apply(BoltzOperator *collision, const double *f, const double *g, double *q,
                                 BoltzError *error);

/* The rate at which a particle collides with g, on a tensor grid. The loss term of Q(f, g) is f times this. */
BoltzStatus boltz_operator_frequency(BoltzOperator *collision, const double *g, const int *points,
                                     const double *const *axes, double *values, BoltzError *error);

#endif
