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

static void check_particles(const BoltzParticles *particles, int dimension) {
    fuzz_require(particles->count > 0);
    for (size_t i = 0; i < particles->count * dimension; i++)
        fuzz_require(!isnan(particles->velocities[i]) &&
                     (!particles->weights || particles->weights[i / dimension] >= 0));
}

void fuzz_table(BoltzBytes file) {
    static const BoltzTableRequest jobs[] = {
        {.dimension = 2}, {.dimension = 2, .has_coordinates = true}, {.dimension = 3, .si_units = true}};
    const BoltzLimits limits = {.body_bytes = 1 << 14, .field_points = 1000};
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        BoltzArena memory = {0};
        BoltzFaults faults = {0};
        BoltzWarnings warnings = {0};
        BoltzTable table;
        const BoltzTableRequest request = {
            jobs[i].dimension, jobs[i].si_units, jobs[i].has_coordinates, &limits, &memory, &faults, &warnings, false};
        if (boltz_table_read(file, &request, &table))
            check_table(&table);
        else
            fuzz_check_faults(&faults);
        faults = (BoltzFaults){0};
        BoltzParticles particles;
        const BoltzDumpChoice choice = {.has_timestep = i == 1, .type = i == 1 ? "1" : NULL};
        if (boltz_table_read_particles(file, &choice, &request, &particles))
            check_particles(&particles, request.dimension);
        else
            fuzz_check_faults(&faults);
        boltz_arena_release(&memory);
    }
}
