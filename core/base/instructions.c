#include "core/base/instructions.h"

#include <stdlib.h>
#include <strings.h>

bool boltz_instructions_supported(BoltzInstructions instructions) {
#ifdef __x86_64__
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#ifdef BOLTZ_EMULATE_AVX512
    const bool avx512 = true;
#else
    const bool avx512 =
        __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
    if (instructions != BOLTZ_REFERENCE)
        return avx2 && (instructions == BOLTZ_AVX2 || avx512);
#endif
    return instructions == BOLTZ_REFERENCE;
}

BoltzInstructions boltz_instructions_best(void) {
    const char *wanted = getenv("BOLTZ_INSTRUCTIONS");
    BoltzInstructions best = BOLTZ_REFERENCE;
    for (BoltzInstructions set = BOLTZ_REFERENCE; set < BOLTZ_INSTRUCTION_SETS; set++) {
        if (!boltz_instructions_supported(set))
            continue;
        best = set;
        if (wanted && strcasecmp(wanted, boltz_instructions_name(set)) == 0)
            break;
    }
    return best;
}

const char *boltz_instructions_name(BoltzInstructions instructions) {
    static const char *const names[] = {"reference", "avx2", "avx512"};
    return names[instructions];
}
