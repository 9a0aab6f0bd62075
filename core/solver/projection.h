/* Between values and expansions, and the sizes of expansions. */
#ifndef BOLTZ_SOLVER_PROJECTION_H
#define BOLTZ_SOLVER_PROJECTION_H

#include "core/base/arena.h"
#include "core/solver/model.h"

enum { BOLTZ_MAX_NODES = 4 * BOLTZ_MAX_WIDTH };

/* Values on the cube of a space's nodes. */
typedef struct {
    int dimension, count;
    double nodes[BOLTZ_MAX_NODES], weights[BOLTZ_MAX_NODES];
    double *values;
} BoltzNodal;

/* `count` Lobatto nodes, or the periodic points, with room for values. */
BoltzStatus boltz_nodal_create(const BoltzSpace *space, int count, BoltzArena *arena, BoltzNodal *nodal,
                               BoltzError *error);

/* The nodes must be those of the same basis and scale; a Chebyshev space may have other modes. */
BoltzStatus boltz_nodal_project(const BoltzNodal *nodal, const BoltzSpace *space, double *coefficients,
                                BoltzError *error);

/* The largest difference between the values and an expansion in any space. */
BoltzStatus boltz_nodal_distance(const BoltzNodal *nodal, const BoltzExpansion *expansion, double *distance,
                                 BoltzError *error);

/* The largest difference from the data on its survey, which has a point on peaks that fit between any nodes. */
BoltzStatus boltz_survey_distance(const BoltzModel *model, const BoltzExpansion *expansion, double *distance,
                                  BoltzError *error);

/* Writes the projection of `from` on the Chebyshev space of `to`. */
BoltzStatus boltz_expansion_transfer(const BoltzExpansion *from, const BoltzExpansion *to, BoltzError *error);

/* The largest difference of two expansions, on nodes that resolve the first. */
BoltzStatus boltz_expansion_distance(const BoltzExpansion *fine, const BoltzExpansion *other, double *distance,
                                     BoltzError *error);

/* matrix[width][3]: the projections of M, (v - mean) M and (v - mean)^2 M along one axis, for the equilibrium M. */
void boltz_project_maxwellian(const BoltzModel *model, const BoltzSpace *space, int axis, double *matrix);

BoltzStatus boltz_project_equilibrium(const BoltzModel *model, const BoltzExpansion *equilibrium, BoltzError *error);

/* The largest value on the outermost points of a periodic space, over the peak; 0 for other spaces. */
double boltz_periodic_edge(const BoltzSpace *space, const double *values);

/* The extremes of many expansions in one space, cheaply. */
typedef struct {
    int dimension, count;
    const double *trial;
    int width;
    double *values, *scratch;
} BoltzGauge;

typedef struct {
    double lowest, largest; /* value, and absolute value; the latter is NaN if any is */
} BoltzExtremes;

BoltzStatus boltz_gauge_create(const BoltzSpace *space, BoltzArena *arena, BoltzGauge *gauge, BoltzError *error);
BoltzExtremes boltz_gauge_read(const BoltzGauge *gauge, const double *coefficients);

#endif
