/* Compiled for the processor at hand. */
#include "tests/bench/peak.h"

#ifdef __AVX512F__
#define BOLTZ_LANES 8
#else
#define BOLTZ_LANES 4
#endif
#include "core/base/lanes.h"

enum { CHAINS = 12, ROUNDS = 1 << 18, CELLS = 128 };

/* The compiler can neither foresee what is read from these nor leave out what is written. */
static volatile double input = 0.5, output;

double peak_multiply_add(void *unused) {
    (void)unused;
    const Lanes factor = input - (Lanes){0};
    Lanes sums[CHAINS];
    for (int c = 0; c < CHAINS; c++)
        sums[c] = factor * input;
    for (int round = 0; round < ROUNDS; round++)
        for (int c = 0; c < CHAINS; c++)
            sums[c] = sums[c] * factor + factor;
    for (int c = 0; c < CHAINS; c++)
        for (int lane = 0; lane < BOLTZ_LANES; lane++)
            output = sums[c][lane];
    return 2.0 * BOLTZ_LANES * CHAINS * ROUNDS;
}

double peak_update(void *unused) {
    (void)unused;
    static _Alignas(64) volatile Lanes cells[CELLS];
    const Lanes factor = input - (Lanes){0};
    for (int round = 0; round < ROUNDS / 8; round++)
#pragma GCC unroll 16
        for (int c = 0; c < CELLS; c++)
            cells[c] = cells[c] * factor + factor;
    return 2.0 * BOLTZ_LANES * CELLS * ROUNDS / 8;
}
