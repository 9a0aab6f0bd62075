/* The keys of a job that say how particles collide, read from options. */
#include "core/library/request.h"

#include "core/physics/gas.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static const BoltzRange POSITIVE = {DBL_MIN, DBL_MAX, "a positive number"};
/* In SI the ranges are wide, yet catch atomic units, angstroms and joules. */
static const BoltzRange MASS = {1e-40, 1e-6, "a particle's mass in kg, such as 6.63e-26"};
static const BoltzRange LENGTH = {1e-20, 1e-2, "a length in m, such as 3.4e-10 for 3.4 angstroms"};
static const BoltzRange KELVINS = {1e-9, 1e20, "a number of kelvins, such as 120"};

static const BoltzRange RESTITUTION = {0, 1, "a number from 0 to 1, which is elastic"};

/* The keys under one path, such as "gas/potential". */
typedef struct {
    BoltzOptionReader *reader;
    BoltzKey path;
} Section;

static Section below(const Section *section, const char *name) {
    return (Section){section->reader, boltz_key("%s/%s", section->path.text, name)};
}

static bool has(const Section *section, const char *name) {
    return boltz_option_is_set(section->reader, below(section, name).path);
}

static double number(const Section *section, const char *name, BoltzRange range, double otherwise) {
    return boltz_option_number(section->reader, below(section, name).path, range, otherwise);
}

static int choice(const Section *section, const char *name, const char *const *names, int otherwise) {
    return boltz_option_choice(section->reader, below(section, name).path, names, otherwise);
}

static const char *text(const Section *section, const char *name) {
    return boltz_option_text(section->reader, below(section, name).path, NULL);
}

/* For the errors that making a kernel finds. */
static const char *place_of(Section section) {
    BoltzKey *kept = boltz_arena_alloc(section.reader->arena, 1, sizeof *kept);
    if (!kept)
        return NULL;
    *kept = section.path;
    return kept->text;
}

static BoltzPotentialModel read_potential(Section section, bool in_si, const char **place) {
    const BoltzRange powers = {2, 1000, "a number from 2 to 1000, since a lower power does not fall off fast enough"};
    BoltzPotentialModel potential = {
        .type = choice(&section, "type", NAMES("lennard_jones", "inverse_power", "expression"), -1)};
    if (potential.type == BOLTZ_POTENTIAL_EXPRESSION) {
        potential.formula = text(&section, "u");
        *place = place_of(below(&section, "u"));
        return potential;
    }
    *place = place_of(section);
    potential.sigma = number(&section, "sigma", in_si ? LENGTH : POSITIVE, NAN);
    potential.epsilon = number(&section, "epsilon", in_si ? KELVINS : POSITIVE, NAN);
    if (potential.type == BOLTZ_INVERSE_POWER)
        potential.power = number(&section, "power", powers, NAN);
    return potential;
}

static BoltzKernelModel read_kernel(Section section) {
    BoltzKernelModel kernel = {.type = choice(&section, "type", NAMES("vhs", "vss", "expression", "potential"), 0)};
    if (kernel.type == BOLTZ_KERNEL_EXPRESSION) {
        kernel.formula = text(&section, "b");
        kernel.place = place_of(below(&section, "b"));
    } else if (kernel.type == BOLTZ_KERNEL_POTENTIAL) {
        kernel.potential = read_potential(below(&section, "potential"), false, &kernel.place);
    } else {
        kernel.place = place_of(section);
        kernel.strength = number(&section, "strength", POSITIVE, 0);
        kernel.exponent = number(&section, "exponent", (BoltzRange){-1, 1, "a number from -1 to 1"}, 0);
        if (kernel.type == BOLTZ_KERNEL_VSS)
            kernel.alpha = number(&section, "alpha", POSITIVE, NAN);
    }
    return kernel;
}

typedef struct {
    double mass;
    BoltzInteraction interaction;
    const char *place;
} Gas;

static const BoltzNamedGas *read_name(const Section *section) {
    const BoltzNamedGas *named = boltz_find_gas(text(section, "name"));
    const char *names[BOLTZ_NAMED_GASES + 1] = {0};
    for (int i = 0; i < BOLTZ_NAMED_GASES; i++)
        names[i] = boltz_named_gases[i].name;
    return named ? named : &boltz_named_gases[choice(section, "name", names, -1)];
}

static BoltzInteraction read_spheres(const Section *section, BoltzGasModel model) {
    BoltzInteraction spheres = {.alpha = 1};
    if (model == BOLTZ_GAS_LENNARD_JONES)
        boltz_option_fault(section->reader, below(section, "model").path,
                           "takes sigma and epsilon from \"name\"; give your own under \"potential\"");
    spheres.diameter = number(section, "diameter", LENGTH, NAN);
    spheres.omega = number(section, "omega", (BoltzRange){0.5, 1.5, "a number from 0.5 (hard spheres) to 1.5"}, NAN);
    spheres.reference_temperature = number(section, "reference_temperature", KELVINS, NAN);
    if (model == BOLTZ_GAS_VSS || !has(section, "model"))
        spheres.alpha = number(section, "alpha", POSITIVE, model == BOLTZ_GAS_VSS ? NAN : 1);
    return spheres;
}

