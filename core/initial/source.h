/* What each type of initial data provides. A source works in coordinates and values of its own choosing. */
#ifndef BOLTZ_INITIAL_SOURCE_H
#define BOLTZ_INITIAL_SOURCE_H

#include "core/base/arena.h"
#include "core/initial/distribution.h"

#include <math.h>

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

/* Whether the velocities within a beam of this width are lost in the rounding of its drift; both in thermal units. */
static inline bool boltz_is_lost_in_drift(double width, double drift) {
    return width <= 1e-12 * (1 + fabs(drift)) && width < 1e-3;
}

typedef struct BoltzLattice BoltzLattice;

/* Gives `smooth`, which has its traits and works in thermal units, its source. */
typedef BoltzStatus BoltzSmoother(BoltzDistribution *rough, BoltzDistribution *smooth, BoltzError *error);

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

    /* The rest is for data that can be smoothed. */
    BoltzSmoother *smooth;
    /* For boltz_smooth_on_lattice: allocates and fills a lattice that has the data's axes and box, or finds it better.
     */
    BoltzStatus (*spread)(BoltzDistribution *distribution, double width, BoltzLattice *lattice, BoltzError *error);
    BoltzLattice *lattice;
    /* Sets one form of the data, with the source's own values. */
    BoltzStatus (*outline)(BoltzDistribution *distribution, BoltzSharpData *data, BoltzError *error);
};

BoltzSmoother boltz_smooth_on_lattice;

/* Fills in the traits and the source, and the view unless it works in thermal units. */
typedef BoltzStatus BoltzSourceOpener(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error);

BoltzSourceOpener boltz_open_bkw, boltz_open_maxwellians, boltz_open_expression, boltz_open_grid, boltz_open_state,
    boltz_open_particles;

#endif
