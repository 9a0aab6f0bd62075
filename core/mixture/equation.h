/* df/dt of a mixture in the frames of one stage. A species collides with itself by its own equation, and with each
 * other one by an operator of collision/binary. A state is the coefficients of each species in turn.
 *
 * What one species of a pair gains of momentum and energy, the other is made to lose. That is done pair by pair, so a
 * trace is not disturbed by the errors of the rest. */
#ifndef BOLTZ_MIXTURE_EQUATION_H
#define BOLTZ_MIXTURE_EQUATION_H

#include "core/accuracy/scheme.h"
#include "core/collision/binary/binary.h"
#include "core/mixture/frames.h"

/* Starts as all zeros but for its first member. The caller sets each species' `own` and `pairs`. */
typedef struct {
    const BoltzMixtureFrames *frames;
    struct {
        BoltzDiscretisation *own;
        BoltzBinarySetup pairs[BOLTZ_MAX_SPECIES]; /* with each other species; none if this one is fixed */
        BoltzBinary *operators[BOLTZ_MAX_SPECIES]; /* made at the first rate */
        size_t offset, size;
        BoltzExchange exchange; /* of the last rate */
        BoltzExchange imbalance;
    } species[BOLTZ_MAX_SPECIES];
    size_t size;
    double *q, *imbalance;
    long evaluations;
    double evaluation_seconds;
    BoltzArena arena;
} BoltzMixtureEquation;

/* Lays the state out, and forgets any balance. Operators are kept, so drop first those whose setup has changed. */
BoltzStatus boltz_mixture_equation_arrange(BoltzMixtureEquation *equation, BoltzError *error);
void boltz_mixture_equation_drop(BoltzMixtureEquation *equation, int a, int b);
void boltz_mixture_equation_release(BoltzMixtureEquation *equation);

/* Whether species a has an operator for b. */
bool boltz_mixture_collides(const BoltzMixtureModel *mixture, int a, int b);

BoltzStatus boltz_mixture_equation_cost(const BoltzMixtureEquation *equation, BoltzCost *cost, BoltzError *error);

/* A species whose own equation conserves gets a rate with exactly its exchange, and no mass. */
BoltzStatus boltz_mixture_rate(BoltzMixtureEquation *equation, const double *state, double *rate, BoltzError *error);

/* The rate at which a particle of a collides, on a tensor grid along its axes; once a rate has been evaluated. */
BoltzStatus boltz_mixture_frequency(const BoltzMixtureEquation *equation, int a, const double *state, const int *points,
                                    const double *const *axes, double *values, BoltzError *error);

/* As boltz_equation_balance. */
BoltzStatus boltz_mixture_balance(BoltzMixtureEquation *equation, const double *steady, BoltzError *error);

/* Of one species' part of a state. */
BoltzIntegrals boltz_mixture_integrals(const BoltzMixtureEquation *equation, int a, const double *state);

/* A species in the problem's units. */
BoltzState boltz_mixture_state(const BoltzMixtureEquation *equation, int a, const double *state);

#endif
