/* How many directions each radius of a polar rule needs. */
#ifndef BOLTZ_POLAR_ORDERS_H
#define BOLTZ_POLAR_ORDERS_H

#include "core/collision/operator.h"

/* Sets `orders`, for a rule that has its reach, spacing and radii. */
BoltzStatus boltz_orders_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error);

#endif
