/* Multiplying an expansion by a function of the speed. */
#ifndef BOLTZ_SPACE_PRODUCT_H
#define BOLTZ_SPACE_PRODUCT_H

#include "core/space/nodal.h"

typedef struct {
    BoltzNodal nodal; /* its values are those of the last expansion */
    BoltzMatrix tests[3];
    double *factors, *speeds, *volumes; /* of each node */
    double *scratch;
    double far; /* the factor at the ends of the axes */
    double *weighted;
} BoltzProduct;

BoltzStatus boltz_product_create(const BoltzSpace *space, double (*factor)(const void *context, double speed),
                                 const void *context, BoltzArena *arena, BoltzProduct *product, BoltzError *error);

void boltz_product_apply(const BoltzProduct *product, const double *coefficients, double *out);

#endif
