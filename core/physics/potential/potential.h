/* A spherical potential U(r), checked and laid out for scattering at the energies of one gas. */
#ifndef BOLTZ_POTENTIAL_POTENTIAL_H
#define BOLTZ_POTENTIAL_POTENTIAL_H

#include "core/physics/potential/curve.h"
#include "core/problem.h"

/* Each well has orbits of its own, and the work grows faster than their number. */
enum { BOLTZ_MOST_WELLS = 8 };

typedef struct {
    double thermal; /* of the coldest gas */
    double common;  /* hardly any collision has more: the core must be this high */
    double highest; /* that will be asked for */
} BoltzEnergies;

/* A particle of energy U + r U'/2 can circle at r. */
typedef struct {
    double r, u, circling;
} BoltzPotentialNode;

typedef struct {
    BoltzPotentialModel model;
    BoltzCurve *curve; /* a quick copy of a formula; else NULL */
    double orbiting;   /* the highest energy at which particles orbit; 0 if they never do */
    /* Nodes run outwards, closely enough to show every well. The first is a hard wall: there U has reached the highest
     * energy, or the top of a core that ends below it. Past the last, U is negligible. */
    int node_count;
    BoltzPotentialNode nodes[];
} BoltzPotential;

/* Refuses a potential that is not finite outside its core, has no repulsive core, or falls off more slowly than r^-2.
 * `tolerance` is that of the scattering. */
BoltzStatus boltz_potential_create(const BoltzPotentialModel *model, BoltzEnergies energies, double tolerance,
                                   BoltzPotential **potential, BoltzError *error);
void boltz_potential_destroy(BoltzPotential *potential);

/* U, for r from the wall on. */
double boltz_potential_at(const BoltzPotential *potential, double r);

#endif
