/* A job's `kernel`, and the potentials that a kernel or a gas can hold. */
#include "protocol/job/sections.h"

/* In SI the ranges are wide, yet catch a length in nanometres or angstroms and an energy in joules. */
static const Range LENGTH_IN_METRES = {1e-20, 1e-2, "a length in m, a number such as 3.4e-10 for 3.4 angstroms"};
static const Range ENERGY_IN_KELVINS = {1e-9, 1e20, "an energy over Boltzmann's constant in K, a number such as 120"};
static const Range POWER = {
    2, 1000, "a number from 2 to 1000, since a lower power, like Coulomb's, does not fall off fast enough"};

bool job_read_potential(JobReader *reader, const Node *node, bool in_si, BoltzPotentialModel *potential,
                        const char **place) {
    if (!node_object(node))
        return false;
    const Node type = node_required(node, "type");
    int index = 0;
    if (!node_choice(&type, NAMES("lennard_jones", "inverse_power", "expression"), &index))
        return false;
    potential->type = index;
    if (potential->type == BOLTZ_POTENTIAL_EXPRESSION) {
        const Node formula = node_required(node, "u");
        node_known_keys(node, NAMES("type", "u"));
        *place = job_keep_text(reader, formula.pointer);
        return (potential->formula = job_read_formula(reader, &formula, BOLTZ_FORMULA_U));
    }
    const bool has_power = potential->type == BOLTZ_INVERSE_POWER;
    const Node sigma = node_required(node, "sigma"), epsilon = node_required(node, "epsilon");
    const Node power = node_required(node, "power");
    node_known_keys(node, NAMES("type", "sigma", "epsilon", has_power ? "power" : NULL));
    *place = job_keep_text(reader, node->pointer);
    bool valid = node_number(&sigma, in_si ? LENGTH_IN_METRES : POSITIVE, &potential->sigma);
    valid &= node_number(&epsilon, in_si ? ENERGY_IN_KELVINS : POSITIVE, &potential->epsilon);
    return (!has_power || node_number(&power, POWER, &potential->power)) && valid;
}

static void read_power_law(const Node *node, BoltzKernelModel *kernel) {
    const Node strength = node_optional(node, "strength"), exponent = node_optional(node, "exponent");
    node_number(&strength, POSITIVE, &kernel->strength);
    node_number(&exponent, (Range){-1, 1, "a number from -1 to 1"}, &kernel->exponent);
}

/* A key of another type of kernel most likely means that "type" was forgotten. */
static bool check_type_is_stated(const Node *node, const Node *type) {
    static const char *const owners[][2] = {{"alpha", "vss"}, {"b", "expression"}, {"potential", "potential"}};
    for (size_t i = 0; i < sizeof owners / sizeof *owners; i++)
        if (node_optional(node, owners[i][0]).value)
            return node_fault(type, "must be \"%s\" for a kernel with \"%s\"", owners[i][1], owners[i][0]);
    return true;
}

void job_read_kernel(JobReader *reader, const Node *node, BoltzKernelModel *kernel) {
    if (job_refuse_named_kernel(node) || !node_object(node))
        return;
    const Node type = node_optional(node, "type");
    if (job_refuse_named_kernel(&type))
        return;
    int index = BOLTZ_KERNEL_VHS;
    if (!(type.value ? node_choice(&type, NAMES("vhs", "vss", "expression", "potential"), &index)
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
    } else if (kernel->type == BOLTZ_KERNEL_POTENTIAL) {
        const Node potential = node_required(node, "potential");
        node_known_keys(node, NAMES("type", "potential"));
        job_read_potential(reader, &potential, false, &kernel->potential, &kernel->place);
        if (reader->job->problem.dimension == 2)
            node_fault(&type, "a potential needs \"dimension\": 3");
    } else {
        const Node formula = node_required(node, "b");
        kernel->place = job_keep_text(reader, formula.pointer);
        node_known_keys(node, NAMES("type", "b"));
        kernel->formula = job_read_formula(reader, &formula, BOLTZ_FORMULA_B);
    }
}
