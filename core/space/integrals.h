/* The integrals of a function against the polynomials that moments are made of. */
#ifndef BOLTZ_SPACE_INTEGRALS_H
#define BOLTZ_SPACE_INTEGRALS_H

#include "core/base/arena.h"
#include "core/base/tensor.h"
#include "core/space/rotation.h"
#include "core/space/space.h"

/* Against 1, x_i, x_i x_j and x_i |x|^2. */
typedef struct {
    double mass, first[3], second[3][3], third[3];
} BoltzIntegrals;

/* A table holds a number for every product of one power below BOLTZ_POWERS per axis, last axis fastest. */
enum { BOLTZ_POWER_TABLE = BOLTZ_POWERS * BOLTZ_POWERS * BOLTZ_POWERS };

/* Where a table has the given power of one axis alone. Places of several axes add up. */
int boltz_power_place(const BoltzSpace *space, int axis, int power);

/* From a table of integrals over the axes of a space. */
BoltzIntegrals boltz_integrals_of_table(const BoltzSpace *space, const double *table);

/* With x measured from `point`. */
BoltzIntegrals boltz_integrals_about(const BoltzIntegrals *integrals, const double *point);

/* In the turned axes, or with `back` in the user's again. */
BoltzIntegrals boltz_integrals_rotated(const BoltzIntegrals *integrals, const BoltzRotation *rotation, bool back);

/* With x in units of `speed`, times `factor`. */
BoltzIntegrals boltz_integrals_in_units(const BoltzIntegrals *integrals, double speed, double factor);

/* a + factor * b. */
BoltzIntegrals boltz_integrals_add(const BoltzIntegrals *a, double factor, const BoltzIntegrals *b);

/* The integral against |x|^2. */
double boltz_integrals_trace(const BoltzIntegrals *integrals);

/* Those of the Maxwellian with density and temperature 1 and this mean velocity. */
BoltzIntegrals boltz_integrals_of_maxwellian(int dimension, const double *mean);

/* Takes them exactly from the coefficients of many expansions in one space. */
typedef struct {
    BoltzSpace space;
    BoltzMatrix powers[3];
    double *scratch;
} BoltzIntegrator;

BoltzStatus boltz_integrator_create(const BoltzSpace *space, BoltzArena *arena, BoltzIntegrator *integrator,
                                    BoltzError *error);
BoltzIntegrals boltz_integrate(const BoltzIntegrator *integrator, const double *coefficients);

#endif
