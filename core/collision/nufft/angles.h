/* From velocities to what the NUFFT needs of a test function: the angle z(v) and the amplitude 1/mu^2(v).
 *
 * With x = |v|/S, both mappings give z = 2 atan(e) for v > 0: the logarithmic one with e = exp(-x), the algebraic
 * one with e = 1/(x + sqrt(1 + x^2)). exp and atan come from polynomials no longer than needed. */
#ifndef BOLTZ_COLLISION_NUFFT_ANGLES_H
#define BOLTZ_COLLISION_NUFFT_ANGLES_H

#include "core/numerics/nufft/polynomial.h"
#include "core/space/axis.h"

/* The vector forms work on this many velocities at once, so arrays are padded to a multiple of it. */
enum { BOLTZ_ANGLE_BLOCK = 32 };

typedef struct {
    BoltzAxis axis;
    double reach;               /* the largest |v| */
    BoltzPolynomial root;       /* the eighth root of exp(-x), in 2 |v| / reach - 1 */
    BoltzPolynomial arctangent; /* 2 atan(e) / e, in 2 e^2 - 1 */
} BoltzAngleMap;

/* `tolerance` is the error allowed in a test function of the highest degree. */
BoltzAngleMap boltz_angle_map(const BoltzAxis *axis, double reach, double tolerance);

typedef void BoltzMapAngles(const BoltzAngleMap *map, int count, const double *velocities, double *angles,
                            double *amplitudes);

extern BoltzMapAngles *const boltz_map_angles_reference, *const boltz_map_angles_avx2, *const boltz_map_angles_avx512;

#endif
