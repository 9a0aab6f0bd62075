/* Solves a problem and keeps everything that the solver hands over. */
#ifndef BOLTZ_TESTS_RECORDING_H
#define BOLTZ_TESTS_RECORDING_H

#include "core/base/arena.h"
#include "core/solve.h"

enum { RECORDING_MOST_OUTPUTS = 64 };

typedef struct {
    int stop_after; /* steps; 0 for never */
    int threads;    /* 0 for one */
    const BoltzCheckpoint *resume;

    BoltzStatus status;
    BoltzError error;
    BoltzReport report;
    int count, steps;
    BoltzOutput outputs[RECORDING_MOST_OUTPUTS]; /* by index */
    BoltzCheckpoint checkpoint;                  /* the last */
    BoltzArena arena;
} Recording;

/* `recording` is all zeros but for its first three fields. */
void recording_try(const BoltzProblem *problem, Recording *recording);

/* The same, and fails the test if the solver fails. */
void recording_solve(const BoltzProblem *problem, Recording *recording);

void recording_release(Recording *recording);

bool recording_warns(const Recording *recording, const char *words);

/* The largest difference of two states on a grid over the second one's box, over the second one's peak. */
double recording_difference(const BoltzState *state, const BoltzState *truth);

/* The largest such difference over all outputs. */
double recording_error(const Recording *recording, const Recording *truth);

/* The largest difference of a stress or a heat flux over all outputs, in thermal units. */
double recording_moment_error(const Recording *recording, const Recording *truth);

#endif
