/* Telling smooth samples, however coarse, from those with jumps or kinks, and from noisy ones. */
#ifndef BOLTZ_INITIAL_GRID_TEXTURE_H
#define BOLTZ_INITIAL_GRID_TEXTURE_H

#include "core/initial/source.h"

typedef struct {
    bool rough;
    double noise; /* the variance of a sample over its value, times the volume of its cell; 0 if they are not noisy */
} BoltzTexture;

/* The samples are taken to be zero outside the grid. */
BoltzStatus boltz_grid_texture(const BoltzTensorGrid *grid, const double *values, double peak, BoltzTexture *texture,
                               BoltzError *error);

#endif
