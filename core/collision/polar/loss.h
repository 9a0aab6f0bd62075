/* The loss term as collision frequency times f. The frequency is a convolution of g with the total rate. */
#ifndef BOLTZ_POLAR_LOSS_H
#define BOLTZ_POLAR_LOSS_H

#include "core/base/arena.h"
#include "core/collision/operator.h"

typedef struct BoltzLoss BoltzLoss;

typedef struct {
    BoltzInstructions instructions;
    BoltzSpace space; /* of f */
    BoltzPartner partner;
    const BoltzKernel *kernel;
    double top_speed; /* between two particles that matter */
    double edge;      /* this far from the partner's centre, f is negligible */
    double bandwidth;
} BoltzLossSetup;

BoltzCost boltz_loss_cost(const BoltzLossSetup *setup);
BoltzStatus boltz_loss_create(const BoltzLossSetup *setup, BoltzArena *arena, BoltzLoss **loss, BoltzError *error);

/* Subtracts the loss term of Q(f, g) from `q`. */
void boltz_loss_subtract(BoltzLoss *loss, const double *f, const double *g, double *q);

/* The frequency of collisions with g, on a tensor grid. */
BoltzStatus boltz_loss_frequency(BoltzLoss *loss, const double *g, const int *points, const double *const *axes,
                                 double *values, BoltzError *error);

#endif
