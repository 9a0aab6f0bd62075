/* Particles, from lists in the job or from a file. */
#include "protocol/job/sections.h"
#include "protocol/table/table.h"

#include <stdio.h>

static void read_velocities(JobReader *reader, const Node *node, BoltzParticles *particles) {
    const int dimension = reader->job->problem.dimension;
    size_t count = 0;
    if (!node->value)
        node_fault(node, "is required, unless a file of particles is sent with the job, as the part \"data\"");
    if (!node->value || !node_array(node, &count))
        return;
    if (count == 0) {
        node_fault(node, "is empty, so there are no particles");
        return;
    }
    double *velocities = job_allocate(reader, count * dimension, sizeof *velocities);
    for (size_t i = 0; velocities && i < count; i++) {
        const Node element = node_element(node, i);
        double velocity[3];
        if (!node_vector(&element, dimension, ANY_NUMBER, velocity))
            return;
        for (int axis = 0; axis < dimension; axis++)
            velocities[i * dimension + axis] = velocity[axis];
    }
    *particles = (BoltzParticles){count, velocities, NULL};
}

static void read_weights(JobReader *reader, const Node *node, BoltzParticles *particles) {
    size_t count = 0;
    if (!node_array(node, &count) || particles->count == 0)
        return;
    if (particles->weights || count != particles->count) {
        if (particles->weights)
            node_fault(node, "the file has weights too; give them in one place");
        else
            node_fault(node, "has %zu entries, but there are %zu particles", count, particles->count);
        return;
    }
    double *weights = job_allocate(reader, count, sizeof *weights);
    for (size_t i = 0; weights && i < count; i++) {
        Node element = node_element(node, i);
        element.required = true;
        if (!node_number(&element, (Range){0, DBL_MAX, "a weight that is not negative"}, &weights[i]))
            return;
    }
    particles->weights = weights;
}

static void read_file(JobReader *reader, const Node *node, BoltzParticles *particles) {
    const Node timestep = node_optional(node, "timestep"), type = node_optional(node, "particle_type");
    BoltzDumpChoice choice = {0};
    char number[32];
    choice.has_timestep = node_number(&timestep, (Range){0, DBL_MAX, "the timestep of a snapshot"}, &choice.timestep);
    if (node_is_number(type.value)) {
        snprintf(number, sizeof number, "%.15g", json_object_get_double(type.value));
        choice.type = number;
    } else {
        node_string(&type, &choice.type);
    }
    const BoltzTableRequest request = job_table_request(reader);
    boltz_table_read_particles(reader->file, &choice, &request, particles);
}

void job_read_particles(JobReader *reader, const Node *node) {
    BoltzParticles *particles = &reader->job->problem.initial.particles;
    const Node velocities = node_required(node, "velocities"), weights = node_optional(node, "weights");
    if (!job_choose_file(reader, node))
        return;
    if (reader->file.data)
        node_known_keys(node, NAMES("type", "file", "velocities", "weights", "density", "timestep", "particle_type"));
    else
        node_known_keys(node, NAMES("type", "velocities", "weights", "density"));
    job_read_density(reader, node);
    if (!reader->job->problem.dimension)
        return;
    if (reader->file.data && velocities.value)
        node_fault(&velocities, "a file was sent too; give the particles in one place");
    else if (reader->file.data)
        read_file(reader, node, particles);
    else
        read_velocities(reader, &velocities, particles);
    read_weights(reader, &weights, particles);
    if (reader->job->subject.particle_mass && !particles->weights && particles->count &&
        !node_optional(node, "density").value)
        boltz_warn(&reader->job->warnings, "the particles have no weights and no \"density\", so the gas has one "
                                           "particle in a cubic metre");
}
