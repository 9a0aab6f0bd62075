/* The particles that a flow carries past the reach of the collision rule. They would never collide there, and would
 * gain energy without end. So they are taken away, and their moments up to the heat flux are given to the bulk. What
 * this moves is an error of the run, and shows when the reach must grow. */
#ifndef BOLTZ_EQUATION_SPILL_H
#define BOLTZ_EQUATION_SPILL_H

#include "core/equation/equation.h"
#include "core/space/product.h"

typedef struct {
    const BoltzEquation *equation; /* of one species; borrowed */
    double edge;
    BoltzProduct ramp;
    double *term;
} BoltzSpill;

/* What is taken in a unit of time. */
typedef struct {
    BoltzIntegrals integrals;
    double fourth; /* against |v|^4 */
    bool rippled;  /* most of it cancels, so it is not a tail */
} BoltzSpilt;

/* From 0 well within the edge to 1 well past it. */
double boltz_spill_ramp(double speed, double edge);

BoltzStatus boltz_spill_create(const BoltzEquation *equation, double edge, BoltzArena *arena, BoltzSpill *spill,
                               BoltzError *error);

/* `strength` is the rate at which particles are taken well past the edge. */
BoltzSpilt boltz_spill_add(const BoltzSpill *spill, double strength, const double *f, double *rate);

#endif
