/* Which particles there are, and how each two collide: `gas` or `kernel`, or `species` with their `pairs`. */
#include "protocol/job/sections.h"

#include "protocol/names.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    JobReader *reader;
    BoltzMixture *mixture;
    bool in_si, for_transport;
    const char *names[BOLTZ_MAX_SPECIES + 1];
    JobGas gases[BOLTZ_MAX_SPECIES];
    BoltzKernelModel *kernels;
    /* For a <= b: whether `pairs` has the pair, and whether it has its kernel. */
    bool listed[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES], stated[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES];
    double inelasticities[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES], inelasticity; /* of those, and of the job */
} Reading;

static BoltzKernelModel kernel_of(const JobGas *pair, double first_mass, double second_mass) {
    BoltzKernelModel kernel = boltz_gas_kernel(&pair->interaction, first_mass, second_mass);
    kernel.place = pair->place;
    return kernel;
}

static bool has_control_character(const char *text) {
    while (*text && (unsigned char)*text >= ' ' && *text != '\x7f')
        text++;
    return *text;
}

static void read_species_name(Reading *reading, const Node *node, int index) {
    const char *name = "";
    if (node_string(node, &name) && (!*name || strlen(name) > BOLTZ_MAX_SPECIES_NAME_BYTES))
        node_fault(node, "must have 1 to %d bytes", BOLTZ_MAX_SPECIES_NAME_BYTES);
    else if (has_control_character(name))
        node_fault(node, "must not hold a control character, such as a tab or a line break");
    else if (*name && boltz_name_index(name, reading->names) >= 0)
        node_fault(node, "another species is named \"%s\" too", name);
    reading->names[index] = name;
    reading->mixture->species[index].name = job_keep_text(reading->reader, name);
}

static void read_one_species(Reading *reading, const Node *node, int index) {
    BoltzSpeciesModel *species = &reading->mixture->species[index];
    const Node name = node_required(node, "name"), gas = node_optional(node, "gas"), mass = node_optional(node, "mass");
    const Node fraction =
        (reading->for_transport && reading->mixture->count > 1 ? node_required : node_optional)(node, "fraction");
    const Node initial = node_optional(node, "initial"), fixed = node_optional(node, "fixed");
    *species = (BoltzSpeciesModel){.mass = 1, .fraction = 1};
    reading->names[index] = NULL;
    if (!node_object(node)) {
        reading->names[index] = "";
        return;
    }
    node_known_keys(node, NAMES("name", "initial", "fixed", "fraction", "gas", "mass", "driving"));
    if (reading->for_transport && (initial.value || fixed.value))
        node_fault(initial.value ? &initial : &fixed, "the task \"transport\" takes a species' \"fraction\" instead");
    else if (!reading->for_transport && fraction.value)
        node_fault(&fraction, "is for the task \"transport\"; here the species' \"initial\" sets its density");
    node_bool(&fixed, &species->fixed);
    read_species_name(reading, &name, index);
    node_number(&fraction, (Range){0, 1e300, "a share of the particles, a number from 0 on"}, &species->fraction);
    if (index == 0)
        reading->in_si = gas.value;
    if (reading->in_si != (gas.value != NULL))
        node_fault(&gas, "either every species has a \"gas\" or none has");
    else if (gas.value && mass.value)
        node_fault(&mass, "\"gas\" already sets the mass; give one or the other");
    else if (job_read_gas(reading->reader, &gas, false, &reading->gases[index]))
        species->mass = reading->gases[index].mass / BOLTZ_BOLTZMANN_CONSTANT;
    else
        node_number(&mass, (Range){1e-30, 1e30, "a positive number from 1e-30 to 1e30"}, &species->mass);
}

static void scale_fractions(const Reading *reading, const Node *list) {
    BoltzMixture *mixture = reading->mixture;
    double sum = 0;
    for (int a = 0; a < mixture->count; a++)
        sum += mixture->species[a].fraction;
    if (sum == 0)
        node_fault(list, "at least one fraction must be above 0");
    else if (fabs(sum - 1) > 1e-3 && fabs(sum - 100) > 0.1)
        boltz_warn(&reading->reader->job->warnings, "the fractions add up to %.6g, and were scaled to add up to 1",
                   sum);
    for (int a = 0; sum > 0 && a < mixture->count; a++)
        mixture->species[a].fraction /= sum;
}

