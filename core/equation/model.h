/* A problem in the solver's units: density 1, temperature 1, a collision rate near 1, and velocities measured from
 * the centre of the mapping. */
#ifndef BOLTZ_EQUATION_MODEL_H
#define BOLTZ_EQUATION_MODEL_H

#include "core/initial/distribution.h"
#include "core/physics/kernel/kernel.h"
#include "core/space/nodal.h"

typedef struct {
    const BoltzProblem *problem;
    int dimension;
    bool evolving, conserving;
    BoltzDistribution *distribution;
    const BoltzDistributionTraits *data;
    BoltzKernel *kernel;
    double mean[3];   /* velocity; not zero only when the user sets the centre */
    double frequency; /* the solver's time per unit of the problem's */
    double end;       /* of the run, in the solver's time */
    BoltzState units; /* of f; it lacks a space and coefficients */
    double *survey;   /* f on the data's survey grid */
    double peak;      /* of those values */
} BoltzModel;

/* Release the model even if this fails. */
BoltzStatus boltz_model_create(const BoltzProblem *problem, BoltzModel *model, BoltzError *error);
void boltz_model_release(BoltzModel *model);

/* The initial data on a tensor grid. */
BoltzStatus boltz_model_sample(const BoltzModel *model, const int *points, const double *const *axes, double *values,
                               BoltzError *error);

/* The largest difference from the data on its survey, which has a point on peaks that fit between any nodes. */
BoltzStatus boltz_model_distance(const BoltzModel *model, const BoltzExpansion *expansion, double *distance,
                                 BoltzError *error);

/* The Maxwellian with the data's density, velocity and temperature, on the nodes. */
void boltz_model_maxwellian(const BoltzModel *model, const BoltzNodal *nodal, double *values);

/* The accuracy that the problem asks for, or the default. */
double boltz_model_accuracy(const BoltzModel *model);

/* An expansion of f in the problem's units. */
BoltzState boltz_model_state(const BoltzModel *model, const BoltzSpace *space, const double *coefficients);

#endif
