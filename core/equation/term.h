/* One term of the sum that is df/dt. A new one is a file like collisions.c and a row of the table in equation.c. */
#ifndef BOLTZ_EQUATION_TERM_H
#define BOLTZ_EQUATION_TERM_H

#include "core/collision/operator.h"
#include "core/equation/model.h"
#include "core/space/correction.h"

typedef struct BoltzTerm BoltzTerm;

enum { BOLTZ_MAX_TERMS = 8 };

typedef struct {
    BoltzSpace space;
    double density; /* its share of the whole */
} BoltzSpecies;

/* What an equation is made from. A state is the coefficients of each species in turn. The pointers are borrowed. */
typedef struct {
    const BoltzModel *model;
    int species_count;
    BoltzSpecies species[BOLTZ_MAX_SPECIES];
    const BoltzOperatorSetup *collisions;
    const BoltzTerm *terms[BOLTZ_MAX_TERMS + 1]; /* ended by NULL */
    bool evolving;                               /* the equilibrium is wanted, if there is one */
    bool conserving;                             /* take from every rate what it changes of the invariants */
} BoltzEquationSetup;

struct BoltzTerm {
    /* Whether a problem has this term; NULL for every problem. */
    bool (*applies)(const BoltzProblem *problem);
    unsigned conserves;    /* BoltzMomentKinds: each species' mass, and the momentum and energy of the whole */
    bool keeps_maxwellian; /* it vanishes when all species are the Maxwellian of the whole */
    BoltzStatus (*cost)(const BoltzEquationSetup *setup, BoltzCost *cost, BoltzError *error);
    /* The setup outlives the plan. What the arena does not hold, the optional `release` frees. */
    BoltzStatus (*create)(const BoltzEquationSetup *setup, BoltzArena *arena, void **plan, BoltzError *error);
    BoltzStatus (*add_rate)(void *plan, const double *state, double *rate, BoltzError *error);
    void (*release)(void *plan);
};

extern const BoltzTerm boltz_collision_term;

#endif
