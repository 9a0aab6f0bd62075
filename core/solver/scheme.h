/* A discretisation of the model, beside a finer one that measures its error.
 *
 * The finer one is always polar, with more modes and a tighter rule. The defect of a state is how far the two
 * disagree on its rate of change; it covers the modes that are cut off as well as the quadrature. */
#ifndef BOLTZ_SOLVER_SCHEME_H
#define BOLTZ_SOLVER_SCHEME_H

#include "core/collision/polar/profile.h"
#include "core/solver/conservation.h"
#include "core/solver/projection.h"

typedef struct {
    BoltzOperatorSetup setup;
    BoltzPolarRule rule;
    BoltzOperator *collision; /* made when first used */
    BoltzExpansion initial;
} BoltzDiscretisation;

/* Starts as all zeros but `model` and `machine`. It points into itself, so it stays where it is. */
typedef struct {
    const BoltzModel *model;
    BoltzMachine machine;
    BoltzArena arena;
    BoltzDiscretisation working, reference;
    BoltzNodal samples;       /* of the data, on the reference's nodes */
    BoltzExpansion probes[2]; /* the data, and for an evolution a state near its end; in the reference's space */
    BoltzProfile profiles[2];
    double *exact_equilibrium; /* on the nodes of `samples`; evolution only */
    BoltzConservation *conservation;
    double *equilibrium;  /* evolution only */
    double *imbalance;    /* Q of the equilibrium, once boltz_scheme_balance has run */
    double *initial_rate; /* Q of the initial data, once boltz_scheme_verify has run */

    double accuracy;        /* what the choices aimed at */
    double peak, frequency; /* of the initial data, and a typical collision frequency in its bulk */
    double lifetime;        /* of an error */
    double projection_error, reference_error, initial_correction; /* over the peak */
    double initial_defect;                                        /* over the peak of the loss term */
    long evaluations;
    double evaluation_seconds;
} BoltzScheme;

/* Frees everything, and leaves the scheme as it started. */
void boltz_scheme_clear(BoltzScheme *scheme);

/* Nodes per axis: enough that the degrees which alias onto the working ones have died out. */
int boltz_sample_count(const BoltzSpace *space);

/* First: samples the data and projects it on the reference's space. */
BoltzStatus boltz_scheme_set_reference(BoltzScheme *scheme, const BoltzSpace *space, BoltzError *error);

/* A polar rule for the data and all the states that follow it. */
BoltzStatus boltz_scheme_choose_rule(const BoltzScheme *scheme, double tolerance, int directions, bool rough,
                                     BoltzPolarRule *rule, BoltzError *error);

/* Second: projects the data on the working space, which is periodic or has the reference's basis and scale. The
 * caller sets the quadratures of both setups. */
BoltzStatus boltz_scheme_set_working(BoltzScheme *scheme, BoltzAlgorithmId algorithm, const BoltzSpace *space,
                                     BoltzError *error);

/* Q(f, f), with its invariants restored and less the imbalance, as far as the scheme has those. */
BoltzStatus boltz_scheme_rate(BoltzScheme *scheme, const double *f, double *rate, BoltzError *error);

/* Makes the projected equilibrium an exact steady state of all later rates. */
BoltzStatus boltz_scheme_balance(BoltzScheme *scheme, BoltzError *error);

/* The largest difference between `rate` and the reference's Q of the same state. */
BoltzStatus boltz_scheme_defect(BoltzScheme *scheme, const double *f, const double *rate, double *defect,
                                BoltzError *error);

/* The reference's Q of the initial data, which lasts as long as the scheme. */
BoltzStatus boltz_scheme_reference_rate(BoltzScheme *scheme, BoltzExpansion *rate, BoltzError *error);

/* Sets `initial_rate` and `initial_defect`, unless they are set. */
BoltzStatus boltz_scheme_verify(BoltzScheme *scheme, BoltzError *error);

typedef struct {
    double projection, quadrature;
} BoltzErrors;

/* What the answer errs by, time steps apart, if the relative defect is of this size. */
BoltzErrors boltz_scheme_errors(const BoltzScheme *scheme, double defect);

/* Seconds on a steady clock. */
double boltz_clock(void);

#endif
