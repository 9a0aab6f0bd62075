/* Moments of a state, taken exactly from its coefficients. */
#ifndef BOLTZ_SPACE_MOMENTS_H
#define BOLTZ_SPACE_MOMENTS_H

#include "core/space/state.h"

/* NaN marks a moment that does not exist: third moments under the algebraic mapping, and for Q the second group. */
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
} BoltzMoments;

/* With `is_distribution` false, only the first group. */
BoltzStatus boltz_state_moments(const BoltzState *state, bool is_distribution, BoltzMoments *moments,
                                BoltzError *error);

#endif
