/* What driving and inelastic collisions add to the outlook of a stage. */
#ifndef BOLTZ_MIXTURE_DRIVEN_OUTLOOK_H
#define BOLTZ_MIXTURE_DRIVEN_OUTLOOK_H

#include "core/mixture/frames.h"

/* The diffusion over the squared thermal speed. */
double boltz_diffusion_rate(const BoltzMixtureFrames *frames, const BoltzPose *poses, int a);

/* The mean of 1 less the squared restitution, over the collisions of a. */
double boltz_inelastic_share(const BoltzMixtureFrames *frames, int a);

bool boltz_has_constant_rates(const BoltzMixtureFrames *frames, int a);

/* For frames that have the lifetimes of their collisions: adds that of the temperature of the whole. */
void boltz_driven_retime(BoltzMixtureFrames *frames, const BoltzPose *poses);

/* Sets the reach and the bandwidth of a species, and writes up to BOLTZ_DRIVEN_DESTINATIONS that stand for its tail
 * and its peak. Returns how many. */
int boltz_driven_destinations(BoltzMixtureFrames *frames, int a, BoltzDestination *places);

#endif
