/* What each type of initial data provides. A source works in coordinates and values of its own choosing. */
#ifndef BOLTZ_INITIAL_SOURCE_H
#define BOLTZ_INITIAL_SOURCE_H

#include "core/base/arena.h"
#include "core/initial/distribution.h"

/* Always three axes: in 2D the last has one point, at 0. */
typedef struct {
    int points[3];
    const double *axes[3];
} BoltzTensorGrid;

static inline BoltzTensorGrid boltz_tensor_grid(int dimension, const int *points, const double *const *axes) {
    static const double origin = 0;
    return (BoltzTensorGrid){{points[0], points[1], dimension == 3 ? points[2] : 1},
                             {axes[0], axes[1], dimension == 3 ? axes[2] : &origin}};
}

static inline size_t boltz_tensor_grid_size(const BoltzTensorGrid *grid) {
    return (size_t)grid->points[0] * grid->points[1] * grid->points[2];
}

static inline void boltz_tensor_grid_point(const BoltzTensorGrid *grid, size_t index, double *point) {
    for (int axis = 2; axis >= 0; index /= grid->points[axis--])
        point[axis] = grid->axes[axis][index % grid->points[axis]];
}

typedef struct {
    char text[64];
} BoltzPointText;

/* "v = (1, 2)", for messages. */
BoltzPointText boltz_describe_point(int dimension, const double *point);

/* The distribution at x, in thermal units, is factor * source(centre + speed * x). */
typedef struct {
    double centre[3], speed, factor;
} BoltzView;

struct BoltzDistribution {
    int dimension;
    const char *place; /* for errors */
    BoltzDistributionTraits traits;
    BoltzView view;
    BoltzArena arena; /* holds `source` */
    void *source;
    BoltzStatus (*sample)(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error);
    /* Optional: without it, each point is sampled as a grid of its own. */
    BoltzStatus (*sample_at)(BoltzDistribution *distribution, size_t count, const double (*points)[3], double *values,
                             BoltzError *error);
    void (*release)(void *source); /* for what is not in the arena; may be NULL */
};

/* Fills in the traits and the source, and the view unless it works in thermal units. */
typedef BoltzStatus BoltzSourceOpener(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error);

BoltzSourceOpener boltz_open_bkw, boltz_open_maxwellians, boltz_open_expression, boltz_open_grid, boltz_open_state;

#endif
