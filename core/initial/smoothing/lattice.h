/* Rough data as masses on an even lattice, in thermal units. Each mass is shared among the nodes around it by
 * B-splines, which costs the same for each and loses nothing that a smoothing kernel would keep. */
#ifndef BOLTZ_INITIAL_SMOOTHING_LATTICE_H
#define BOLTZ_INITIAL_SMOOTHING_LATTICE_H

#include "core/initial/source.h"

enum { BOLTZ_LATTICE_STENCIL = 8 };

/* Node i lies at start + i spacing. */
typedef struct {
    int points;
    double start, spacing;
} BoltzLatticeAxis;

/* Its axes are as those of a space (space/space.h). A node on a radial axis holds the mass of a ring or a shell. */
struct BoltzLattice {
    int rank, radial[3];
    BoltzRotation rotation;
    double low[3], high[3];   /* masses outside this box are dropped */
    BoltzIntegrals integrals; /* the data's, with the lattice's symmetry, in the user's axes */
    double moment_doubt;      /* of those */
    double least_width;       /* of a kernel that it can serve */
    bool at_size_limit;       /* so no finer one can be had */
    BoltzLatticeAxis axes[3];
    double *masses;
    BoltzArena arena;
};

/* The spacing that serves a kernel of this width. */
double boltz_lattice_spacing(int rank, double width);

/* An axis whose stencils cover the interval. */
BoltzLatticeAxis boltz_lattice_axis(double low, double high, double spacing);

/* For a lattice that has its rank and its box. It serves this width, or the least that its size allows. */
BoltzStatus boltz_lattice_allocate(BoltzLattice *lattice, double width, BoltzError *error);

/* Writes the B-splines at x, and returns the node of the first, or -1 if they do not all lie on the axis. */
int boltz_lattice_stencil(const BoltzLatticeAxis *axis, double x, double weights[BOLTZ_LATTICE_STENCIL]);

void boltz_lattice_add(BoltzLattice *lattice, const double *point, double mass);

/* The sum of coefficients times B-splines, on axes like a lattice's. */
double boltz_lattice_evaluate(int rank, const BoltzLatticeAxis *axes, const double *coefficients, const double *point);

#endif
