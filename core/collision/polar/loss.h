/* The loss term as collision frequency times f. The frequency is a convolution of g with the total rate. */
#ifndef BOLTZ_POLAR_LOSS_H
#define BOLTZ_POLAR_LOSS_H

#include "core/base/arena.h"
#include "core/collision/polar/rule.h"

typedef struct BoltzLoss BoltzLoss;

BoltzCost boltz_loss_cost(const BoltzOperatorSetup *setup);
BoltzStatus boltz_loss_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzLoss **loss, BoltzError *error);

/* Subtracts the loss term of Q(f, g) from `q`. */
void boltz_loss_subtract(BoltzLoss *loss, const double *f, const double *g, double *q);

/* The frequency of collisions with g, on a tensor grid. */
BoltzStatus boltz_loss_frequency(BoltzLoss *loss, const double *g, const int *points, const double *const *axes,
                                 double *values, BoltzError *error);

#endif
