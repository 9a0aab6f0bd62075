/* The loss term as collision frequency times f. The frequency is a convolution of f with the total rate. */
#ifndef BOLTZ_POLAR_LOSS_H
#define BOLTZ_POLAR_LOSS_H

#include "core/base/arena.h"
#include "core/collision/polar/rule.h"

typedef struct BoltzLoss BoltzLoss;

BoltzCost boltz_loss_cost(const BoltzOperatorSetup *setup);
BoltzStatus boltz_loss_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzLoss **loss, BoltzError *error);

/* Subtracts the loss term of `f` from `q`. */
void boltz_loss_subtract(BoltzLoss *loss, const double *f, double *q);

#endif
