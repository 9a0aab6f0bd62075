/* A discretisation of a mixture for one stage, beside a finer one that measures its error. Each species has a scheme
 * of its own, as a single gas does, and each pair a rule. Errors are those of each species against its own size. */
#ifndef BOLTZ_MIXTURE_SCHEME_H
#define BOLTZ_MIXTURE_SCHEME_H

#include "core/accuracy/choose.h"
#include "core/mixture/equation.h"
#include "core/time/runge_kutta.h"

/* Of one species' rate: per unit of time, and in the field over its peak. */
typedef struct {
    BoltzSpeciesSizes whole, cut_off; /* see BoltzDefect */
    BoltzSpeciesSizes spilt;          /* the part of the whole that a driven gas spills */
} BoltzSpeciesDefect;

typedef struct {
    BoltzMixtureFrames frames;
    BoltzScheme own[BOLTZ_MAX_SPECIES];
    BoltzMixtureEquation working, reference;
    BoltzSizes targets[BOLTZ_MAX_SPECIES];
    double tightenings[BOLTZ_MAX_SPECIES]; /* of each species' quadratures, beyond their share of the accuracy */
    double *initial;                       /* a state of the working equation */
    double *equilibrium;                   /* likewise, if the frames hold it; else NULL */
    double *initial_rate;                  /* once boltz_mixture_verify has run */
    BoltzSpeciesDefect initial_defects[BOLTZ_MAX_SPECIES];
    BoltzArena arena;
} BoltzMixtureScheme;

typedef struct {
    BoltzMachine machine;
    BoltzProgress progress; /* optional */
    BoltzEffort effort;
} BoltzMixtureChoosing;

/* It depends on the mixture and the start alone. Destroy the scheme even if this fails. */
BoltzStatus boltz_mixture_scheme_choose(const BoltzMixtureModel *mixture, const BoltzMixtureStart *start,
                                        const BoltzMixtureChoosing *choosing, BoltzMixtureScheme **scheme,
                                        BoltzError *error);
void boltz_mixture_scheme_destroy(BoltzMixtureScheme *scheme);

/* Sets the initial state and the equilibrium, for a scheme that has its species and its pairs. */
BoltzStatus boltz_mixture_assemble(BoltzMixtureScheme *scheme, BoltzError *error);

/* Balances both equations on the equilibrium, and sets `initial_rate` and `initial_defects`; once. */
BoltzStatus boltz_mixture_verify(BoltzMixtureScheme *scheme, BoltzError *error);

/* How far `rate`, which is the working equation's last, is from the reference's rate of the same state, whose species
 * have these peaks. */
BoltzStatus boltz_mixture_defects(BoltzMixtureScheme *scheme, const double *state, const double *rate,
                                  const double *peaks, BoltzSpeciesDefect *defects, BoltzError *error);

/* Of a change of one species, which is this large in the field and has these integrals. */
BoltzSpeciesSizes boltz_species_sizes(const BoltzMixtureFrames *frames, int a, double field,
                                      const BoltzIntegrals *change);

/* Of what the last rate of a driven species spilt. */
BoltzSpeciesSizes boltz_spilt_sizes(const BoltzMixtureEquation *equation, int a);

/* What a species will err by, projection and time steps apart, if its defect is of this size now. */
BoltzSizes boltz_mixture_errors(const BoltzMixtureScheme *scheme, int a, BoltzSpeciesSizes defect);

/* The same with the projection, over the species' targets. */
double boltz_mixture_excess(const BoltzMixtureScheme *scheme, int a, BoltzSpeciesSizes defect);

/* The same two ratios without the projection; and for the moments alone. */
double boltz_mixture_defect_excess(const BoltzMixtureScheme *scheme, int a, BoltzSpeciesSizes defect);
double boltz_mixture_moment_excess(const BoltzMixtureScheme *scheme, int a, BoltzSpeciesSizes defect);

/* What a finer scheme of a driven gas may be for, from the dearest that is worth it. */
typedef enum { BOLTZ_FOR_NOTHING, BOLTZ_FOR_MOMENTS, BOLTZ_FOR_FIELD, BOLTZ_FOR_MARGIN } BoltzRefining;

typedef struct {
    double steps;      /* that are likely left */
    double evaluation; /* operations */
    double choosing;   /* operations, for another scheme of this size */
    double memory_bytes;
} BoltzMixtureCost;

BoltzRefining boltz_mixture_worth_refining(const BoltzMixtureModel *mixture, const BoltzMixtureCost *cost);

/* For a run that has this much time left. */
BoltzStatus boltz_mixture_cost(const BoltzMixtureScheme *scheme, double left, BoltzMixtureCost *cost,
                               BoltzError *error);

/* The rate of the fastest collisions that the scheme holds, which bounds a stable step; with NULL, at its start. */
double boltz_mixture_fastest_rate(const BoltzMixtureScheme *scheme, const double *state);

/* The method that steps it. */
const BoltzTableau *boltz_mixture_tableau(const BoltzMixtureModel *mixture);

#endif
