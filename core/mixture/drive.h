/* What a driven gas adds to the equation of a mixture: the motion of its frames, the flow in each, and the spill. */
#ifndef BOLTZ_MIXTURE_DRIVE_H
#define BOLTZ_MIXTURE_DRIVE_H

#include "core/mixture/equation.h"

/* For a rate that has its collisions. */
BoltzStatus boltz_drive_add(BoltzMixtureEquation *equation, const double *state, double *rate, BoltzError *error);

/* Under shear a rule that held the stress of f's thin sheet and long tail would be several times dearer than one that
 * holds its bulk. So the last collisions of a with itself are given their second moments from collision/stress_rate.h.
 */
BoltzStatus boltz_drive_mend_stress(BoltzMixtureEquation *equation, int a, const double *state, BoltzError *error);

/* The largest value of what smoothing adds to the rate of a, for the state of the last rate. */
double boltz_drive_smoothing(BoltzMixtureEquation *equation, const double *state, int a);

/* The rate of what a stepper takes explicitly of a's collisions and spill. */
double boltz_drive_explicit_rate(const BoltzMixtureEquation *equation, const BoltzPose *poses, int a);

/* What an additive stepper solves for: the flows, the damping of the poses, and the loss of fast particles. */
typedef struct {
    BoltzMixtureEquation *equation;
    double tolerance; /* of a solution, over the state */
    double time, sizes[BOLTZ_MAX_SPECIES];
    BoltzPose damping[BOLTZ_MAX_SPECIES];
} BoltzStiffPart;

/* For a part that has its first two members. `motion` is that of the state. */
BoltzStatus boltz_stiff_freeze(BoltzStiffPart *part, const double *state, const BoltzMotion *motion, double time,
                               BoltzError *error);
bool boltz_stiff_solve(const BoltzStiffPart *part, const double *sides, double *solution);

#endif
