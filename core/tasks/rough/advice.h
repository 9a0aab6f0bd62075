/* What a driver is told beside smoothed data: how well to resolve each field, and how narrow a frame may become. */
#ifndef BOLTZ_TASKS_ROUGH_ADVICE_H
#define BOLTZ_TASKS_ROUGH_ADVICE_H

#include "core/tasks/rough/smoothing.h"

/* A species that is taken as it is gets the doubt of the smoothed ones, by their share of its collisions. */
void boltz_share_doubt(const BoltzSmoothing *smoothing, BoltzOpenData *data);

/* All of it, once, for data whose widths are final. Its fields may be resolved `slack` times less well. */
void boltz_advise(const BoltzSmoothing *smoothing, double slack, BoltzOpenData *data);

#endif
