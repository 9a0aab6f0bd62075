/* A problem with several species, as a model of each one alone and what they have in common: their axes, a kernel for
 * each pair, and perhaps an equilibrium. One gas that is inelastic or driven is a mixture of one. Times and rates of a
 * mixture are in the problem's units. */
#ifndef BOLTZ_MIXTURE_MODEL_H
#define BOLTZ_MIXTURE_MODEL_H

#include "core/equation/model.h"

/* The temperature is a mass times a squared thermal speed. */
typedef struct {
    double velocity[3], temperature;
} BoltzThermal;

/* It points into itself, so it stays where it is. */
typedef struct {
    const BoltzProblem *problem;
    const BoltzSpeciesModel *species;
    int count, dimension;
    bool evolving;
    bool driven;            /* it evolves, and is inelastic or has driving */
    double end, accuracy;   /* that the solver aims at */
    BoltzSpeciesModel only; /* the species of a single gas */
    BoltzProblem problems[BOLTZ_MAX_SPECIES];
    BoltzModel users[BOLTZ_MAX_SPECIES];
    const BoltzModel *first[BOLTZ_MAX_SPECIES]; /* in the common axes; their kernels are not the species' own */
    BoltzKernel *kernels[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES]; /* for a <= b */
    double coldest, hottest;                                    /* the temperatures that those serve */
    bool has_equilibrium;     /* it has none if it is driven, or if the fixed species are not one Maxwellian */
    BoltzThermal equilibrium; /* else, roughly where the others go */
} BoltzMixtureModel;

/* Release it even if this fails. */
BoltzStatus boltz_mixture_model_create(const BoltzProblem *problem, BoltzMixtureModel *mixture, BoltzError *error);
void boltz_mixture_model_release(BoltzMixtureModel *mixture);

/* 1 less the restitution. */
static inline double boltz_inelasticity(const BoltzMixtureModel *mixture, int a, int b) {
    return boltz_pair_kernel(mixture->problem, a, b)->inelasticity;
}

/* Whether species a meets b by an operator of collision/binary. Else it is fixed, or they are one elastic gas. */
bool boltz_mixture_collides(const BoltzMixtureModel *mixture, int a, int b);

/* A kernel for this pair that serves thermal speeds of its single gas from `slowest` to `fastest`. */
BoltzStatus boltz_mixture_kernel(const BoltzMixtureModel *mixture, int a, int b, double slowest, double fastest,
                                 BoltzKernel **kernel, BoltzError *error);

/* The Maxwellian that these species end at by themselves. A fixed one outweighs all that are not. */
BoltzThermal boltz_mixture_blend(const BoltzMixtureModel *mixture, int count, const int *species,
                                 const BoltzThermal *states);

/* Moves an error's place from the job's own data to that of a species, and names the species. Returns `status`. */
BoltzStatus boltz_mixture_blame(const BoltzMixtureModel *mixture, int species, BoltzStatus status, BoltzError *error);

#endif