/* The lower index goes first. */
static bool read_between(const Reading *reading, const Node *node, int indices[2]) {
    if (!node_is_array(node->value) || json_object_array_length(node->value) != 2)
        return node_mismatch(node, "the names of two species, as in [\"He\", \"Ar\"]");
    int found[2];
    for (int side = 0; side < 2; side++) {
        const Node element = node_element(node, side);
        const char *name = "";
        if (!node_string(&element, &name))
            return false;
        if ((found[side] = boltz_name_index(name, reading->names)) < 0)
            return node_fault(&element, "no species is named \"%.60s\"; %s", name,
                              boltz_name_hint(name, reading->names).text);
    }
    indices[0] = found[found[1] < found[0]];
    indices[1] = found[found[1] >= found[0]];
    return !reading->listed[indices[0]][indices[1]] || node_fault(node, "this pair is given twice");
}

static void read_pair(Reading *reading, const Node *node) {
    if (!node_object(node))
        return;
    const Node between = node_required(node, "between"), restitution = node_optional(node, "restitution");
    const Node own = (restitution.value ? node_optional : node_required)(node, reading->in_si ? "gas" : "kernel");
    const Node other = node_optional(node, reading->in_si ? "kernel" : "gas");
    node_known_keys(node, NAMES("between", "kernel", "gas", "restitution"));
    int pair[2] = {0};
    if (!read_between(reading, &between, pair))
        return;
    reading->listed[pair[0]][pair[1]] = true;
    reading->stated[pair[0]][pair[1]] = own.value;
    reading->inelasticities[pair[0]][pair[1]] = reading->inelasticity;
    job_read_restitution(reading->reader, &restitution, &reading->inelasticities[pair[0]][pair[1]]);
    BoltzKernelModel *kernel = &reading->kernels[pair[0] * reading->mixture->count + pair[1]];
    JobGas gas;
    if (other.value)
        node_fault(&other, reading->in_si ? "species with a \"gas\" are in SI units, so their pair takes a \"gas\" too"
                                          : "these species have no \"gas\", so their pair takes a \"kernel\"");
    else if (!reading->in_si)
        job_read_kernel(reading->reader, &own, kernel);
    else if (job_read_gas(reading->reader, &own, true, &gas) && reading->reader->faults->count == 0)
        *kernel = kernel_of(&gas, reading->gases[pair[0]].mass, reading->gases[pair[1]].mass);
}

static void complete_pair(const Reading *reading, const Node *pairs, int a, int b) {
    const BoltzSpeciesModel *species = reading->mixture->species;
    const JobGas *gases = reading->gases;
    BoltzKernelModel *kernel = &reading->kernels[a * reading->mixture->count + b];
    JobGas pair = a == b ? gases[a] : (JobGas){0};
    if (!reading->in_si) {
        if (!reading->stated[a][b])
            *kernel = reading->reader->job->problem.kernel;
        kernel->reduced_mass = species[a].mass * species[b].mass / (species[a].mass + species[b].mass);
    } else if (reading->stated[a][b]) {
        return;
    } else if (a == b || boltz_combine_interactions(&gases[a].interaction, &gases[b].interaction, &pair.interaction)) {
        *kernel = kernel_of(&pair, gases[a].mass, gases[b].mass);
    } else {
        node_fault(pairs,
                   "needs an entry between \"%s\" and \"%s\", with a \"gas\": only two sphere models or two "
                   "Lennard-Jones potentials combine by a rule",
                   reading->names[a], reading->names[b]);
    }
}

