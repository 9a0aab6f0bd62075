/* Making initial data, and comparing it with the function that it stands for. */
#ifndef BOLTZ_TESTS_INITIAL_DATA_H
#define BOLTZ_TESTS_INITIAL_DATA_H

#include "core/initial/distribution.h"
#include "tests/core/support/fixtures.h"

/* The function on a cube with these coordinates on every axis. The caller frees it. */
double *initial_tabulate(int dimension, int points, const double *axis, FixtureFunction *function);

BoltzInitial initial_cube(int points, const double *axis, const double *values);

/* Fails the test if the data is refused. */
BoltzDistribution *initial_open(BoltzInitial initial, int dimension);

/* The largest difference from `exact` within six thermal speeds, over the peak. */
double initial_error(BoltzDistribution *distribution, int dimension, FixtureFunction *exact);

/* The largest difference of density, velocity and temperature, in thermal units. */
double initial_moment_error(const BoltzDistribution *distribution, double density, const double *velocity,
                            double temperature);

/* The data must be refused at `place`, with `words` in the message. */
void initial_assert_refused(BoltzInitial initial, int dimension, const char *place, const char *words);

#endif
