/* df/dt of a mixture in the frames of one stage. A species collides with itself by its own equation, and with each
 * other one, or inelastically, by an operator of collision/binary. A state is the coefficients of each species in turn,
 * and for a driven gas then their poses.
 *
 * What one species of a pair gains of momentum and energy, the other is made to lose. That is done pair by pair, so a
 * trace is not disturbed by the errors of the rest. */
#ifndef BOLTZ_MIXTURE_EQUATION_H
#define BOLTZ_MIXTURE_EQUATION_H

#include "core/accuracy/scheme.h"
#include "core/collision/stress_rate.h"
#include "core/equation/spill.h"
#include "core/mixture/motion.h"

/* Starts as all zeros but for its first member. The caller sets each species' `own` and `pairs`. */
typedef struct {
    const BoltzMixtureFrames *frames;
    struct {
        BoltzDiscretisation *own;
        BoltzBinarySetup pairs[BOLTZ_MAX_SPECIES]; /* with each other species; none if this one is fixed */
        BoltzBinary *operators[BOLTZ_MAX_SPECIES]; /* made at the first rate */
        size_t offset, size;
        /* Of the last rate: Q with each species in turn, and its exchange, at the rate 1; and the whole exchange. */
        double *collided;
        BoltzExchange passed[BOLTZ_MAX_SPECIES], exchange;
        BoltzExchange imbalance;
        BoltzFlow *flow; /* of a driven species, with the next two; made at the first rate */
        BoltzSpill spill;
        BoltzSpilt spilt; /* at the last rate */
        /* Under shear: for the second moments of its collisions with itself, and what their rule last missed of those.
         */
        BoltzStressRate *stress_rate;
        BoltzIntegrals missed;
    } species[BOLTZ_MAX_SPECIES];
    size_t size;
    double *imbalance;
    BoltzMotion motion; /* of a driven gas, at the last rate */
    long evaluations;
    double evaluation_seconds;
    BoltzArena arena;
} BoltzMixtureEquation;

/* Lays the state out, and forgets any balance. Operators are kept, so drop first those whose setup has changed. */
BoltzStatus boltz_mixture_equation_arrange(BoltzMixtureEquation *equation, BoltzError *error);
void boltz_mixture_equation_drop(BoltzMixtureEquation *equation, int a, int b);
void boltz_mixture_equation_release(BoltzMixtureEquation *equation);

BoltzStatus boltz_mixture_equation_cost(const BoltzMixtureEquation *equation, BoltzCost *cost, BoltzError *error);

/* A species whose own equation conserves gets a rate with exactly its exchange, and no mass. */
BoltzStatus boltz_mixture_rate(BoltzMixtureEquation *equation, const double *state, double *rate, BoltzError *error);

/* The first half of that, which makes these the last collisions. */
BoltzStatus boltz_mixture_collide(BoltzMixtureEquation *equation, const double *state, BoltzError *error);

/* The second half: a rate with the collisions state, which may differ from this by a rigid move. */
BoltzStatus boltz_mixture_rate_again(BoltzMixtureEquation *equation, const double *state, double *rate,
                                     BoltzError *error);

/* The same without the driving. */
void boltz_mixture_sum_collisions(BoltzMixtureEquation *equation, const double *state, double *rate);

/* Of a driven gas, with the collisions of the last rate. */
BoltzMotion boltz_mixture_motion(const BoltzMixtureEquation *equation, const double *state);

/* NULL unless the gas is driven. */
BoltzPose *boltz_mixture_poses(const BoltzMixtureEquation *equation, const double *state);

/* What a species sees of another in this state. Their operator, if they have one, is moved there. */
BoltzEncounter boltz_mixture_meet(const BoltzMixtureEquation *equation, const double *state, int a, int b);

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
