/* Data and assertions that the numerical tests share. The exact values use none of the code under test. */
#ifndef BOLTZ_TESTS_FIXTURES_H
#define BOLTZ_TESTS_FIXTURES_H

#include "core/collision/operator.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Both fail on NaN. */
#define assert_below(value, bound) fixture_assert_near(value, 0, bound, #value, __FILE__, __LINE__)
#define assert_near(value, expected, bound) fixture_assert_near(value, expected, bound, #value, __FILE__, __LINE__)
void fixture_assert_near(double value, double expected, double bound, const char *text, const char *file, int line);

/* Runs a call whose last argument is `&error`, and shows the error if it fails. */
#define assert_ok(call)                                                                                                \
    do {                                                                                                               \
        BoltzError error = {0};                                                                                        \
        if ((call) != BOLTZ_OK)                                                                                        \
            fixture_fail(error.detail, __FILE__, __LINE__);                                                            \
    } while (0)
_Noreturn void fixture_fail(const char *message, const char *file, int line);

typedef double FixtureFunction(int dimension, const double *v);

/* The BKW solution and its Q at the paper's times (2 in 2D, 6.5 in 3D), for the constant kernel of total rate 1. */
FixtureFunction fixture_bkw, fixture_bkw_q;
double fixture_bkw_at(int dimension, double time, const double *v);

/* The unit Maxwellian, and a sum of three anisotropic ones with no symmetry and a density of 1. */
FixtureFunction fixture_maxwellian, fixture_lopsided;
enum { FIXTURE_LOPSIDED_COUNT = 3 };
extern const BoltzMaxwellian fixture_lopsided_components[FIXTURE_LOPSIDED_COUNT];
double fixture_maxwellians(int dimension, const BoltzMaxwellian *components, int count, const double *v);

/* Zeroed. The caller frees these. */
double *fixture_doubles(size_t count);
double *fixture_project(const BoltzSpace *space, FixtureFunction *function);

/* Sets the setup's quadrature for one distribution in its space. `directions` may be 0. */
void fixture_choose(BoltzOperatorSetup *setup, double *coefficients, double tolerance, int directions);

/* An algorithm's own plan, whose `apply` gives one rank's share. */
void *fixture_plan(const BoltzOperatorSetup *setup, BoltzArena *arena);
void fixture_release_plan(const BoltzOperatorSetup *setup, void *plan, BoltzArena *arena);

/* The paper's measure of error: sqrt(h^2 sum e^2) on 200^2 points of [-6.3, 6.3]^2, or the largest on 30^3. */
double fixture_paper_error(const BoltzSpace *space, const double *coefficients, FixtureFunction *exact);

double fixture_largest_difference(const double *a, const double *b, size_t count);

/* Uniform in [0, 1); advances the seed. */
double fixture_random(uint64_t *seed);

#endif
