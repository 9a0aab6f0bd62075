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

/* Starts as all zeros but `model` and `machine`. It points into itself, so it stays where it is. */
typedef struct {
    const BoltzModel *model;
    BoltzMachine machine;
    BoltzArena arena;
    BoltzDiscretisation working, reference;
    BoltzNodal samples; /* of the data, on the reference's nodes */
    /* The data, and for an evolution a state near its end; in the reference's space. */
    BoltzSpecimen specimens[BOLTZ_MAX_SPECIMENS];
    double *exact_equilibrium; /* on the nodes of `samples`; evolution only */
    double *initial_rate;      /* of the initial data, once boltz_scheme_verify has run */

    double accuracy;        /* what the choices aimed at */
    double peak, frequency; /* of the initial data, and a typical collision frequency in its bulk */
    double lifetime;        /* of an error */
    double projection_error, reference_error, initial_correction; /* over the peak */
    double initial_defect;                                        /* over the peak of the loss term */
} BoltzScheme;

/* Frees everything, and leaves the scheme as it started. */
void boltz_scheme_clear(BoltzScheme *scheme);

/* Enough nodes that the degrees which alias onto the working ones have died out. */
BoltzNodeCount boltz_sample_nodes(const BoltzSpace *space);

/* First: samples the data and projects it on the reference's space. The caller then chooses its quadrature. */
BoltzStatus boltz_scheme_set_reference(BoltzScheme *scheme, const BoltzSpace *space, BoltzError *error);

/* What a quadrature needs to serve the data and all the states that follow it. It lacks the user's own choices. */
BoltzQuadratureNeeds boltz_scheme_needs(const BoltzScheme *scheme, double tolerance, bool rough);

/* Second: projects the data on the working space, which is periodic or has the reference's basis and scales. */
BoltzStatus boltz_scheme_set_working(BoltzScheme *scheme, const BoltzOperatorSetup *setup, BoltzError *error);

/* For how many collision times a defect of an evolution adds to the error, if it lasts so many lifetimes. */
double boltz_scheme_persistence(const BoltzScheme *scheme, double lifetimes);

#endif
