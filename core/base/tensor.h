/* Dense products on row-major arrays. A tensor has its last axis fastest. */
#ifndef BOLTZ_BASE_TENSOR_H
#define BOLTZ_BASE_TENSOR_H

#include "core/base/error.h"
#include "core/base/instructions.h"

#include <stddef.h>

typedef struct {
    int rows, columns;
    const double *values;
} BoltzMatrix;

/* base^exponent: the size of a cube. */
size_t boltz_power(int base, int exponent);

/* product[rows][columns] = left[rows][inner] right[inner][columns]. */
void boltz_multiply(BoltzInstructions instructions, size_t rows, size_t inner, size_t columns, const double *left,
                    const double *right, double *product);

/* How many doubles of scratch boltz_along_axes needs. */
size_t boltz_along_axes_scratch(int dimension, const BoltzMatrix *matrices);

/* out[i][j].. = sum of matrices[0][i][k] matrices[1][j][l] .. in[k][l].., for 1 to 3 axes. `out` is not `in`. */
void boltz_along_axes(BoltzInstructions instructions, int dimension, const BoltzMatrix *matrices, const double *in,
                      double *out, double *scratch);

/* The same outside hot loops: allocates its own scratch and uses the best instructions. */
BoltzStatus boltz_transform(int dimension, const BoltzMatrix *matrices, const double *in, double *out,
                            BoltzError *error);

double boltz_dot(const double *a, const double *b, int count);

/* The largest absolute value, or NaN if there is one. */
double boltz_largest(const double *values, size_t count);

#endif
