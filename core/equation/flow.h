/* The terms that move particles between collisions:
 *     diffusion lap(f) + stretch div(v f) + slope . grad(f) + shear v_y df/dv_x.
 * They are linear and stiff, so a stepper solves for them. Their moments up to the heat flux follow from those of f by
 * parts, and every rate is given these exactly. */
#ifndef BOLTZ_EQUATION_FLOW_H
#define BOLTZ_EQUATION_FLOW_H

#include "core/equation/equation.h"

/* Along the axes of the space. */
typedef struct {
    double diffusion, stretch, slope[3], shear;
    double
        smoothing; /* less this times the eighth derivative along each axis, which changes no moment below the eighth */
    double drag;   /* a further loss, at this times the flow's profile, whose moments are given back */
} BoltzFlowRates;

typedef struct {
    const BoltzEquation *equation; /* of one species: for its space, and to measure and set moments. It is borrowed. */
    int sheared;                   /* the axis of x, which that of y follows; or -1 */
    double (*profile)(const void *context, double speed); /* of the drag; used only while the flow is created */
    const void *context;
} BoltzFlowSetup;

typedef struct BoltzFlow BoltzFlow;

BoltzStatus boltz_flow_create(const BoltzFlowSetup *setup, BoltzArena *arena, BoltzFlow **flow, BoltzError *error);

/* Of a rate and a solution, in a space with shear or without. */
BoltzCost boltz_flow_cost(const BoltzSpace *space, bool sheared);

void boltz_flow_add(BoltzFlow *flow, const BoltzFlowRates *rates, const double *f, double *rate);

/* Prepares to solve f - time * (the terms at these rates) f = sides. */
BoltzStatus boltz_flow_freeze(BoltzFlow *flow, const BoltzFlowRates *rates, double time, BoltzError *error);

/* Returns whether the length of the residual came below `tolerance`. */
bool boltz_flow_solve(BoltzFlow *flow, const double *sides, double tolerance, double *f);

#endif
