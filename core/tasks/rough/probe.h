/* One species in an output of the wide problem, as far as it is needed to measure the narrow one against it. */
#ifndef BOLTZ_TASKS_ROUGH_PROBE_H
#define BOLTZ_TASKS_ROUGH_PROBE_H

#include "core/base/arena.h"
#include "core/tasks/rough/smoothing.h"

typedef struct BoltzProbe BoltzProbe;

BoltzStatus boltz_probe_create(const BoltzSmoothing *smoothing, int a, const BoltzOutput *wide, BoltzArena *arena,
                               BoltzProbe **probe, BoltzError *error);

/* Raises `apart` to the distances of that species in the same output of the narrow problem. */
BoltzStatus boltz_probe_compare(const BoltzProbe *probe, const BoltzOutput *narrow, BoltzDistances *apart,
                                BoltzError *error);

#endif
