/* f(x, r) as a short sum of products U_j(x) V_j(r), each factor tabulated as a polynomial per cell.
 *
 * Smooth data needs only about ten products, however many modes it has. The mean over a ring of f at two points is
 * then a mean of V_j V_k, which is shared by all the centres along x. Data with no x axis is one product, with U = 1.
 */
#ifndef BOLTZ_POLAR_RINGS_PRODUCTS_H
#define BOLTZ_POLAR_RINGS_PRODUCTS_H

#include "core/collision/quadrature.h"

/* Rows of factors are padded to whole blocks, which the vector loops take at once. */
enum { BOLTZ_RING_BLOCK = 4, BOLTZ_MOST_PRODUCTS = 48 };

static inline int boltz_ring_padded(int count) {
    return (count + BOLTZ_RING_BLOCK - 1) / BOLTZ_RING_BLOCK * BOLTZ_RING_BLOCK;
}

typedef struct {
    int cells, powers;
    double start, width; /* of the first cell; past the last, every factor is zero */
    double *values;      /* [cells + 1][powers][padded count]: a polynomial on [-1, 1], lowest power first */
} BoltzFactorTable;

typedef struct BoltzFactoriser BoltzFactoriser;

typedef struct {
    int count;
    BoltzFactorTable along, across;
    int partners[BOLTZ_MOST_PRODUCTS]; /* product j matters in pairs with those from j to before this */
    int pair_count;
    BoltzFactoriser *factoriser;
} BoltzProducts;

/* For the reach, the bandwidth and the tolerance of a rule. */
BoltzStatus boltz_products_create(const BoltzSpace *space, const BoltzQuadrature *rule, BoltzInstructions instructions,
                                  BoltzArena *arena, BoltzProducts *products, BoltzError *error);

void boltz_products_set(BoltzProducts *products, const double *coefficients);

/* The powers of each polynomial, and the doubles that all the tables take. */
int boltz_products_powers(const BoltzQuadrature *rule);
double boltz_products_doubles(const BoltzSpace *space, const BoltzQuadrature *rule);

#endif