/* That of a pair has no name or mass. */
static Gas read_gas(Section section, int dimension, bool of_pair) {
    const BoltzNamedGas *named = !of_pair && has(&section, "name") ? read_name(&section) : NULL;
    Gas gas = {named ? named->mass : of_pair ? 0 : number(&section, "mass", MASS, NAN), .place = place_of(section)};
    if (dimension != 3)
        boltz_option_fault(section.reader, section.path, "a real gas needs three axes");
    if (has(&section, "potential")) {
        gas.interaction.has_potential = true;
        gas.interaction.potential = read_potential(below(&section, "potential"), true, &gas.place);
        return gas;
    }
    const BoltzGasModel model = choice(&section, "model", NAMES("vhs", "vss", "lennard_jones"), BOLTZ_GAS_VHS);
    gas.interaction = named ? boltz_gas_interaction(named, model) : read_spheres(&section, model);
    return gas;
}

typedef struct {
    BoltzOptionReader *reader;
    BoltzRequest *request;
    bool in_si;
    const char *names[BOLTZ_MAX_SPECIES + 1];
    Gas gases[BOLTZ_MAX_SPECIES];
    bool listed[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES]; /* in `pairs`; for a <= b */
    bool stated[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES]; /* with a kernel or a gas */
} Mixture;

static void set_gas(const Mixture *mixture, int a, int b, const Gas *pair) {
    BoltzKernelModel *kernel = &mixture->request->kernels[a][b];
    *kernel = boltz_gas_kernel(&pair->interaction, mixture->gases[a].mass, mixture->gases[b].mass);
    kernel->place = pair->place;
}

static void read_species(Mixture *mixture, int a) {
    const Section species = {mixture->reader, boltz_key("species/%d", a)};
    BoltzGrid *grid = &mixture->request->grids[a];
    mixture->names[a] = boltz_option_text(mixture->reader, below(&species, "name").path, "");
    for (int b = 0; b < a; b++)
        if (*mixture->names[a] && strcmp(mixture->names[a], mixture->names[b]) == 0)
            boltz_option_fault(mixture->reader, below(&species, "name").path, "another species has this name too");
    if (has(&species, "gas") != mixture->in_si)
        boltz_option_fault(mixture->reader, below(&species, "gas").path, "either every species has a gas or none has");
    if (mixture->in_si)
        mixture->gases[a] = read_gas(below(&species, "gas"), grid->dimension, false);
    grid->mass = mixture->in_si ? mixture->gases[a].mass
                                : number(&species, "mass", (BoltzRange){1e-30, 1e30, "a number from 1e-30 to 1e30"}, 1);
}

static void read_pair(Mixture *mixture, Section pair) {
    const int first = choice(&pair, "between/0", mixture->names, -1),
              second = choice(&pair, "between/1", mixture->names, -1);
    const int a = first < second ? first : second, b = first + second - a;
    if (mixture->listed[a][b])
        boltz_option_fault(mixture->reader, below(&pair, "between").path, "this pair is given twice");
    mixture->listed[a][b] = true;
    double *restitution = &mixture->request->restitutions[a][b];
    *restitution = number(&pair, "restitution", RESTITUTION, *restitution);
    if (has(&pair, "restitution") && !has(&pair, mixture->in_si ? "gas" : "kernel"))
        return;
    mixture->stated[a][b] = true;
    if (mixture->in_si) {
        const Gas gas = read_gas(below(&pair, "gas"), mixture->request->grids->dimension, true);
        set_gas(mixture, a, b, &gas);
    } else {
        mixture->request->kernels[a][b] = read_kernel(below(&pair, "kernel"));
    }
}

static void complete_pair(const Mixture *mixture, int a, int b, const BoltzKernelModel *common) {
    const double first = mixture->request->grids[a].mass, second = mixture->request->grids[b].mass;
    BoltzKernelModel *kernel = &mixture->request->kernels[a][b];
    Gas pair = mixture->gases[a];
    if (!mixture->in_si) {
        *kernel = mixture->stated[a][b] ? *kernel : *common;
        kernel->reduced_mass = first * second / (first + second);
    } else if (!mixture->stated[a][b]) {
        if (a != b && !boltz_combine_interactions(&mixture->gases[a].interaction, &mixture->gases[b].interaction,
                                                  &pair.interaction))
            boltz_option_fault(
                mixture->reader, boltz_key("pairs"),
                "needs a gas for every two species but two sphere models or two Lennard-Jones potentials");
        set_gas(mixture, a, b, &pair);
    }
}

void boltz_request_read_collisions(BoltzOptionReader *reader, BoltzRequest *request) {
    const bool has_species = boltz_option_is_set(reader, boltz_key("species"));
    Mixture mixture = {reader, request,
                       .in_si = boltz_option_is_set(reader, boltz_key(has_species ? "species/0/gas" : "gas"))};
    BoltzKernelModel common = {0};
    if (!mixture.in_si)
        common = read_kernel((Section){reader, boltz_key("kernel")});
    else if (!has_species)
        mixture.gases[0] = read_gas((Section){reader, boltz_key("gas")}, request->grids->dimension, false);
    for (int a = 0; has_species && a < request->species_count; a++)
        read_species(&mixture, a);
    const double restitution = boltz_option_number(reader, boltz_key("restitution"), RESTITUTION, 1);
    for (int a = 0; a < request->species_count; a++)
        for (int b = a; b < request->species_count; b++)
            request->restitutions[a][b] = restitution;
    for (int i = 0; has_species && boltz_option_is_set(reader, boltz_key("pairs/%d", i)); i++)
        read_pair(&mixture, (Section){reader, boltz_key("pairs/%d", i)});
    for (int a = 0; a < request->species_count; a++)
        for (int b = a; b < request->species_count; b++)
            complete_pair(&mixture, a, b, &common);
}
