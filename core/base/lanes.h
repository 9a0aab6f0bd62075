/* A vector of BOLTZ_LANES doubles, for loops written once and compiled for each instruction set. */
#ifndef BOLTZ_BASE_LANES_H
#define BOLTZ_BASE_LANES_H

#ifndef BOLTZ_LANES
#error "define BOLTZ_LANES before including this file"
#endif

/* Aligned like a double and free to alias one, so any array of doubles can be read through it. */
typedef double Lanes __attribute__((vector_size(BOLTZ_LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

#define LANES_AT(address) (*(Lanes *)(address))

/* For a helper whose loop counts are constants at each call, so that its accumulators stay in registers. */
#define UNROLLED static inline __attribute__((always_inline))

#endif
