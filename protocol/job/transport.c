/* The keys of the task `transport`. */
#include "protocol/job/sections.h"

#include "protocol/settings.h"

#include <string.h>

static const double ATMOSPHERE = 101325; /* Pa */
static const Range TEMPERATURE = {1e-100, 1e100, "a positive temperature"};

static void read_temperatures(JobReader *reader, const Node *node) {
    BoltzConditions *conditions = &reader->job->problem.conditions;
    /* A lone number is a list of one, which is how MATLAB and Octave write that. */
    const bool is_lone = node_is_number(node->value);
    size_t count = 1;
    if (!node->value) {
        node_fault(node, "is required for the task \"transport\", as in [300, 1000]");
        return;
    }
    if (!is_lone && !node_array(node, &count))
        return;
    if (count < 1 || count > (size_t)reader->limits->outputs) {
        node_fault(node, "must hold 1 to %d temperatures, and holds %zu", reader->limits->outputs, count);
        return;
    }
    double *temperatures = job_allocate(reader, count, sizeof *temperatures);
    for (size_t i = 0; temperatures && i < count; i++) {
        const Node element = is_lone ? *node : node_element(node, i);
        node_number(&element, TEMPERATURE, &temperatures[i]);
    }
    conditions->temperatures = temperatures;
    conditions->temperature_count = (int)count;
}

static void refuse_if_given(const Node *parent, const char *key, const char *reason) {
    const Node node = node_optional(parent, key);
    if (node.value)
        node_fault(&node, "%s", reason);
}

void job_read_transport(JobReader *reader, const Node *root) {
    BoltzConditions *conditions = &reader->job->problem.conditions;
    const Node temperatures = node_optional(root, "temperatures"), density = node_optional(root, "density");
    const Node solver = node_optional(root, "solver");
    const bool in_si = reader->job->subject.particle_mass > 0;
    read_temperatures(reader, &temperatures);
    conditions->density = in_si ? 0 : 1;
    conditions->pressure = ATMOSPHERE / BOLTZ_BOLTZMANN_CONSTANT;
    node_number(&density, POSITIVE, &conditions->density);
    if (in_si && conditions->density > 0 && conditions->density < 1e4)
        boltz_warn(&reader->job->warnings,
                   "the density counts particles in a cubic metre, and %g is very few: air has 2.5e25",
                   conditions->density);
    refuse_if_given(root, "initial", "the task \"transport\" starts from equilibrium at its \"temperatures\"");
    refuse_if_given(root, "time", "the task \"transport\" has no time");
    for (const BoltzSetting *setting = boltz_settings; setting->name; setting++)
        if (strcmp(setting->name, "accuracy") != 0)
            refuse_if_given(&solver, setting->name,
                            "the task \"transport\" has no velocity grid, and takes only \"accuracy\"");
}

void job_refuse_transport_keys(const Node *root) {
    refuse_if_given(root, "temperatures", "belongs to \"task\": \"transport\"");
    refuse_if_given(root, "density", "belongs to \"task\": \"transport\"; initial data has its own density");
}
