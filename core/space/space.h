/* The functions that f is expanded in: products of one function from each axis. Coefficients have the last axis
 * fastest.
 *
 * Each axis takes one coordinate, in order, but the last may be a radial one that spans all that are left. So a space
 * for 3D data with an axis of symmetry has two axes: one for x, and one for the distance in y and z. Their number is
 * the space's rank. */
#ifndef BOLTZ_SPACE_SPACE_H
#define BOLTZ_SPACE_SPACE_H

#include "core/base/error.h"
#include "core/space/axis.h"

#include <stdbool.h>
#include <stddef.h>

/* Every axis has the same kind of basis. */
typedef struct {
    int dimension;
    BoltzAxis axes[3];
} BoltzSpace;

/* The initialiser of a cube: a space with the same whole line for every coordinate. */
#define BOLTZ_CUBE(dimension, basis, modes, scale)                                                                     \
    { dimension, {{basis, modes, scale, 0}, {basis, modes, scale, 0}, {basis, modes, scale, 0}}, }

typedef struct {
    BoltzSpace space;
    double *coefficients;
} BoltzExpansion;

int boltz_space_rank(const BoltzSpace *space);
size_t boltz_space_size(const BoltzSpace *space);
bool boltz_space_is_cube(const BoltzSpace *space);
bool boltz_spaces_equal(const BoltzSpace *a, const BoltzSpace *b);

/* The first of the axes with most modes. */
const BoltzAxis *boltz_space_finest(const BoltzSpace *space);

/* The expansion on a tensor grid with a list of coordinates for each axis. */
BoltzStatus boltz_space_evaluate(const BoltzSpace *space, const double *coefficients, const int *points,
                                 const double *const *axes, double *values, BoltzError *error);

/* The expansion at scattered points, which have a coordinate for each dimension. */
BoltzStatus boltz_space_evaluate_at(const BoltzSpace *space, const double *coefficients, size_t count,
                                    const double (*points)[3], double *values, BoltzError *error);

#endif
