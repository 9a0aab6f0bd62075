/* The keys that keep a gas from its equilibrium: `restitution` and `driving`. */
#include "protocol/job/sections.h"

static const Range RESTITUTION = {0, 1, "a number from 0 to 1"};
static const Range DIFFUSION = {0, 1e300, "a number from 0 on, since diffusion cannot run backwards"};
static const Range RATE = {-1e300, 1e300, "a number"};

void job_read_restitution(const JobReader *reader, const Node *node, double *inelasticity) {
    double restitution;
    if (!node_number(node, RESTITUTION, &restitution))
        return;
    *inelasticity = 1 - restitution;
    if (restitution < 1 && reader->job->problem.task == BOLTZ_TRANSPORT)
        node_fault(node, "an inelastic gas has no equilibrium to take transport coefficients about");
}

/* Changes only what the node has a key for. */
static void read_keys(const BoltzProblem *problem, const Node *node, BoltzDriving *driving) {
    if (!node_object(node))
        return;
    if (problem->task != BOLTZ_EVOLVE) {
        node_fault(node, "acts over time, so only the task \"evolve\" takes it");
        return;
    }
    const Node diffusion = node_optional(node, "diffusion"), friction = node_optional(node, "friction");
    const Node acceleration = node_optional(node, "acceleration"), shear_rate = node_optional(node, "shear_rate");
    const Node thermostat = node_optional(node, "thermostat");
    node_known_keys(node, NAMES("diffusion", "friction", "acceleration", "shear_rate", "thermostat"));
    node_number(&diffusion, DIFFUSION, &driving->diffusion);
    node_number(&friction, RATE, &driving->friction);
    node_vector(&acceleration, problem->dimension, RATE, driving->acceleration);
    node_number(&shear_rate, RATE, &driving->shear_rate);
    bool any_fixed = false;
    for (int a = 0; a < problem->mixture.count; a++)
        any_fixed = any_fixed || problem->mixture.species[a].fixed;
    if (node_bool(&thermostat, &driving->thermostat) && driving->thermostat && any_fixed)
        node_fault(&thermostat, "cannot be used with a fixed species, which sets the temperature itself");
}

void job_read_driving(JobReader *reader, const Node *root) {
    BoltzProblem *problem = &reader->job->problem;
    const Node node = node_optional(root, "driving"), list = node_optional(root, "species");
    BoltzDriving common = {0};
    read_keys(problem, &node, &common);
    for (int a = 0; a < problem->mixture.count; a++) {
        BoltzSpeciesModel *species = &problem->mixture.species[a];
        const Node entry = list.value ? node_element(&list, a) : list, own = node_optional(&entry, "driving");
        if (species->fixed && own.value)
            node_fault(&own, "a fixed species does not change, so nothing drives it");
        if (species->fixed)
            continue;
        species->driving = common;
        read_keys(problem, &own, &species->driving);
        reader->job->subject.thermostat |= species->driving.thermostat;
    }
}
