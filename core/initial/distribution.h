/* Initial data of any type as a function that can be sampled.
 *
 * Coordinates are in thermal units: x = (v - velocity) / sqrt(temperature), and values are scaled to density 1. The
 * shift is taken out before anything is rounded, so a fast drift or an extreme magnitude costs no accuracy. */
#ifndef BOLTZ_INITIAL_DISTRIBUTION_H
#define BOLTZ_INITIAL_DISTRIBUTION_H

#include "core/problem.h"
#include "core/space/integrals.h"

typedef struct BoltzDistribution BoltzDistribution;

enum { BOLTZ_SURVEY_POINTS = 64, BOLTZ_MAX_PEAKS = 24, BOLTZ_MIN_GRID_POINTS = 4 };

typedef struct {
    double density, velocity[3], temperature; /* in the problem's units, as exact as the data allows */
    BoltzIntegrals integrals;                 /* in thermal units, and as exact */

    /* A coarse increasing grid, in thermal units, that covers the data and has a point on each of its peaks. */
    int survey_points[3];
    double survey[3][BOLTZ_SURVEY_POINTS];
    int peak_count;
    double peaks[BOLTZ_MAX_PEAKS][3];

    double data_error;    /* over the peak: what samples leave uncertain (spacing, noise, a cut edge); else 0 */
    double lowest;        /* the most negative value seen, over the peak; else 0 */
    double tail_power;    /* p, if f falls only like |v|^-p; else 0 */
    char data_cause[200]; /* what data_error comes from and what would lower it, as a clause for a warning */
} BoltzDistributionTraits;

/* Refuses data that is not finite, has no positive mass or temperature, or does not decay, naming the cause.
 * The distribution borrows what `initial` points to. */
BoltzStatus boltz_distribution_create(const BoltzInitial *initial, int dimension, BoltzDistribution **distribution,
                                      BoltzError *error);
void boltz_distribution_destroy(BoltzDistribution *distribution);

const BoltzDistributionTraits *boltz_distribution_traits(const BoltzDistribution *distribution);

/* Values on a tensor grid, last axis fastest. Coordinates come in any order and may lie very far out; an axis may
 * have one point. Fails if a value is not finite. One thread at a time. */
BoltzStatus boltz_distribution_sample(BoltzDistribution *distribution, const int *points, const double *const *axes,
                                      double *values, BoltzError *error);

/* The same at scattered points, which have three coordinates each. */
BoltzStatus boltz_distribution_sample_at(BoltzDistribution *distribution, size_t count, const double (*points)[3],
                                         double *values, BoltzError *error);

/* Writes one axis of a survey grid: even steps from `low` to `high`, and these coordinates of peaks. Returns how many.
 */
int boltz_survey_axis(double low, double high, int peak_count, const double *peaks, double *axis);

#endif
