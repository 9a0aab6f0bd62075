/* A vector of BOLTZ_LANES doubles, or of floats with BOLTZ_SINGLE, for loops written once and compiled for each
 * instruction set. */
#ifndef BOLTZ_BASE_LANES_H
#define BOLTZ_BASE_LANES_H

#ifndef BOLTZ_LANES
#error "define BOLTZ_LANES before including this file"
#endif

#ifdef BOLTZ_SINGLE
typedef float Real __attribute__((may_alias));
#else
typedef double Real;
#endif

/* Aligned like a Real and free to alias one, so any array of them can be read through it. */
typedef Real Lanes __attribute__((vector_size(BOLTZ_LANES * sizeof(Real)), aligned(sizeof(Real)), may_alias));

#define LANES_AT(address) (*(Lanes *)(address))

/* For a helper whose loop counts are constants at each call, so that its accumulators stay in registers. */
#define UNROLLED static inline __attribute__((always_inline))

#endif
