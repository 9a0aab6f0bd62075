/* Initial data of any type as a function that can be sampled.
 *
 * Coordinates are in thermal units: x = (v - velocity) / sqrt(temperature), and values are scaled to density 1. The
 * temperature is the data's own, but for a species that is too cold to be measured in that: `integrals` then show less.
 * The shift is taken out before anything is rounded, so a fast drift or an extreme magnitude costs no accuracy. */
#ifndef BOLTZ_INITIAL_DISTRIBUTION_H
#define BOLTZ_INITIAL_DISTRIBUTION_H

#include "core/problem.h"
#include "core/space/integrals.h"
#include "core/space/sharp/sharp.h"

typedef struct BoltzDistribution BoltzDistribution;

enum { BOLTZ_SURVEY_POINTS = 64, BOLTZ_MAX_PEAKS = BOLTZ_MAX_SHARP_PEAKS, BOLTZ_MIN_GRID_POINTS = 4 };

typedef enum {
    BOLTZ_MAYBE_SMOOTH, /* only trying to resolve it can tell */
    BOLTZ_ROUGH,        /* samples with a jump, a kink or noise */
    BOLTZ_SINGULAR      /* it has mass on a point, a line or a plane, and cannot be sampled until it is smoothed */
} BoltzRoughness;

typedef struct {
    double density, velocity[3], temperature; /* in the problem's units, as exact as the data allows */
    BoltzIntegrals integrals;                 /* in thermal units, and as exact */

    /* A coarse increasing grid, in thermal units, that covers the data and has a point on each of its peaks. */
    int survey_points[3];
    double survey[3][BOLTZ_SURVEY_POINTS];
    int peak_count;
    double peaks[BOLTZ_MAX_PEAKS][3];

    double low[3], high[3]; /* in thermal units: a box that holds all but a negligible part */

    BoltzRoughness roughness;
    double sample_size;     /* the count of equal particles that would be as noisy; 0 without noise */
    double smoothing;       /* the width of the kernel that has smoothed it, in thermal units; else 0 */
    double least_smoothing; /* a kernel up to this width leaves it as it is */
    double moment_doubt;    /* of `integrals`, beyond rounding */

    double data_error;    /* over the peak: what samples leave uncertain (spacing, noise, a cut edge); else 0 */
    double lowest;        /* the most negative value seen, over the peak; else 0 */
    double tail_power;    /* p, if f falls only like |v|^-p; else 0 */
    char data_cause[200]; /* what data_error comes from and what would lower it, as a clause for a warning */
} BoltzDistributionTraits;

/* Initial data that is open already, and perhaps smoothed. All of it is borrowed. */
struct BoltzOpenData {
    BoltzDistribution *distribution;
    const BoltzSharpData *sharp; /* optional: the data before it was smoothed, for fields to show */
    bool *is_rough;     /* optional: data that no modes resolve sets this, and is refused so that it can be smoothed */
    double field_doubt; /* over its peak: what smoothing other species leaves uncertain, and so need not be resolved */
    /* Smoothing leaves it wider than its temperature says: a frame keeps this speed, times exp(-fading time). */
    double least_speed, fading;
    bool is_carried;           /* driving moves or blurs `sharp`, so that is shown only at time 0 */
    bool is_assessed_later;    /* smoothing has errors to add, so it is too early to warn that the accuracy is missed */
    bool has_default_accuracy; /* the job states none, whatever share of it this problem has */
};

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

/* Whether boltz_distribution_smooth takes it. Stored states, BKW and heavy tails are never smoothed. */
bool boltz_distribution_can_smooth(const BoltzDistribution *distribution);

/* Takes this speed as the thermal one, if it is more. Data that can be smoothed takes it until it is. */
void boltz_distribution_widen(BoltzDistribution *rough, double speed);

/* A new distribution with the same units and moments, smoothed (smoothing/kernel.h) to this width in thermal units, or
 * to more if its extent allows no less. A wider one after a narrower one costs least. */
BoltzStatus boltz_distribution_smooth(BoltzDistribution *rough, double width, BoltzDistribution **smooth,
                                      BoltzError *error);

/* Lets a smoothed distribution's field be resolved this many times less well. */
void boltz_distribution_loosen(BoltzDistribution *smooth, double factor);

/* The data in a form that a result can keep, which lasts as long as the distribution. It must not be singular. */
BoltzStatus boltz_distribution_outline(BoltzDistribution *distribution, BoltzSharpData *data, BoltzError *error);

/* Writes one axis of a survey grid: even steps from `low` to `high`, and these coordinates of peaks. Returns how many.
 */
int boltz_survey_axis(double low, double high, int peak_count, const double *peaks, double *axis);

#endif
