/* The axes in which data is simplest, and the symmetry that it has there. Both are measured, so they hold for any kind
 * of data in any orientation. Collisions have no axes of their own, and so keep the symmetry for all time. Only
 * what the driving keeps too is used. */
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

typedef struct {
    BoltzDistribution *distribution;
    const double *survey; /* the data on the survey grid of its traits */
    BoltzSymmetryNeeds needs;
    double drift[3]; /* of its mean from a point that all share, in its own thermal speeds */
    /* Of its driving: unit vectors, or zeros, along which it is pulled from the others; and whether it is sheared. */
    double pulls[2][3];
    bool sheared;
} BoltzSymmetryData;

/* The symmetry that up to BOLTZ_MAX_SPECIES distributions have together, as it is for each. */
BoltzStatus boltz_symmetry_find(const BoltzSymmetryData *members, int count, int dimension, BoltzSymmetry *symmetry,
                                BoltzError *error);

/* The point of the survey grid with this index. */
void boltz_survey_point(const BoltzDistributionTraits *data, int dimension, size_t index, double *point);

#endif
