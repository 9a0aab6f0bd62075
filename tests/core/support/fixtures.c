#include "tests/core/support/fixtures.h"

#include "core/base/tensor.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const BoltzMaxwellian fixture_lopsided_components[FIXTURE_LOPSIDED_COUNT] = {
    {0.5, {0.6, -0.3, 0.2}, {0.7, 0.9, 0.6}},
    {0.3, {-0.8, 0.2, -0.5}, {0.6, 0.7, 1.0}},
    {0.2, {-0.1, 0.7, 0.4}, {1.0, 0.6, 0.8}},
};

void fixture_fail(const char *message, const char *file, int line) {
    print_error("%s\n", message);
    _fail(file, line);
    abort();
}

void fixture_assert_near(double value, double expected, double bound, const char *text, const char *file, int line) {
    if (fabs(value - expected) <= bound)
        return;
    char message[512];
    snprintf(message, sizeof message, "%s is %.16g, not within %.3g of %.16g", text, value, bound, expected);
    fixture_fail(message, file, line);
}

static double squared(int dimension, const double *v) {
    return v[0] * v[0] + v[1] * v[1] + (dimension == 3 ? v[2] * v[2] : 0);
}

static double gaussian(int dimension, double temperature, const double *v) {
    return exp(-squared(dimension, v) / (2 * temperature)) / pow(2 * M_PI * temperature, dimension / 2.0);
}

static double paper_time(int dimension) {
    return dimension == 2 ? 2 : 6.5;
}

static double bkw_width(int dimension, double time) {
    return dimension == 2 ? 1 - exp(-time / 8) / 2 : 1 - exp(-time / 6);
}

double fixture_bkw_at(int dimension, double time, const double *v) {
    const double k = bkw_width(dimension, time), d = dimension;
    return gaussian(dimension, k, v) * ((d + 2) / 2 - d / (2 * k) + (1 - k) * squared(dimension, v) / (2 * k * k));
}

double fixture_bkw(int dimension, const double *v) {
    return fixture_bkw_at(dimension, paper_time(dimension), v);
}

double fixture_bkw_q(int dimension, const double *v) {
    const double k = bkw_width(dimension, paper_time(dimension)), d = dimension, r2 = squared(dimension, v);
    return (1 - k) / (dimension == 2 ? 8 : 6) *
           ((r2 / (2 * k * k) - d / (2 * k)) * fixture_bkw(dimension, v) +
            gaussian(dimension, k, v) * (d / (2 * k * k) + (k - 2) * r2 / (2 * k * k * k)));
}

double fixture_maxwellian(int dimension, const double *v) {
    return gaussian(dimension, 1, v);
}

double fixture_maxwellians(int dimension, const BoltzMaxwellian *components, int count, const double *v) {
    double sum = 0;
    for (const BoltzMaxwellian *m = components; m < components + count; m++) {
        double power = 0, volume = 1;
        for (int axis = 0; axis < dimension; axis++) {
            power += (v[axis] - m->velocity[axis]) * (v[axis] - m->velocity[axis]) / (2 * m->temperature[axis]);
            volume *= 2 * M_PI * m->temperature[axis];
        }
        sum += m->density * exp(-power) / sqrt(volume);
    }
    return sum;
}

double fixture_lopsided(int dimension, const double *v) {
    return fixture_maxwellians(dimension, fixture_lopsided_components, FIXTURE_LOPSIDED_COUNT, v);
}

double *fixture_doubles(size_t count) {
    double *values = calloc(count + 1, sizeof *values);
    if (!values)
        fixture_fail("out of memory", __FILE__, __LINE__);
    return values;
}

static double *sample(int dimension, int rank, const int *counts, const double *const *axes,
                      FixtureFunction *function) {
    const size_t size = (size_t)counts[0] * (rank > 1 ? counts[1] : 1) * (rank > 2 ? counts[2] : 1);
    double *values = fixture_doubles(size);
    for (size_t i = 0; i < size; i++) {
        double v[3] = {0};
        size_t rest = i;
        for (int a = rank - 1; a >= 0; rest /= counts[a--])
            v[a] = axes[a][rest % counts[a]];
        values[i] = function(dimension, v);
    }
    return values;
}

double *fixture_project(const BoltzSpace *space, FixtureFunction *function) {
    BoltzArena arena = {0};
    BoltzNodal nodal;
    const BoltzExpansion expansion = {*space, fixture_doubles(boltz_space_size(space))};
    assert_ok(boltz_nodal_create(space, (BoltzNodeCount){2, 16}, &arena, &nodal, &error));
    nodal.values = sample(space->dimension, nodal.rank, nodal.counts, nodal.nodes, function);
    assert_ok(boltz_nodal_project(&nodal, &expansion, &error));
    free(nodal.values);
    boltz_arena_release(&arena);
    return expansion.coefficients;
}

void fixture_choose(BoltzOperatorSetup *setup, double *coefficients, double tolerance, int directions) {
    BoltzArena arena = {0};
    BoltzNodal nodal;
    BoltzSpecimen specimen = {.expansion = {setup->space, coefficients}};
    assert_ok(boltz_nodal_create(&setup->space, (BoltzNodeCount){1, 9}, &arena, &nodal, &error));
    boltz_nodal_evaluate(&nodal, coefficients);
    boltz_speeds_measure(&nodal, setup->kernel, &specimen.speeds);
    boltz_arena_release(&arena);
    const BoltzQuadratureNeeds needs = {&specimen, 1, tolerance, .directions = directions};
    assert_ok(boltz_operator_choose(&needs, setup, &error));
}

void *fixture_plan(const BoltzOperatorSetup *setup, BoltzArena *arena) {
    const BoltzAlgorithm *algorithm = boltz_algorithm(setup->algorithm);
    void *plan = boltz_arena_alloc(arena, 1, algorithm->plan_size);
    assert_ok(algorithm->prepare(plan, setup, arena, &error));
    return plan;
}

void fixture_release_plan(const BoltzOperatorSetup *setup, void *plan, BoltzArena *arena) {
    if (boltz_algorithm(setup->algorithm)->release)
        boltz_algorithm(setup->algorithm)->release(plan);
    boltz_arena_release(arena);
}

double fixture_paper_error(const BoltzSpace *space, const double *coefficients, FixtureFunction *exact) {
    const int count = space->dimension == 2 ? 200 : 30;
    const size_t size = boltz_power(count, space->dimension);
    const double spacing = 12.6 / (count - 1);
    double axis[200], sum = 0;
    for (int i = 0; i < count; i++)
        axis[i] = -6.3 + spacing * i;
    double *expected = sample(space->dimension, space->dimension, (int[]){count, count, count},
                              (const double *[]){axis, axis, axis}, exact);
    double *values = fixture_doubles(size);
    const BoltzFieldAxis line = {count, axis, false};
    assert_ok(boltz_state_field(&(BoltzState){*space, .speed = 1, .amplitude = 1, .coefficients = coefficients},
                                (BoltzFieldAxis[]){line, line, line}, values, &error));
    for (size_t i = 0; i < size; i++)
        sum += (values[i] - expected[i]) * (values[i] - expected[i]);
    const double largest = fixture_largest_difference(values, expected, size);
    free(expected);
    free(values);
    return space->dimension == 2 ? spacing * sqrt(sum) : largest;
}

double fixture_largest_difference(const double *a, const double *b, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(a[i] - b[i]))
            return NAN;
        largest = fmax(largest, fabs(a[i] - b[i]));
    }
    return largest;
}

double fixture_random(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) / 0x1p53;
}
