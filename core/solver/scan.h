/* The two measuring steps behind resolution.h. */
#ifndef BOLTZ_SOLVER_SCAN_H
#define BOLTZ_SOLVER_SCAN_H

#include "core/solver/resolution.h"

/* Sets `lines`, from the data's survey. */
BoltzStatus boltz_scan_pick_lines(BoltzScan *scan, BoltzError *error);

/* Sets `errors`, for the scan's scales and capacity. With a `rate`, they are mainly those of Q over `peak`. */
BoltzStatus boltz_scan_fill_errors(BoltzScan *scan, const BoltzExpansion *rate, double peak, BoltzError *error);

#endif
