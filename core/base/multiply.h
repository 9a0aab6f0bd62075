/* The vector forms of boltz_multiply, for at least 4 and 8 columns. */
#ifndef BOLTZ_BASE_MULTIPLY_H
#define BOLTZ_BASE_MULTIPLY_H

#include <stddef.h>

typedef void BoltzMultiply(size_t rows, size_t inner, size_t columns, const double *left, const double *right,
                           double *product);

extern BoltzMultiply *const boltz_multiply_avx2, *const boltz_multiply_avx512;

#endif
