/* A problem with rough data, as two with smooth data. The first is the one to solve. The second is smoothed more and
 * costs less, and the distance between their answers shows what smoothing has done. */
#ifndef BOLTZ_TASKS_ROUGH_SMOOTHING_H
#define BOLTZ_TASKS_ROUGH_SMOOTHING_H

#include "core/solve.h"
#include "core/tasks/rough/look.h"
#include "core/tasks/rough/species.h"

#include <math.h>

/* It owns the distributions of the rough species, and borrows the others. */
typedef struct {
    BoltzProblem problem;
    BoltzOpenData data[BOLTZ_MAX_SPECIES];
} BoltzSmoothProblem;

/* All zeros for a species that is taken as it is. */
typedef struct {
    BoltzDistribution *rough;    /* borrowed */
    BoltzDistribution *detailed; /* a sample, smoothed less than in the narrow problem, as its noise allows; or NULL */
    BoltzSharpData sharp;
    double width;       /* in the narrow problem, in the problem's units */
    double shown_width; /* likewise, of the data as a field shows it */
    bool concentrated;  /* much of the mass lies within a width of a point, a line or a plane */
    double noise;       /* of a sample as it is shown, over its peak */
    double bias;        /* likewise, what smoothing has taken from the detailed copy */
} BoltzSmoothedSpecies;

/* It points into itself, so it stays where it is. */
typedef struct {
    const BoltzProblem *original;
    BoltzSpeciesList *list; /* borrowed */
    double accuracy;        /* of the moments */
    BoltzSmoothProblem narrow, wide;
    BoltzLook look; /* of the narrow one */
    BoltzSmoothedSpecies species[BOLTZ_MAX_SPECIES];
} BoltzSmoothing;

/* Chooses a width for each rough species, and makes the narrow problem. If another species turns out to be rough, this
 * marks it and fails. Release it even then. */
BoltzStatus boltz_smoothing_create(BoltzSpeciesList *list, BoltzSmoothing *smoothing, BoltzError *error);
BoltzStatus boltz_smoothing_add_wide(BoltzSmoothing *smoothing, BoltzError *error);
void boltz_smoothing_release(BoltzSmoothing *smoothing);

typedef struct {
    double field, moments; /* over the peak, and in the thermal units of the frame */
    double lag;            /* of a mixture: the most that a frame's speed has been above its species' own, as a ratio */
} BoltzDistances;

/* Turns the report of the narrow problem into that of the original, given how far apart the two answers were for each
 * species. */
void boltz_smoothing_assess(const BoltzSmoothing *smoothing, const BoltzDistances *apart, BoltzReport *report);

/* The wide problem has this many times the width of the narrow one, and takes about this share of its time. */
#define BOLTZ_WIDE_RATIO 1.5
#define BOLTZ_WIDE_COST 0.3

/* That of a temperature along one axis, in thermal units. */
static inline double boltz_moment_noise(double sample_size) {
    return sqrt(2 / sample_size);
}

BoltzStatus boltz_smoothing_solve(BoltzSmoothing *smoothing, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                                  const BoltzObserver *observer, BoltzReport *report, BoltzError *error);

#endif
