/* A rule for the integrals of one rough function times any smooth one, over a disc or a ball.
 *
 * It is a product of Gauss panels in the angles and the radius. The caller's panels resolve the smooth factor, and are
 * split wherever the rough one needs it. The radius is innermost, so a jump across the rays costs one search on each.
 */
#ifndef BOLTZ_QUADRATURE_BALL_H
#define BOLTZ_QUADRATURE_BALL_H

#include "core/base/error.h"

#include <stdbool.h>

enum { BOLTZ_BALL_PANEL_POINTS = 16, BOLTZ_BALL_MAX_ENDS = 160 };

/* Points are measured from the centre, and the polar axis is the first. */
typedef struct {
    int dimension;
    int polar_panels, azimuth_panels; /* over half a turn and a whole one; a disc has only the second */
    double radius;
    double tolerance; /* relative */
    /* Writes the ends of a ray's panels, in any order and with 0 among them, and returns their count. */
    int (*ends)(void *context, const double *direction, double *radii);
    double (*function)(void *context, const double *point);
    /* Takes a node, whose weight includes the function. */
    void (*take)(void *context, const double *point, double weight);
    /* Asked before each panel. After false, the nodes are of no use. */
    bool (*may_go_on)(void *context);
    void *context;
} BoltzBall;

/* Angles are refined for what lies within a few units of the centre. */
BoltzStatus boltz_ball_rule(const BoltzBall *ball, BoltzError *error);

#endif
