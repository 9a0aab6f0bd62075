/* Which particles there are, and how each two collide. */
#include "protocol/job/sections.h"

void job_read_collisions(JobReader *reader, const Node *root) {
    BoltzJob *job = reader->job;
    const Node gas_node = node_optional(root, "gas"), kernel = node_optional(root, "kernel");
    JobGas gas;
    if (job_read_gas(reader, &gas_node, false, &gas)) {
        job->problem.kernel = boltz_gas_kernel(&gas.interaction, gas.mass, gas.mass);
        job->problem.kernel.place = gas.place;
        job->subject.particle_mass = gas.mass;
    }
    if (gas_node.value && kernel.value)
        node_fault(&kernel, "\"gas\" already sets the kernel; give one or the other");
    else
        job_read_kernel(reader, &kernel, &job->problem.kernel);
}
