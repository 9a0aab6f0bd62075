/* The two ways to state collisions: a kernel, or a real gas. */
#include "protocol/job/sections.h"

#include <math.h>

typedef struct {
    double mass, diameter, omega, reference_temperature;
} Gas;

static const char *const gas_names[] = {"helium", "neon", "argon", "xenon", NULL};
static const char *const gas_keys[] = {"name", "mass", "diameter", "omega", "reference_temperature", NULL};

/* The variable hard sphere parameters that DSMC codes use. */
static const Gas known_gases[] = {{6.65e-27, 2.33e-10, 0.66, 273},
                                  {33.5e-27, 2.77e-10, 0.66, 273},
                                  {66.3e-27, 4.17e-10, 0.81, 273},
                                  {218.0e-27, 5.74e-10, 0.85, 273}};

static bool read_named_gas(const Node *node, const Node *name, Gas *gas) {
    for (const char *const *key = gas_keys + 1; *key; key++) {
        const Node property = node_optional(node, *key);
        if (property.value)
            node_fault(&property, "a named gas has its own; give either \"name\" or all four properties");
    }
    int index = 0;
    if (!node_choice(name, gas_names, &index))
        return false;
    *gas = known_gases[index];
    return true;
}

/* The ranges are wide, yet catch a mass in atomic units and a diameter in nanometres or angstroms. */
static bool read_gas_properties(const Node *node, Gas *gas) {
    const Node mass = node_required(node, "mass"), diameter = node_required(node, "diameter");
    const Node omega = node_required(node, "omega"), reference = node_required(node, "reference_temperature");
    bool valid =
        node_number(&mass, (Range){1e-40, 1e-6, "a particle's mass in kg, a number such as 6.63e-26"}, &gas->mass);
    valid &= node_number(&diameter, (Range){1e-20, 1e-2, "a particle's diameter in m, a number such as 4.17e-10"},
                         &gas->diameter);
    valid &= node_number(&omega, (Range){0.5, 1.5, "a number from 0.5 (hard spheres) to 1.5"}, &gas->omega);
    valid &= node_number(&reference, (Range){1e-20, 1e20, "a positive number of kelvins"}, &gas->reference_temperature);
    return valid;
}

void job_read_gas(JobReader *reader, const Node *node) {
    BoltzJob *job = reader->job;
    if (!node_object(node))
        return;
    node_known_keys(node, gas_keys);
    if (job->problem.dimension == 2)
        node_fault(node, "a real gas needs \"dimension\": 3");
    const Node name = node_optional(node, "name");
    Gas gas = {0};
    if (!(name.value ? read_named_gas(node, &name, &gas) : read_gas_properties(node, &gas)))
        return;

    /* B = g sigma / (4 pi), with sigma = pi d^2 (4 k T_ref / (m g^2))^(omega - 1/2) / Gamma(5/2 - omega). */
    const double squared_speed = 4 * BOLTZ_BOLTZMANN_CONSTANT * gas.reference_temperature / gas.mass;
    job->problem.kernel = (BoltzKernelModel){
        .type = BOLTZ_KERNEL_VHS,
        .strength = gas.diameter * gas.diameter * pow(squared_speed, gas.omega - 0.5) / (4 * tgamma(2.5 - gas.omega)),
        .exponent = 2 * (1 - gas.omega)};
    job->subject.particle_mass = gas.mass;
}

static void read_power_law(const Node *node, BoltzKernelModel *kernel) {
    const Node strength = node_optional(node, "strength"), exponent = node_optional(node, "exponent");
    node_number(&strength, POSITIVE, &kernel->strength);
    node_number(&exponent, (Range){-1, 1, "a number from -1 to 1"}, &kernel->exponent);
}

/* A key of another type of kernel most likely means that "type" was forgotten. */
static bool check_type_is_stated(const Node *node, const Node *type) {
    const bool alpha = node_optional(node, "alpha").value, formula = node_optional(node, "b").value;
    return !(alpha || formula) || node_fault(type, "must be \"%s\" for a kernel with \"%s\"",
                                             alpha ? "vss" : "expression", alpha ? "alpha" : "b");
}

void job_read_kernel(JobReader *reader, const Node *node) {
    BoltzKernelModel *kernel = &reader->job->problem.kernel;
    if (job_refuse_named_kernel(node) || !node_object(node))
        return;
    const Node type = node_optional(node, "type");
    if (job_refuse_named_kernel(&type))
        return;
    int index = BOLTZ_KERNEL_VHS;
    if (!(type.value ? node_choice(&type, NAMES("vhs", "vss", "expression"), &index)
                     : check_type_is_stated(node, &type)))
        return;
    kernel->type = index;
    if (kernel->type == BOLTZ_KERNEL_VHS) {
        node_known_keys(node, NAMES("type", "strength", "exponent"));
        read_power_law(node, kernel);
    } else if (kernel->type == BOLTZ_KERNEL_VSS) {
        const Node alpha = node_required(node, "alpha");
        node_known_keys(node, NAMES("type", "strength", "exponent", "alpha"));
        read_power_law(node, kernel);
        node_number(&alpha, POSITIVE, &kernel->alpha);
        if (reader->job->problem.dimension == 2)
            node_fault(&type, "\"vss\" is a 3D model; in 2D, give the angular dependence as an \"expression\"");
    } else {
        const Node formula = node_required(node, "b");
        node_known_keys(node, NAMES("type", "b"));
        kernel->formula = job_read_formula(reader, &formula, BOLTZ_FORMULA_B);
    }
}