/* With one species, the solver takes the job for a single gas. */
static void name_subject(const Reading *reading, const Node *list) {
    BoltzJob *job = reading->reader->job;
    const BoltzMixture *mixture = reading->mixture;
    bool all_fixed = true;
    job->subject.species_count = mixture->count;
    job->subject.particle_mass = reading->in_si ? fmax(reading->gases->mass, DBL_MIN) : 0;
    job->problem.kernel = reading->kernels[0];
    for (int a = 0; a < mixture->count; a++) {
        BoltzSubjectSpecies *own = &job->subject.species[a];
        snprintf(own->name, sizeof own->name, "%s", reading->names[a]);
        own->mass = reading->in_si ? reading->gases[a].mass : mixture->species[a].mass;
        all_fixed = all_fixed && mixture->species[a].fixed;
    }
    if (all_fixed)
        node_fault(list, "every species is fixed, so nothing would change; leave \"fixed\" out of one");
}

static void read_mixture(JobReader *reader, const Node *root, const Node *list) {
    const Node gas = node_optional(root, "gas"), kernel = node_optional(root, "kernel");
    const Node pairs = node_optional(root, "pairs");
    BoltzMixture *mixture = &reader->job->problem.mixture;
    Reading reading = {reader, mixture, .for_transport = reader->job->problem.task == BOLTZ_TRANSPORT};
    size_t count = 0, pair_count = 0;
    if (gas.value)
        node_fault(&gas, "in a mixture each of the \"species\" has its own \"gas\"");
    if (!node_objects(list, &count))
        return;
    if (count < 1 || count > BOLTZ_MAX_SPECIES) {
        node_fault(list, "must have 1 to %d entries, and has %zu", BOLTZ_MAX_SPECIES, count);
        return;
    }
    mixture->kernels = reading.kernels = job_allocate(reader, count * count, sizeof *reading.kernels);
    if (!reading.kernels)
        return;
    mixture->count = (int)count;
    for (int a = 0; a < mixture->count; a++) {
        const Node entry = node_element(list, a);
        read_one_species(&reading, &entry, a);
    }
    if (reading.for_transport)
        scale_fractions(&reading, list);
    if (reading.in_si && kernel.value)
        node_fault(&kernel, "the species' \"gas\" already sets the kernel; give one or the other");
    else
        job_read_kernel(reader, &kernel, &reader->job->problem.kernel);
    const Node restitution = node_optional(root, "restitution");
    job_read_restitution(reader, &restitution, &reading.inelasticity);
    node_objects(&pairs, &pair_count);
    for (size_t i = 0; i < pair_count; i++) {
        const Node entry = node_element(&pairs, i);
        read_pair(&reading, &entry);
    }
    const bool sound = reader->faults->count == 0;
    for (int a = 0; sound && a < mixture->count; a++) {
        reader->job->subject.particle_mass += mixture->species[a].fraction * reading.gases[a].mass;
        for (int b = a; b < mixture->count; b++) {
            complete_pair(&reading, &pairs, a, b);
            reading.kernels[a * count + b].inelasticity =
                reading.listed[a][b] ? reading.inelasticities[a][b] : reading.inelasticity;
        }
    }
    if (!reading.for_transport)
        name_subject(&reading, list);
}

static void read_single_gas(JobReader *reader, const Node *root) {
    BoltzJob *job = reader->job;
    const Node gas_node = node_optional(root, "gas"), kernel = node_optional(root, "kernel");
    const Node pairs = node_optional(root, "pairs");
    job->problem.mixture = (BoltzMixture){1, {{.mass = 1, .fraction = 1}}, NULL};
    JobGas gas;
    if (job_read_gas(reader, &gas_node, false, &gas)) {
        job->problem.kernel = kernel_of(&gas, gas.mass, gas.mass);
        job->problem.mixture.species->mass = gas.mass / BOLTZ_BOLTZMANN_CONSTANT;
        job->subject.particle_mass = gas.mass;
    }
    if (gas_node.value && kernel.value)
        node_fault(&kernel, "\"gas\" already sets the kernel; give one or the other");
    else
        job_read_kernel(reader, &kernel, &job->problem.kernel);
    const Node restitution = node_optional(root, "restitution");
    job_read_restitution(reader, &restitution, &job->problem.kernel.inelasticity);
    if (pairs.value)
        node_fault(&pairs, "needs \"species\"");
}

void job_read_collisions(JobReader *reader, const Node *root) {
    const Node species = node_optional(root, "species");
    if (!species.value)
        read_single_gas(reader, root);
    else
        read_mixture(reader, root, &species);
}
