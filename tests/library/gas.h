/* Data for calling libboltz through its public header alone. */
#ifndef BOLTZ_TESTS_LIBRARY_GAS_H
#define BOLTZ_TESTS_LIBRARY_GAS_H

#include <boltz.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

enum { GAS_POINTS = 28, GAS_MOST_VALUES = GAS_POINTS * GAS_POINTS * GAS_POINTS };

typedef struct {
    double at[GAS_MOST_VALUES]; /* zeros past the grid's own */
} Values;

BoltzGridOptions gas_options(int dimension, double exponent, double accuracy, int threads);

/* Two beams, `apart` thermal speeds from each other along no axis. */
void gas_sample(int dimension, double apart, Values *f);

/* The largest difference, over the largest value of `expected`. Not a number if that is zero. */
double gas_distance(const Values *values, const Values *expected);

#endif
