/* An expansion seen on spheres about a point. The point lies on every axis of symmetry, as a mean velocity does. */
#ifndef BOLTZ_SPACE_SHELLS_H
#define BOLTZ_SPACE_SHELLS_H

#include "core/space/state.h"

/* A velocity in the problem's units as a point of the state's space. */
void boltz_state_point(const BoltzState *state, const double *velocity, double *point);

/* The wave number of an axis's last function at its centre. */
double boltz_fastest_wave(const BoltzAxis *axis);

/* The outer radius of a shell that starts at `radius`, and is thin enough for a Gauss rule of 16 points. */
double boltz_shell_end(const BoltzSpace *space, const double *point, double radius);

/* The degree of the harmonics that matter on such spheres. */
int boltz_shell_degree(const BoltzSpace *space, const double *point);

/* The mean of a state over each sphere about `velocity`, for increasing radii. All is in the problem's units. */
BoltzStatus boltz_state_shell_means(const BoltzState *state, const double *velocity, int count, const double *radii,
                                    double *means, BoltzError *error);

#endif
