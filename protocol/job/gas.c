/* A `gas`: a name and a model, a sphere model by its numbers, or a potential. */
#include "protocol/job/sections.h"

#include "protocol/names.h"

#define SPHERE_KEYS "diameter", "omega", "reference_temperature", "alpha"

/* The ranges are wide, yet catch a mass in atomic units and a diameter in nanometres or angstroms. */
static const Range MASS = {1e-40, 1e-6, "a particle's mass in kg, a number such as 6.63e-26"};
static const Range DIAMETER = {1e-20, 1e-2, "a particle's diameter in m, a number such as 4.17e-10"};

static void refuse_keys(const Node *node, const char *const *keys, const char *reason) {
    for (; *keys; keys++) {
        const Node key = node_optional(node, *keys);
        if (key.value)
            node_fault(&key, "%s", reason);
    }
}

static const BoltzNamedGas *read_name(JobReader *reader, const Node *node) {
    const char *name, *names[BOLTZ_NAMED_GASES + 1] = {0};
    if (!node_string(node, &name))
        return NULL;
    const BoltzNamedGas *gas = boltz_find_gas(name);
    for (int i = 0; i < BOLTZ_NAMED_GASES; i++)
        names[i] = boltz_named_gases[i].name;
    if (!gas)
        node_fault(node, "unknown value \"%.60s\"; %s", name, boltz_name_hint(name, names).text);
    else if (gas->molecular)
        boltz_warn(&reader->job->warnings,
                   "%s is a molecule, and is solved without internal energy: no energy passes to its rotation or "
                   "vibration, so its heat capacity and conductivity are those of an atom",
                   gas->name);
    return gas;
}

static bool read_spheres(const Node *node, const Node *model_node, BoltzGasModel model, BoltzInteraction *spheres) {
    if (model == BOLTZ_GAS_LENNARD_JONES)
        return node_fault(model_node, "takes sigma and epsilon from \"name\"; to give your own, write \"potential\": "
                                      "{\"type\": \"lennard_jones\", \"sigma\": 3.4e-10, \"epsilon\": 120}");
    const Node diameter = node_required(node, "diameter"), omega = node_required(node, "omega");
    const Node reference = node_required(node, "reference_temperature");
    const Node alpha = (model == BOLTZ_GAS_VSS ? node_required : node_optional)(node, "alpha");
    spheres->alpha = 1;
    bool valid = node_number(&diameter, DIAMETER, &spheres->diameter);
    valid &= node_number(&omega, (Range){0.5, 1.5, "a number from 0.5 (hard spheres) to 1.5"}, &spheres->omega);
    valid &=
        node_number(&reference, (Range){1e-20, 1e20, "a positive number of kelvins"}, &spheres->reference_temperature);
    if (node_number(&alpha, POSITIVE, &spheres->alpha) && model_node->value && model == BOLTZ_GAS_VHS)
        return node_fault(&alpha, "belongs to the model \"vss\"");
    return valid;
}

static void read_interaction(JobReader *reader, const Node *node, const BoltzNamedGas *named, JobGas *gas) {
    const Node potential = node_optional(node, "potential"), model = node_optional(node, "model");
    int index = BOLTZ_GAS_VHS;
    if (potential.value) {
        refuse_keys(node, NAMES("model", SPHERE_KEYS),
                    "\"potential\" takes the place of a model; give one or the other");
        gas->interaction.has_potential = true;
        job_read_potential(reader, &potential, true, &gas->interaction.potential, &gas->place);
    } else if (model.value && !node_choice(&model, NAMES("vhs", "vss", "lennard_jones"), &index)) {
        return;
    } else if (node_optional(node, "name").value) {
        refuse_keys(node, NAMES(SPHERE_KEYS), "a named gas has its own; give either \"name\" or all its properties");
        if (named)
            gas->interaction = boltz_gas_interaction(named, index);
    } else {
        read_spheres(node, &model, index, &gas->interaction);
    }
}

bool job_read_gas(JobReader *reader, const Node *node, bool of_pair, JobGas *gas) {
    *gas = (JobGas){0};
    if (!node_object(node))
        return false;
    node_known_keys(node, NAMES("name", "mass", "model", "potential", SPHERE_KEYS));
    if (reader->job->problem.dimension == 2)
        node_fault(node, "a real gas needs \"dimension\": 3");
    const int faults_before = reader->faults->count + reader->faults->omitted;
    const Node name = node_optional(node, "name"), mass = node_required(node, "mass");
    const BoltzNamedGas *named = of_pair ? NULL : read_name(reader, &name);
    if (of_pair)
        refuse_keys(node, NAMES("name", "mass"), "belongs to a species; a pair has only the numbers of its collisions");
    else if (!name.value)
        node_number(&mass, MASS, &gas->mass);
    else
        refuse_keys(node, NAMES("mass"), "a named gas has its own; give either \"name\" or all its properties");
    if (named)
        gas->mass = named->mass;
    read_interaction(reader, node, named, gas);
    return reader->faults->count + reader->faults->omitted == faults_before;
}
