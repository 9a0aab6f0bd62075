/* The hot loop for data with an axis x: the pairs f(c + s omega) f(c - s omega), summed over a ring of directions
 * omega about that axis, at centres given by their x and their distance r from it.
 *
 * The azimuth is the angle between the centre and omega, seen along x. In the plane a ring has two points. Isotropic
 * data has no x, and its one ring is the whole circle or sphere. */
#ifndef BOLTZ_POLAR_RINGS_RING_H
#define BOLTZ_POLAR_RINGS_RING_H

#include "core/collision/polar/rings/products.h"

/* Azimuths come in mirror pairs, from 0 to pi. A weight covers every direction with that azimuth. */
typedef struct {
    int count;
    const double *cosines, *weights;
} BoltzAzimuths;

/* It stands for its opposite too, which has the same pairs. */
typedef struct {
    double along, across; /* of omega */
    double weight;
    BoltzAzimuths azimuths;
} BoltzRing;

/* Both counts are padded. With no x axis `along` is NULL, and only the first row of a shell counts. */
typedef struct {
    int rows, columns;
    const double *along, *across;
} BoltzRingCentres;

typedef struct {
    /* Evaluates the products at the points of a ring, into scratch. */
    void (*sample)(const BoltzProducts *f, const BoltzRingCentres *centres, double radius, const BoltzRing *ring,
                   double *scratch);
    /* Adds to shell[rows][columns] the sampled pairs times `weights`, one for each azimuth and even or odd about
     * pi/2. Returns a bound on what it added, or 0 and adds nothing if that is below `least`. A negative `least`
     * skips the bound. */
    double (*add_pairs)(const BoltzProducts *f, const BoltzRingCentres *centres, int azimuths, const double *weights,
                        bool odd, double least, double *scratch, double *shell);
    /* out[rows][columns] += left[inner][rows]^T right[inner][columns], for padded counts. */
    void (*add_product)(int rows, int inner, int columns, const double *left, const double *right, double *out);
} BoltzRingLoops;

extern const BoltzRingLoops boltz_ring_loops_portable, boltz_ring_loops_avx2;

/* Doubles of scratch. Only what the products really take is touched. */
static inline size_t boltz_ring_scratch(const BoltzRingCentres *widest, int azimuths, int products) {
    const size_t points = (size_t)azimuths * widest->columns + 2 * (size_t)widest->rows;
    return (boltz_ring_padded(products) + 1) * points +
           (size_t)products * (products + 1) / 2 * (widest->rows + widest->columns);
}

#endif
