/* A discretisation of the model, beside a finer one that measures its error.
 *
 * The finer one, the reference, has more modes and a tighter quadrature. The defect of a state is how far the two
 * disagree on its rate of change; it covers the modes that are cut off as well as the quadrature. */
#ifndef BOLTZ_ACCURACY_SCHEME_H
#define BOLTZ_ACCURACY_SCHEME_H

#include "core/equation/equation.h"

typedef struct {
    BoltzOperatorSetup setup;
    BoltzEquation equation;
    BoltzExpansion initial;
} BoltzDiscretisation;

/* Per collision time, and in the field over the peak of f: so for Q alone, over the peak of the loss term. */
typedef struct {
    BoltzSizes whole;
    BoltzSizes cut_off; /* the part that lies in modes which the working space lacks */
    double leak;        /* the part in the field that conservation makes of ripples beyond the reach */
} BoltzDefect;

/* Called after each step of choosing a scheme. Returning false stops the choice. */
typedef struct {
    bool (*advanced)(void *context);
    void *context;
} BoltzProgress;

/* Starts as all zeros but for its first seven members. It points into itself, so it stays where it is. */
typedef struct {
    const BoltzModel *model;
    BoltzMachine machine;
    BoltzProgress progress; /* optional */
    double first_reach;     /* for a later stage: the reach that served the data of the first */
    bool holds_moments;     /* the accuracy is a target for them too */
    bool outgrown;          /* for a later stage: the modes of its origin have become too few */
    double most_operations; /* optional: the search gives up on an evaluation that costs more */
    BoltzArena arena;
    BoltzDiscretisation working, reference;
    BoltzNodal samples; /* of the data, on the reference's nodes */
    /* The data, and for an evolution a state near its end and perhaps one a little ahead; in the reference's space. */
    int specimen_count;
    BoltzSpecimen specimens[BOLTZ_MAX_SPECIMENS];
    double *exact_equilibrium; /* on the nodes of `samples`; evolution only */
    BoltzExpansion ahead;      /* evolution only: the data after some collisions, once boltz_scheme_verify has run */
    double *initial_rate;      /* of the initial data, once boltz_scheme_verify has run */

    bool cut_short;         /* a finer scheme would do better, but take long */
    double accuracy;        /* what the choices aimed at */
    double peak, frequency; /* of the initial data, and a typical collision frequency in its bulk */
    double lifetime;        /* of an error */
    /* Below 1, f is so near an equilibrium that both equations are balanced on it, and their errors shrink by this. */
    double disturbance;
    double reference_error, initial_correction; /* over the peak */
    BoltzSizes projection_error;
    BoltzDefect initial_defect;
} BoltzScheme;

/* Frees everything, and leaves the scheme as it started. */
void boltz_scheme_clear(BoltzScheme *scheme);

/* Tells the scheme's observer of progress. */
BoltzStatus boltz_scheme_advance(const BoltzScheme *scheme, BoltzError *error);

/* Enough nodes that the degrees which alias onto the working ones have died out. */
BoltzNodeCount boltz_sample_nodes(const BoltzSpace *space);

/* First: samples the data and projects it on the reference's space. The caller then chooses its quadrature. */
BoltzStatus boltz_scheme_set_reference(BoltzScheme *scheme, const BoltzSpace *space, BoltzError *error);

/* Optional: adds a specimen in any space with the model's axes. */
BoltzStatus boltz_scheme_add_specimen(BoltzScheme *scheme, const BoltzExpansion *state, BoltzError *error);

/* What a quadrature needs to serve the data and all the states that follow it. It lacks the user's own choices. */
BoltzQuadratureNeeds boltz_scheme_needs(const BoltzScheme *scheme, double tolerance, bool rough);

/* Second: projects the data on the working space, which is periodic or has the reference's basis and scales. */
BoltzStatus boltz_scheme_set_working(BoltzScheme *scheme, const BoltzOperatorSetup *setup, BoltzError *error);

/* Its last step, which sets `projection_error`. */
BoltzStatus boltz_scheme_measure_projection(BoltzScheme *scheme, BoltzArena *temporary, BoltzError *error);

#endif
