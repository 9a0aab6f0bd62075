/* Lebedev's rules on the sphere, as orbits of the cube's symmetry group. */
#ifndef BOLTZ_QUADRATURE_LEBEDEV_H
#define BOLTZ_QUADRATURE_LEBEDEV_H

typedef struct {
    int size, degree; /* of the rule that the orbit belongs to */
    double axis[3];   /* one point; the others permute its coordinates and flip their signs */
    double weight;    /* of each point; a rule's weights sum to 1 */
} BoltzLebedevOrbit;

/* In order of increasing size, ended by size 0. */
extern const BoltzLebedevOrbit boltz_lebedev_orbits[];

#endif
