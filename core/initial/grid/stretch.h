/* An axis as a smooth function of its index, so that data on a stretched grid can be interpolated at even steps. */
#ifndef BOLTZ_INITIAL_GRID_STRETCH_H
#define BOLTZ_INITIAL_GRID_STRETCH_H

/* How far the middle of a cell is in doubt, as a fraction of the cell. It is small only on a smoothly spaced axis. */
double boltz_stretch_doubt(int points, const double *nodes, int cell);

/* The fractional index of a coordinate between the first node and the last. */
double boltz_stretch_index(int points, const double *nodes, double coordinate);

#endif
