/* The same reader as for text, kept apart so that its inputs stay arrays. */
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > 0 && data[0] == 0x93)
        fuzz_table((BoltzBytes){data, size});
    return 0;
}
