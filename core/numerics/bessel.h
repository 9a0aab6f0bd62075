/* What plane waves become when they are averaged over a sphere, in one, two or three dimensions. */
#ifndef BOLTZ_NUMERICS_BESSEL_H
#define BOLTZ_NUMERICS_BESSEL_H

enum { BOLTZ_MAX_BESSEL_ORDER = 128 };

/* The mean of exp(i x e . sigma) over the unit sphere: cos x, J_0(x) or sin(x)/x. */
double boltz_sphere_mean(int dimension, double x);

/* values[m] for m up to `order`: cos x and sin x, the Bessel functions J_m(x), or the spherical ones j_m(x). */
void boltz_bessels(int dimension, double x, int order, double *values);

/* Point `index`, from 0, of the rule for functions of the distance from the origin that matches an even grid of this
 * spacing: it integrates every wave number below 2 pi/spacing exactly. The points are the zeros of the sphere's mean.
 */
typedef struct {
    double distance, volume;
} BoltzRadialPoint;

BoltzRadialPoint boltz_radial_point(int dimension, double spacing, int index);

#endif
