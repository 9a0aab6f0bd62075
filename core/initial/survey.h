/* Where the data lies: its peaks, and the survey grid of its traits. */
#ifndef BOLTZ_INITIAL_SURVEY_H
#define BOLTZ_INITIAL_SURVEY_H

#include "core/initial/source.h"

typedef struct {
    double height, position[3];
    double width[3]; /* like a Gaussian's deviation; only formulas have it */
} BoltzPeak;

/* The highest peaks seen so far, highest first. */
typedef struct {
    int count;
    BoltzPeak at[BOLTZ_MAX_PEAKS];
} BoltzPeaks;

void boltz_peaks_add(BoltzPeaks *peaks, const BoltzPeak *peak);

/* Adds the samples whose magnitude is above `least` and above their neighbours'; of a plateau, its first corner.
 * Samples on a face count only `with_faces`. */
void boltz_find_peaks(const BoltzTensorGrid *grid, const double *values, double least, bool with_faces,
                      BoltzPeaks *peaks);

/* The largest magnitude among the first and last samples of each axis. */
double boltz_largest_on_faces(const BoltzTensorGrid *grid, const double *values);

/* Sets the survey grid: even steps across the box, and the peaks. All in thermal units. */
void boltz_set_survey(BoltzDistribution *distribution, const double *low, const double *high, const BoltzPeaks *peaks);

/* Widens the survey grid of rough data for what its smoothing adds. */
void boltz_widen_survey(BoltzDistribution *distribution);

/* Sets the survey grid, the box and the lowest value from samples in the source's coordinates, once the view is set.
 * With `known` NULL, the peaks are those of the samples. */
void boltz_survey_samples(BoltzDistribution *distribution, const BoltzTensorGrid *grid, const double *values,
                          const BoltzPeaks *known);

#endif
