/* Classical scattering in a spherical potential, in 3D. */
#ifndef BOLTZ_POTENTIAL_SCATTERING_H
#define BOLTZ_POTENTIAL_SCATTERING_H

#include "core/physics/kernel/harmonics.h"
#include "core/physics/potential/potential.h"

/* Writes the cross sections: for each l, 2 pi times the integral of (1 - P_l(cos chi)) b db over the impact parameter,
 * with chi the deflection. Returns their absolute error, weighted as boltz_harmonic_weight says. */
double boltz_scatter(const BoltzPotential *potential, const BoltzPanel *panel, double energy, double tolerance,
                     double *sections);

#endif
