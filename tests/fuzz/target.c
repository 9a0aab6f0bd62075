#include "tests/fuzz/target.h"

#include <math.h>
#include <stdlib.h>

void fuzz_require(bool condition) {
    if (!condition)
        abort();
}

void fuzz_check_json(BoltzBuffer *text) {
    json_object *value = NULL;
    BoltzTextError error;
    fuzz_require(boltz_json_read(boltz_buffer_bytes(text), BOLTZ_NO_LIMITS.json, &value, &error));
    json_object_put(value);
    boltz_buffer_release(text);
}

void fuzz_check_faults(const BoltzFaults *faults) {
    BoltzBuffer problem = {0};
    fuzz_require(faults->count > 0 && faults->items[0].detail[0] && faults->status >= 400 && faults->status < 500);
    boltz_write_faults(&problem, faults);
    fuzz_check_json(&problem);
}

static void check_table(const BoltzTable *table) {
    size_t count = 1;
    for (int axis = 0; axis < table->rank; axis++) {
        count *= table->shape[axis];
        for (size_t i = 1; table->axes[axis] && i < table->shape[axis]; i++)
            fuzz_require(table->axes[axis][i] > table->axes[axis][i - 1]);
    }
    for (size_t i = 0; i < count; i++)
        fuzz_require(isfinite(table->values[i]));
}

void fuzz_table(bool (*read)(BoltzBytes, const BoltzTableRequest *, BoltzTable *), BoltzBytes file) {
    for (int dimension = 2; dimension <= 3; dimension++) {
        BoltzArena memory = {0};
        BoltzFaults faults = {0};
        BoltzTable table;
        if (read(file, &(BoltzTableRequest){dimension, 1000, &memory, &faults}, &table))
            check_table(&table);
        else
            fuzz_check_faults(&faults);
        boltz_arena_release(&memory);
    }
}
