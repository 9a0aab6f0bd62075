/* The addition theorem about an axis. For two unit vectors with these heights along x and an azimuth between them,
 *     P_l(one . other) = sum over m of latitude_lm(one) latitude_lm(other) zonal_m(azimuth),
 * where in the plane P_l is Chebyshev's T_l. Only even l occur. With no axis, the only m is l. */
#ifndef BOLTZ_POLAR_RINGS_HARMONICS_H
#define BOLTZ_POLAR_RINGS_HARMONICS_H

#include "core/collision/polar/rings/layout.h"

/* The harmonics of degree l have the places from boltz_harmonic_place(l, lowest m) on, one for each m. */
int boltz_lowest_azimuthal(const BoltzRingLayout *layout, int l);
int boltz_highest_azimuthal(const BoltzRingLayout *layout, int l);
int boltz_harmonic_place(const BoltzRingLayout *layout, int l, int m);
int boltz_harmonic_count(bool has_axis, int radial, int degree);

/* values[place * stride] = latitude_lm, for every even l up to `degree`. */
void boltz_latitude_harmonics(const BoltzRingLayout *layout, int degree, double along, double across, size_t stride,
                              double *values);

/* Turns zonal_(m-1) in `current` and zonal_(m-2) in `previous`, at each azimuth and times any weight, into the next. */
void boltz_next_zonal(const BoltzRingLayout *layout, const BoltzAzimuths *azimuths, int m, double *previous,
                      double *current);

#endif
