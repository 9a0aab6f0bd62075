/* Solving A x = b by restarted GMRES, for a matrix that is known only by its products. */
#ifndef BOLTZ_NUMERICS_KRYLOV_H
#define BOLTZ_NUMERICS_KRYLOV_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t size;
    void (*multiply)(void *context, const double *in, double *out);
    void (*precondition)(void *context, double *vector); /* by something near the inverse, in place */
    void *context;
} BoltzLinearMap;

/* The scratch holds this many vectors. */
enum { BOLTZ_KRYLOV_VECTORS = 26 };

/* Returns whether the length of b - A x came below `tolerance`. */
bool boltz_krylov_solve(const BoltzLinearMap *map, const double *b, double tolerance, double *x, double *scratch);

#endif
