/* Moments of a state, taken exactly from its coefficients. */
#ifndef BOLTZ_SPACE_MOMENTS_H
#define BOLTZ_SPACE_MOMENTS_H

#include "core/space/integrals.h"
#include "core/space/nodal.h"
#include "core/space/state.h"
#include "core/space/tails.h"

/* NaN marks a moment that does not exist: third moments under the algebraic mapping, and for Q the second group.
 * An output of Q has the `velocity` of its f all the same, which is what speeds are measured from. */
typedef struct {
    double density;             /* f */
    double momentum[3];         /* f v */
    double energy;              /* f |v|^2 / 2 */
    double momentum_flux[3][3]; /* f v_i v_j */
    double energy_flux[3];      /* f v_i |v|^2 / 2 */

    double velocity[3];
    double temperature;
    double pressure_tensor[3][3]; /* f c_i c_j, with c = v - velocity */
    double heat_flux[3];          /* f c_i |c|^2 / 2 */
    double entropy;               /* -f log f */
    double excess_kurtosis;       /* d/(d+2) <c^4>/<c^2>^2 - 1 */
    double collision_frequency;   /* the mean rate per particle; left to the caller, who knows the kernel */
    double thermostat_friction;   /* left to the caller too; 0 without a thermostat */
} BoltzMoments;

/* The tables that serve every state of one space. */
typedef struct {
    BoltzIntegrator integrator;
    BoltzNodal nodal; /* for the entropy */
    BoltzTails tails; /* for the kurtosis */
} BoltzMomentTables;

BoltzStatus boltz_moment_tables_create(const BoltzSpace *space, BoltzArena *arena, BoltzMomentTables *tables,
                                       BoltzError *error);

/* In the user's axes. With `is_distribution` false, only the first group. */
BoltzMoments boltz_state_moments(const BoltzMomentTables *tables, const BoltzState *state, bool is_distribution);

#endif
