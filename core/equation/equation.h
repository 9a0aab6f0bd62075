/* df/dt as a sum of terms, for a state of one or more species.
 *
 * Its invariants are the moments that every term conserves. No quadrature keeps them exactly, so each rate is corrected
 * to. If every term keeps the Maxwellian, that is its equilibrium. */
#ifndef BOLTZ_EQUATION_EQUATION_H
#define BOLTZ_EQUATION_EQUATION_H

#include "core/equation/term.h"

/* It points into itself, so it stays where it is. */
typedef struct {
    BoltzEquationSetup setup;
    size_t size; /* of a state */
    struct {
        size_t offset;
        BoltzIntegrator integrator;
        /* Of the invariants, and of all moments up to the heat flux. NULL if neither conservation nor the equilibrium
         * needs them. */
        BoltzCorrection *correction, *full_correction;
    } species[BOLTZ_MAX_SPECIES];
    unsigned invariants; /* BoltzMomentKinds */
    double *equilibrium; /* NULL if there is none, or if it is not wanted */
    double *imbalance;   /* what every rate loses, once boltz_equation_balance has run */
    long evaluations;
    double evaluation_seconds;
    void *plans[BOLTZ_MAX_TERMS]; /* made at the first rate */
    BoltzArena arena;
} BoltzEquation;

/* The setup of a model's own equation. */
BoltzEquationSetup boltz_equation_of(const BoltzModel *model, const BoltzOperatorSetup *collisions);

/* Quick, since the terms are planned when they are first used. Release the equation even if this fails. */
BoltzStatus boltz_equation_create(const BoltzEquationSetup *setup, BoltzEquation *equation, BoltzError *error);
void boltz_equation_release(BoltzEquation *equation);

/* Of one rate, and of planning the terms. */
BoltzStatus boltz_equation_cost(const BoltzEquationSetup *setup, BoltzCost *cost, BoltzError *error);

BoltzStatus boltz_equation_rate(BoltzEquation *equation, const double *state, double *rate, BoltzError *error);

/* Makes `steady`, which is the equilibrium or near it, an exact steady state, by taking its computed rate from all
 * later ones. A small disturbance is then not buried under the quadrature's error. */
BoltzStatus boltz_equation_balance(BoltzEquation *equation, const double *steady, BoltzError *error);

/* The operator of its collisions, once it has had a rate. */
BoltzOperator *boltz_equation_operator(const BoltzEquation *equation);

/* The integrals of all species together. */
BoltzIntegrals boltz_equation_integrals(const BoltzEquation *equation, const double *state);

/* Gives a state these integrals, and each species its density. */
void boltz_equation_restore(const BoltzEquation *equation, const BoltzIntegrals *wanted, double *state);

/* How far a state's invariants are from the model's, as the change that this makes to the equilibrium's peak. */
double boltz_equation_drift(const BoltzEquation *equation, const double *state);

#endif
