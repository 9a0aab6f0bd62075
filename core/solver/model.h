/* A problem in the solver's units: density 1, temperature 1, a collision rate near 1, and velocities measured from
 * the centre of the mapping. */
#ifndef BOLTZ_SOLVER_MODEL_H
#define BOLTZ_SOLVER_MODEL_H

#include "core/initial/distribution.h"
#include "core/physics/kernel/kernel.h"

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

/* The initial data on a cube with these coordinates on every axis. */
BoltzStatus boltz_model_sample(const BoltzModel *model, int count, const double *coordinates, double *values,
                               BoltzError *error);

/* The factor of the equilibrium along one axis. */
double boltz_model_maxwellian(const BoltzModel *model, int axis, double velocity);

/* The accuracy that the problem asks for, or the default. */
double boltz_model_accuracy(const BoltzModel *model);

/* An expansion of f in the problem's units. */
BoltzState boltz_model_state(const BoltzModel *model, const BoltzSpace *space, const double *coefficients);

#endif
