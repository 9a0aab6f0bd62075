/* The two limits of a core that the hot loops run into. Each call returns the floating-point operations it did. */
#ifndef BOLTZ_BENCH_PEAK_H
#define BOLTZ_BENCH_PEAK_H

/* Multiply-adds that stay in registers. */
double peak_multiply_add(void *unused);

/* Multiply-adds onto an array in the first cache, with a load and a store each. */
double peak_update(void *unused);

#endif
