/* Q(f, g) for two distributions that each have a space and a frame of their own, at any mass ratio and restitution.
 *
 * With beta = (1 + restitution)/2 * m_g/(m_f + m_g), a pair with the relative velocity s omega has
 *     v = c + beta s omega,    v* = c - (1 - beta) s omega,    and afterwards v' = c + beta s sigma.
 * As in polar, the pairs f(v) g(v*) of each speed s are sampled on a grid of centres c and taken to waves xi. Their
 * harmonic l in omega then changes f by
 *     (lambda_l - lambda_0) (-i)^l (2l + 1) j_l(beta s |xi|) P_l(omega . xi/|xi|).
 * Gain and loss are one term here, so what cancels between them is never computed: the degree 0, the equilibrium, and
 * all but a share beta of what a light partner does. The centres are as fine as the slower particles, the speeds as
 * the faster, and the waves as f, so no count grows with the mass ratio.
 *
 * Velocities are in the units of f, about its centre. The units should be near its thermal speed. */
#ifndef BOLTZ_COLLISION_BINARY_H
#define BOLTZ_COLLISION_BINARY_H

#include "core/collision/operator.h"

/* What one speed of the rule has. */
typedef struct {
    double reach;        /* of its centres, from beta times the partner's */
    int rings, azimuths; /* of directions about the first axis, and on half of each ring */
    int degree;          /* of the last harmonic */
} BoltzBinaryShell;

typedef struct {
    double top_speed;         /* relative */
    double spacing;           /* of the centres */
    double extent, bandwidth; /* of Q: how far it reaches, and its largest wave number */
    double own_reach;         /* how far f itself reaches, */
    double partner_reach;     /* and g from its own centre */
    double frequency_bandwidth;
    bool loss_apart; /* the loss is frequency times f, which leaves an isotropic kernel only the degree 0 */
    bool limited;    /* the data asked for more than the limits allow */
    /* Optional: each speed s counts erfc((s - middle)/width)/2 times. A negative width keeps the fast ones. */
    double middle, width;
    int radii;
    BoltzBinaryShell shells[BOLTZ_MAX_RADII];
} BoltzBinaryRule;

/* Both spaces are Chebyshev ones with the same radial axes, but no mirror in 3D. The kernel is in the units of f, has
 * its odd harmonics unless it is isotropic, and is borrowed for the life of an operator. */
typedef struct {
    BoltzSpace space;
    BoltzPartner partner;
    double beta;
    const BoltzKernel *kernel;
    BoltzMachine machine;
    BoltzBinaryRule rule;
    /* The kink that a slow partner leaves in Q comes from the lowest speeds, and lies near the partner. If this rule
     * has radii, it takes those speeds, with shorter waves in a smaller box. */
    BoltzBinaryRule slow_rule;
    /* With three axes: f and g are even under v -> -v, or under vz -> -vz. Each halves the directions. */
    bool even, mirrored;
} BoltzBinarySetup;

/* The states that a rule must serve on one side, each in that side's own units. */
typedef struct {
    const BoltzSpecimen *specimens;
    int count;
    double most_speed; /* that a rippled specimen may ask for; 0 for any */
} BoltzBinarySide;

/* Errors are over the collision frequency times what one collision does, which is 2 beta at most for the field and the
 * moments and 4 beta (1 - beta) for the energy. */
typedef struct {
    BoltzBinarySide own, partner; /* their specimens meet in order */
    double tolerance;             /* of the field, over the peak of f */
    double moment_tolerance;      /* in thermal units; 0 if the moments do not matter */
    int moment_order;             /* the highest that matters */
    bool evolving;                /* the states will differ from the specimens */
    bool narrow;                  /* a side has a feature far finer than itself, which takes harmonics of high degree */
    bool rough;                   /* guess whatever takes long to measure */
    const BoltzBinarySetup *model; /* optional: a coarser one for the same specimens, to refine instead of measuring */
    /* For boltz_binary_move: how far the partner's centre may go, and by what share its speed may change. */
    double drift, widening;
    bool has_tails;    /* both sides fall off all the way from their bulk to their most speed */
    bool damps;        /* waves that are too short for the rule must still be lost, since a flow feeds them */
    bool keeps_parity; /* the states will have whatever symmetry the specimens have */
    double wave_slack; /* optional: as in BoltzQuadratureNeeds */
} BoltzBinaryNeeds;

/* For a setup that lacks only its rules. */
BoltzStatus boltz_binary_choose(const BoltzBinaryNeeds *needs, BoltzBinarySetup *setup, BoltzError *error);
BoltzStatus boltz_binary_cost(const BoltzBinarySetup *setup, BoltzCost *cost, BoltzError *error);

typedef struct BoltzBinary BoltzBinary;

/* Refuses an operator past the machine's memory limit before allocating it. */
BoltzStatus boltz_binary_create(const BoltzBinarySetup *setup, BoltzBinary **binary, BoltzError *error);
void boltz_binary_destroy(BoltzBinary *binary);

/* Gives the partner another frame, within what the rule was chosen for. */
void boltz_binary_move(BoltzBinary *binary, const double *centre, double speed);

/* The integrals of Q against v and |v|^2. They come straight from the pairs, and so are far more exact than those of
 * its coefficients. */
typedef struct {
    double first[3], square;
} BoltzExchange;

/* `q` is in the space of f, and `exchange` may be NULL. The same setup gives the same bits. */
void boltz_binary_apply(BoltzBinary *binary, const double *f, const double *g, double *q, BoltzExchange *exchange);

/* The rate at which a particle collides with g, on a tensor grid along the axes of f. It is right where f is not
 * negligible, but for the waves that are too short for the space of f. */
BoltzStatus boltz_binary_frequency(BoltzBinary *binary, const double *g, const int *points, const double *const *axes,
                                   double *values, BoltzError *error);

#endif
