#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_table(boltz_table_read, (BoltzBytes){data, size});
    return 0;
}
