/* The axes in which data is simplest, and the symmetry that it has there. Both are measured, so they hold for any kind
 * of data in any orientation. Collisions have no axes of their own, and so keep the symmetry for all time. */
#ifndef BOLTZ_INITIAL_SYMMETRY_H
#define BOLTZ_INITIAL_SYMMETRY_H

#include "core/initial/distribution.h"

typedef struct {
    BoltzRotation rotation;
    int radial[3];            /* of each axis of a space for the data; see space/axis.h */
    double error;             /* the largest change of f that the symmetry makes */
    BoltzIntegrals integrals; /* the data's, in the turned axes and with the symmetry */
    BoltzIntegrals dropped;   /* what they lose by it, in the same axes */
} BoltzSymmetry;

typedef struct {
    double field, stress, heat_flux; /* the changes that are allowed, in thermal units */
    bool mirror_in_3d;               /* a mirror alone is of use there */
} BoltzSymmetryNeeds;

/* `survey` holds the data on the survey grid of its traits. */
BoltzStatus boltz_symmetry_find(BoltzDistribution *distribution, int dimension, const double *survey,
                                const BoltzSymmetryNeeds *needs, BoltzSymmetry *symmetry, BoltzError *error);

/* The point of the survey grid with this index. */
void boltz_survey_point(const BoltzDistributionTraits *data, int dimension, size_t index, double *point);

#endif
