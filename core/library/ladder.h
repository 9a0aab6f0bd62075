/* Operators for the collisions of one species with itself, kept from cell to cell.
 *
 * Each shape of cell has a ladder of ever finer levels. A level is made when it is first needed, from its key alone, so
 * what is kept changes the time that a cell takes and never its result. */
#ifndef BOLTZ_LIBRARY_LADDER_H
#define BOLTZ_LIBRARY_LADDER_H

#include "core/collision/operator.h"
#include "core/library/frequency.h"
#include "core/library/interpolation.h"
#include "core/library/shape.h"
#include "core/space/correction.h"

/* The first two levels of a ladder as the solver's own search found them, for a cell of this shape. */
typedef struct {
    BoltzShape shape;
    BoltzOperatorSetup setups[2]; /* only the spaces and the quadratures count */
} BoltzFoundLevels;

/* One species. It borrows all this. */
typedef struct {
    const BoltzGrid *grid;
    const BoltzKernel *kernel;
    double kernel_speed; /* that the kernel was made for */
    double accuracy;
    const BoltzFoundLevels *found; /* optional */
} BoltzCollider;

typedef struct {
    BoltzShape shape;
    double speed; /* that its kernel is for */
    int step;     /* 0 for the coarsest */
    bool found;   /* it is on the collider's found ladder, and has no shape */
} BoltzLevelKey;

typedef struct BoltzLevel {
    struct BoltzLevel *older; /* the one that was used before it */
    BoltzLevelKey key;
    BoltzArena arena;
    BoltzKernel *kernel;
    BoltzOperatorSetup setup;
    BoltzProjector projector;
    double bytes, operations;

    /* Whoever first needs one of these makes it. */
    BoltzOperator *collision;
    BoltzIntegrator integrator;
    BoltzCorrection *correction;
    BoltzFrequency *frequency;
} BoltzLevel;

/* The levels that one thread keeps. Starts as zeros but for the machine. */
typedef struct {
    BoltzMachine machine;
    BoltzLevel *newest;
} BoltzLadders;

/* Finds or makes a level. `below` is the one of the step before, if there is such a step. Sets `level` to NULL if it
 * would be past the solver's limits. */
BoltzStatus boltz_ladders_level(BoltzLadders *ladders, const BoltzCollider *collider, BoltzLevelKey key,
                                const BoltzLevel *below, BoltzLevel **level, BoltzError *error);

/* Frees the levels that were used longest ago, until the rest are within a limit. Between cells only. */
void boltz_ladders_trim(BoltzLadders *ladders);

/* Frees all. Do this after any failure. */
void boltz_ladders_clear(BoltzLadders *ladders);

#endif
