/* Which vector instructions the hot loops use. A loop has one file per set: *_avx2.c and *_avx512.c get their
 * compiler flags from their names. They use the compiler's vector types, so they also compile on other processors. */
#ifndef BOLTZ_BASE_INSTRUCTIONS_H
#define BOLTZ_BASE_INSTRUCTIONS_H

#include <stdbool.h>

typedef enum { BOLTZ_REFERENCE, BOLTZ_AVX2, BOLTZ_AVX512, BOLTZ_INSTRUCTION_SETS } BoltzInstructions;

bool boltz_instructions_supported(BoltzInstructions instructions);

/* The widest supported set, or a supported one named by the environment variable BOLTZ_INSTRUCTIONS. */
BoltzInstructions boltz_instructions_best(void);

/* "reference", "avx2" or "avx512". */
const char *boltz_instructions_name(BoltzInstructions instructions);

#endif
