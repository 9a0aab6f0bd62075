#include "core/physics/gas.h"

#include <math.h>
#include <strings.h>

/* The spheres are Bird's (Molecular Gas Dynamics and the Direct Simulation of Gas Flows, 1994), as DSMC codes carry
 * them. Sigma and epsilon are from Poling, Prausnitz and O'Connell (The Properties of Gases and Liquids, 2001). */
static const double REFERENCE_TEMPERATURE = 273;
const BoltzNamedGas boltz_named_gases[BOLTZ_NAMED_GASES] = {
    {"helium", "He", false, 6.65e-27, 0.66, 2.33e-10, 2.30e-10, 1.26, 2.551e-10, 10.22},
    {"neon", "Ne", false, 33.5e-27, 0.66, 2.77e-10, 2.72e-10, 1.31, 2.820e-10, 32.8},
    {"argon", "Ar", false, 66.3e-27, 0.81, 4.17e-10, 4.11e-10, 1.40, 3.542e-10, 93.3},
    {"krypton", "Kr", false, 139.1e-27, 0.80, 4.76e-10, 4.70e-10, 1.32, 3.655e-10, 178.9},
    {"xenon", "Xe", false, 218.0e-27, 0.85, 5.74e-10, 5.65e-10, 1.44, 4.047e-10, 231.0},
    {"nitrogen", "N2", true, 46.5e-27, 0.74, 4.17e-10, 4.11e-10, 1.36, 3.798e-10, 71.4},
    {"oxygen", "O2", true, 53.12e-27, 0.77, 4.07e-10, 4.01e-10, 1.40, 3.467e-10, 106.7},
};

const BoltzNamedGas *boltz_find_gas(const char *name) {
    for (const BoltzNamedGas *gas = boltz_named_gases; gas < boltz_named_gases + BOLTZ_NAMED_GASES; gas++)
        if (strcasecmp(name, gas->name) == 0 || strcasecmp(name, gas->formula) == 0)
            return gas;
    return NULL;
}

BoltzInteraction boltz_gas_interaction(const BoltzNamedGas *gas, BoltzGasModel model) {
    const bool soft = model == BOLTZ_GAS_VSS;
    if (model == BOLTZ_GAS_LENNARD_JONES)
        return (BoltzInteraction){true, .potential = {BOLTZ_LENNARD_JONES, gas->sigma, .epsilon = gas->epsilon}};
    return (BoltzInteraction){false, soft ? gas->vss_diameter : gas->vhs_diameter, gas->omega, REFERENCE_TEMPERATURE,
                              .alpha = soft ? gas->alpha : 1};
}

static bool is_lennard_jones(const BoltzInteraction *interaction) {
    return interaction->has_potential && interaction->potential.type == BOLTZ_LENNARD_JONES;
}

bool boltz_combine_interactions(const BoltzInteraction *first, const BoltzInteraction *second, BoltzInteraction *pair) {
    *pair = (BoltzInteraction){first->has_potential,
                               (first->diameter + second->diameter) / 2,
                               (first->omega + second->omega) / 2,
                               (first->reference_temperature + second->reference_temperature) / 2,
                               (first->alpha + second->alpha) / 2,
                               {BOLTZ_LENNARD_JONES, (first->potential.sigma + second->potential.sigma) / 2,
                                .epsilon = sqrt(first->potential.epsilon * second->potential.epsilon)}};
    return first->has_potential ? is_lennard_jones(first) && is_lennard_jones(second) : !second->has_potential;
}

BoltzKernelModel boltz_gas_kernel(const BoltzInteraction *interaction, double first_mass, double second_mass) {
    const double reduced_mass = first_mass * (second_mass / (first_mass + second_mass));
    if (interaction->has_potential) {
        BoltzKernelModel kernel = {BOLTZ_KERNEL_POTENTIAL, .potential = interaction->potential,
                                   .reduced_mass = reduced_mass / BOLTZ_BOLTZMANN_CONSTANT};
        kernel.potential.in_metres = true;
        return kernel;
    }
    /* B = g sigma / (4 pi), with sigma = pi d^2 (2 k T_ref / (m_r g^2))^(omega - 1/2) / Gamma(5/2 - omega). */
    const double squared_speed = 2 * BOLTZ_BOLTZMANN_CONSTANT * interaction->reference_temperature / reduced_mass;
    const double diameter = interaction->diameter, omega = interaction->omega;
    return (BoltzKernelModel){.type = interaction->alpha == 1 ? BOLTZ_KERNEL_VHS : BOLTZ_KERNEL_VSS,
                              .strength =
                                  diameter * diameter * pow(squared_speed, omega - 0.5) / (4 * tgamma(2.5 - omega)),
                              .exponent = 2 * (1 - omega),
                              .alpha = interaction->alpha};
}
