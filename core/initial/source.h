/* What each type of initial data provides, and the helpers they share. */
#ifndef BOLTZ_INITIAL_SOURCE_H
#define BOLTZ_INITIAL_SOURCE_H

#include "core/base/arena.h"
#include "core/initial/distribution.h"

/* Always three axes: in 2D the last has one point, at 0. */
typedef struct {
    int points[3];
    const double *axes[3];
} BoltzTensorGrid;

struct BoltzDistribution {
    int dimension;
    BoltzDistributionTraits traits;
    BoltzArena arena; /* holds `source` */
    void *source;
    BoltzStatus (*sample)(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error);
    void (*release)(void *source); /* for what is not in the arena; may be NULL */
};

/* Fills in all of `distribution` but its dimension. */
typedef BoltzStatus BoltzSourceOpener(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error);

BoltzSourceOpener boltz_open_bkw, boltz_open_maxwellians;

enum { BOLTZ_MAX_PEAKS = 24 };

/* The highest peaks seen so far, highest first. */
typedef struct {
    int count;
    struct {
        double height, position[3];
    } at[BOLTZ_MAX_PEAKS];
} BoltzPeaks;

void boltz_peaks_add(BoltzPeaks *peaks, double height, const double *position);

/* Sets the survey grid: even steps across the box, and the peaks. All in thermal units. */
void boltz_set_survey(BoltzDistribution *distribution, const double *low, const double *high, const BoltzPeaks *peaks);

#endif
