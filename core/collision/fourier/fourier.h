/* The fast Fourier-Galerkin method of Gamba, Haack, Hauck and Hu (2017) on the periodic box [-L, L]^d.
 *
 * With g = 2s, the gain is a sum over radii s and directions omega of the pair density f(c + s omega) f(c - s omega),
 * averaged over the sphere of radius s about c. Shifts and averages are products in Fourier space, and the loss is one
 * convolution. Relative speeds stop at L, where a pair is as far apart as it is from its periodic image.
 *
 * Three things save work. Omega and -omega have the same pair density. Its two real factors come from one complex
 * transform. And for an isotropic kernel the average does not depend on omega, so a radius needs only one forward
 * transform. An evaluation costs O(radii directions N^d log N).
 *
 * The pair density is a product, so the grid aliases it. It is therefore taken twice, the second time on
 * a grid staggered by half a cell, where the leading aliases have the other sign. */
#ifndef BOLTZ_COLLISION_FOURIER_FOURIER_H
#define BOLTZ_COLLISION_FOURIER_FOURIER_H

/* How many radii leave the error to `modes`. A setup with no radii gets this many. A kernel that is no power law
 * doubles the count of any setup. */
int boltz_fourier_radii(int modes);

#endif
