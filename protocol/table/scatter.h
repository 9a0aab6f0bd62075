/* Gathers rows (vx, vy, vz, f), in any order, into a tensor grid. */
#ifndef BOLTZ_TABLE_SCATTER_H
#define BOLTZ_TABLE_SCATTER_H

#include "protocol/table/table.h"

#include <stdint.h>

/* The distinct coordinates seen on one axis, sorted, each with the number of its arrival. */
typedef struct {
    int count;
    double coordinates[BOLTZ_MAX_AXIS_POINTS];
    uint16_t arrivals[BOLTZ_MAX_AXIS_POINTS];
} ScatterAxis;

/* Starts as zeros but for `request`. The owner releases `rows`. */
typedef struct {
    const BoltzTableRequest *request;
    ScatterAxis axes[3];
    BoltzBuffer rows;
} Scatter;

bool scatter_add(Scatter *scatter, const double *velocity, double value, size_t line);

/* Fails unless every point of the grid has exactly one row. */
bool scatter_finish(Scatter *scatter, BoltzTable *table);

#endif
