/* Real gases in SI units: the named ones, and the kernel of two kinds of particle. */
#ifndef BOLTZ_PHYSICS_GAS_H
#define BOLTZ_PHYSICS_GAS_H

#include "core/problem.h"

#define BOLTZ_BOLTZMANN_CONSTANT 1.380649e-23 /* J/K */

/* How two particles collide: as Bird's variable spheres, or in a potential whose energies are in kelvins. */
typedef struct {
    bool has_potential;
    double diameter, omega, reference_temperature;
    double alpha; /* 1 for hard spheres, which scatter evenly */
    BoltzPotentialModel potential;
} BoltzInteraction;

typedef struct {
    const char *name, *formula;
    bool molecular;
    double mass, omega, vhs_diameter, vss_diameter, alpha, sigma, epsilon;
} BoltzNamedGas;

enum { BOLTZ_NAMED_GASES = 7 };
extern const BoltzNamedGas boltz_named_gases[BOLTZ_NAMED_GASES];

typedef enum { BOLTZ_GAS_VHS, BOLTZ_GAS_VSS, BOLTZ_GAS_LENNARD_JONES } BoltzGasModel;

/* By its name or formula, in any letter case; or NULL. */
const BoltzNamedGas *boltz_find_gas(const char *name);
BoltzInteraction boltz_gas_interaction(const BoltzNamedGas *gas, BoltzGasModel model);

/* The usual rules for unlike particles. There are some for two sphere models and for two Lennard-Jones potentials;
 * otherwise returns false. */
bool boltz_combine_interactions(const BoltzInteraction *first, const BoltzInteraction *second, BoltzInteraction *pair);

/* The masses are in kg. The kernel borrows the interaction's formula. */
BoltzKernelModel boltz_gas_kernel(const BoltzInteraction *interaction, double first_mass, double second_mass);

#endif
