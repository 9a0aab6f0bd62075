/* The fast Fourier-Galerkin method of Gamba, Haack, Hauck and Hu (2017) on the periodic box [-L, L]^d.
 *
 * Relative speeds are cut off at R = 4L/(3 + sqrt 2), which keeps periodic images apart. With g = 2s, the gain is a
 * sum over radii s and directions omega of the pair density f(c + s omega) f(c - s omega), averaged over the sphere
 * of radius s about c. Shifts and averages are products in Fourier space, and the loss is one convolution.
 *
 * Three things save work. Omega and -omega have the same pair density. Its two real factors come from one complex
 * transform. And for an isotropic kernel the average does not depend on omega, so a radius needs only one forward
 * transform. An evaluation costs O(radii directions N^d log N). */
#ifndef BOLTZ_COLLISION_FOURIER_FOURIER_H
#define BOLTZ_COLLISION_FOURIER_FOURIER_H

/* R over L. */
#define BOLTZ_FOURIER_CUTOFF 0.9061636786439457

/* How many radii leave the error to `modes`. A setup with no radii gets this many. */
int boltz_fourier_radii(int modes);

#endif
