/* From f to the waves of the gain, one radius at a time. There are two forms: grid/ for a space with an axis for each
 * coordinate, and rings/ for one whose last axis is radial, where a centre stands for a whole ring of them. */
#ifndef BOLTZ_POLAR_GAIN_H
#define BOLTZ_POLAR_GAIN_H

#include "core/collision/polar/radius.h"

/* The sum of a function over the centres of the whole grid, and that of its squares. */
typedef struct {
    double sum, squares;
} BoltzShellSize;

/* Sums the shells of one distribution with rules of any order, to compare them. */
typedef struct BoltzShellTrial {
    size_t size;  /* of a shell's array, at most */
    int products; /* rings: how many the distribution takes; see rings/products.h */
    BoltzStatus (*sum)(struct BoltzShellTrial *trial, double radius, int order, double *shell, BoltzError *error);
    /* Of `shell` less `other`, which may be NULL. Both are from the radius of the last sum. */
    BoltzShellSize (*measure)(const struct BoltzShellTrial *trial, const double *shell, const double *other);
} BoltzShellTrial;

typedef struct {
    /* By rank: limits that keep one evaluation within seconds, or with three axes a minute or two. */
    int most_centres[4], highest_order[4];

    /* The directions that a rule of this order has. */
    int (*directions)(const BoltzSpace *space, int order);
    /* Sets the flops and the operations of each radius, and returns the cost of the rest. */
    BoltzCost (*cost)(const BoltzOperatorSetup *setup, BoltzRadius *radii);
    /* Sets the pieces of each radius. */
    BoltzStatus (*create)(const BoltzOperatorSetup *setup, const BoltzWaves *waves, BoltzRadius *radii,
                          BoltzArena *arena, void **gain, BoltzError *error);
    /* An evaluation begins on one thread. Each thread then adds pieces to a spectrum of zeros, and finishes it. */
    void (*begin)(void *gain, const double *f);
    void (*add)(const void *gain, int thread, const BoltzRadius *radius, int first, int end, double *spectrum);
    void (*finish)(const void *gain, int thread, double *spectrum); /* may be NULL */

    /* With the reach and the tolerance of the setup's rule, and this spacing. */
    BoltzStatus (*open_trial)(const BoltzOperatorSetup *setup, const BoltzExpansion *f, double spacing,
                              BoltzArena *arena, BoltzShellTrial **trial, BoltzError *error);
} BoltzGainForm;

extern const BoltzGainForm boltz_grid_gain, boltz_ring_gain;

static inline const BoltzGainForm *boltz_gain_form(const BoltzSpace *space) {
    return space->axes[boltz_space_rank(space) - 1].radial ? &boltz_ring_gain : &boltz_grid_gain;
}

/* Makes the waves and the radii of the setup's rule, and the gain of its form. All three stay where they are. */
BoltzStatus boltz_gain_create(const BoltzOperatorSetup *setup, BoltzArena *arena, BoltzWaves *waves,
                              BoltzRadius **radii, void **gain, BoltzError *error);

#endif
