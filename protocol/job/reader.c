#include "protocol/job/reader.h"

#include "protocol/names.h"

#include <stdio.h>
#include <string.h>

void *job_allocate(JobReader *reader, size_t count, size_t size) {
    void *memory = boltz_arena_alloc(&reader->job->memory, count, size);
    if (!memory)
        boltz_fault_no_memory(reader->faults);
    return memory;
}

const char *job_keep_text(JobReader *reader, const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = job_allocate(reader, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

const char *job_read_formula(JobReader *reader, const Node *node, BoltzFormulaKind kind) {
    const char *text = NULL;
    BoltzError error;
    if (!node_string(node, &text))
        return NULL;
    if (boltz_formula_check(text, kind, &error) != BOLTZ_OK) {
        snprintf(error.place, sizeof error.place, "%.*s", (int)sizeof error.place - 1, node->pointer);
        boltz_fault_from_error(reader->faults, &error);
    }
    return job_keep_text(reader, text);
}

bool job_read_box(const Node *parent, int dimension, double min[3], double max[3]) {
    const Range coordinate = {-1e300, 1e300, "a number"};
    const Node low = node_required(parent, "min"), high = node_required(parent, "max");
    const bool has_low = node_per_axis(&low, dimension, coordinate, min);
    if (!node_per_axis(&high, dimension, coordinate, max) || !has_low)
        return false;
    for (int axis = 0; axis < dimension; axis++)
        if (max[axis] <= min[axis])
            return node_fault(&high, "must be above \"min\", but %s runs from %.15g to %.15g", boltz_axis_names[axis],
                              min[axis], max[axis]);
    return true;
}

BoltzTableRequest job_table_request(JobReader *reader) {
    BoltzJob *job = reader->job;
    return (BoltzTableRequest){.dimension = job->problem.dimension,
                               .si_units = job->subject.particle_mass > 0,
                               .limits = reader->limits,
                               .memory = &job->memory,
                               .faults = reader->faults,
                               .warnings = &job->warnings};
}
