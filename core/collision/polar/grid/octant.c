#include "core/collision/polar/grid/octant.h"

#include "core/numerics/quadrature/gauss.h"

#include <math.h>
#include <stdlib.h>

/* Harmonics below degree 4 * order have died out past 4 * order * sin(theta) waves on a latitude, give or take a
 * transition that widens like a cube root. */
int boltz_octant_longitudes(int order, int latitude) {
    const double sine = cos(M_PI * (latitude + 0.5) / (2 * order + 0.5));
    return (int)fmin(order, ceil(order * sine + 0.4 * cbrt(order)));
}

int boltz_octant_count(int dimension, int order) {
    int count = 0;
    for (int latitude = 0; latitude < order; latitude++)
        count += dimension == 2 ? 1 : boltz_octant_longitudes(order, latitude);
    return count;
}

static BoltzDirection *write_arc(int count, double height, double weight, BoltzDirection *next) {
    const double radius = sqrt(1 - height * height), step = M_PI_2 / count;
    for (int i = 0; i < count; i++)
        *next++ =
            (BoltzDirection){{radius * cos(step * (i + 0.5)), radius * sin(step * (i + 0.5)), height}, weight * step};
    return next;
}

BoltzStatus boltz_octant_of_order(int dimension, int order, BoltzArena *arena, BoltzOctant *octant, BoltzError *error) {
    const int count = boltz_octant_count(dimension, order);
    BoltzDirection *next = boltz_arena_alloc(arena, count, sizeof *next);
    double *heights = boltz_arena_doubles(arena, order), *weights = boltz_arena_doubles(arena, order);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *octant = (BoltzOctant){count, order, next};
    if (dimension == 2) {
        write_arc(order, 0, 1, next);
        return BOLTZ_OK;
    }
    BOLTZ_TRY(boltz_gauss_radial(order, 1, 0, heights, weights, error));
    for (int latitude = 0; latitude < order; latitude++)
        next = write_arc(boltz_octant_longitudes(order, latitude), heights[latitude], weights[latitude], next);
    return BOLTZ_OK;
}

static int by_latitude(const void *left, const void *right) {
    const double *a = ((const BoltzDirection *)left)->axis, *b = ((const BoltzDirection *)right)->axis;
    return a[2] != b[2] ? (a[2] > b[2]) - (a[2] < b[2]) : (a[1] > b[1]) - (a[1] < b[1]);
}

BoltzStatus boltz_octant_of_rule(int dimension, int size, BoltzArena *arena, BoltzOctant *octant, BoltzError *error) {
    BoltzDirection *all = boltz_arena_alloc(arena, size, sizeof *all);
    if (!all)
        return BOLTZ_FAIL_MEMORY(error);
    if (!boltz_sphere_rule(dimension, size, all))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/directions", "no rule has %d directions", size);
    *octant = (BoltzOctant){.directions = all};
    for (int i = 0; i < size; i++) {
        BoltzDirection direction = all[i];
        bool inside = true;
        for (int axis = 0; axis < dimension; axis++) {
            inside = inside && direction.axis[axis] >= 0;
            /* Flipping a zero gives the same direction again. */
            direction.weight /= direction.axis[axis] == 0 ? 2 : 1;
        }
        if (inside)
            all[octant->count++] = direction;
    }
    qsort(all, octant->count, sizeof *all, by_latitude);
    for (int i = 0; i < octant->count; i++)
        octant->latitudes += i == 0 || all[i].axis[dimension - 1] != all[i - 1].axis[dimension - 1];
    return BOLTZ_OK;
}
