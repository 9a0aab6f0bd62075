#include "tests/fuzz/target.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *query = strndup((const char *)data, size);
    for (int dimension = 2; dimension <= 3; dimension++) {
        BoltzBuffer frame =
                        sample_bytes(BOLTZ_FRAME_OUTPUT, (BoltzSubject){BOLTZ_EVOLVE, dimension, .particle_mass = 0}),
                    field = {0};
        BoltzFaults faults = {0};
        if (!sample_field(query, boltz_buffer_bytes(&frame), 300, &field, &faults))
            fuzz_check_faults(&faults);
        else if (field.data[0] == '{')
            fuzz_check_json(&field);
        boltz_buffer_release(&field);
        boltz_buffer_release(&frame);
    }
    free(query);
    return 0;
}
