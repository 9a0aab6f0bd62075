/* A model of the states between the data and its equilibrium, for choosing a resolution.
 *
 * Where the collision frequency nu varies with speed, a part of f - M decays like exp(-t nu(v)). That factor narrows
 * with time, so for a while the solution has finer features than either of its ends. */
#ifndef BOLTZ_ACCURACY_TRANSIENT_H
#define BOLTZ_ACCURACY_TRANSIENT_H

#include "core/equation/model.h"

/* How many instants matter: none for a single evaluation or a constant frequency. */
int boltz_transient_instants(const BoltzModel *model);

/* That part at one instant, over the peak of M, on a line along `axis` through `point` where the data has `values`. */
void boltz_transient_line(const BoltzModel *model, int instant, int axis, const double *point, int count,
                          const double *coordinates, const double *values, double *out);

#endif
