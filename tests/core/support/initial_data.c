#include "tests/core/support/initial_data.h"

#include "core/base/tensor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double *tabulate(int dimension, int points, const double *axis, const double *origin, double unit,
                        FixtureFunction *function) {
    const size_t size = boltz_power(points, dimension);
    double *values = fixture_doubles(size);
    for (size_t i = 0; i < size; i++) {
        double v[3] = {0};
        for (int k = 0; k < dimension; k++)
            v[k] = origin[k] + unit * axis[i / boltz_power(points, dimension - 1 - k) % points];
        values[i] = function(dimension, v);
    }
    return values;
}

double *initial_tabulate(int dimension, int points, const double *axis, FixtureFunction *function) {
    return tabulate(dimension, points, axis, (double[3]){0}, 1, function);
}

BoltzInitial initial_cube(int points, const double *axis, const double *values) {
    return (BoltzInitial){BOLTZ_INITIAL_GRID, .grid = {{points, points, points}, {axis, axis, axis}, values}};
}

BoltzDistribution *initial_open(BoltzInitial initial, int dimension) {
    BoltzDistribution *distribution;
    assert_ok(boltz_distribution_create(&initial, dimension, &distribution, &error));
    return distribution;
}

double initial_error(BoltzDistribution *distribution, int dimension, FixtureFunction *exact) {
    const BoltzDistributionTraits *traits = boltz_distribution_traits(distribution);
    const int points = dimension == 2 ? 151 : 31;
    const size_t size = boltz_power(points, dimension);
    const double speed = sqrt(traits->temperature);
    double axis[151], *values = fixture_doubles(size);
    for (int i = 0; i < points; i++)
        axis[i] = 6 - 12.0 * i / (points - 1);
    assert_ok(boltz_distribution_sample(distribution, (int[]){points, points, points},
                                        (const double *[]){axis, axis, axis}, values, &error));
    for (size_t i = 0; i < size; i++)
        values[i] *= traits->density / pow(speed, dimension);
    double *expected = tabulate(dimension, points, axis, traits->velocity, speed, exact);
    const double difference = fixture_largest_difference(values, expected, size) / boltz_largest(expected, size);
    free(values);
    free(expected);
    return difference;
}

double initial_moment_error(const BoltzDistribution *distribution, double density, const double *velocity,
                            double temperature) {
    const BoltzDistributionTraits *traits = boltz_distribution_traits(distribution);
    const double errors[] = {traits->density / density - 1, traits->temperature / temperature - 1,
                             fixture_largest_difference(traits->velocity, velocity, 3) / sqrt(temperature)};
    return boltz_largest(errors, 3);
}

void initial_assert_refused(BoltzInitial initial, int dimension, const char *place, const char *words) {
    BoltzDistribution *distribution;
    BoltzError error = {0};
    if (boltz_distribution_create(&initial, dimension, &distribution, &error) == BOLTZ_OK ||
        !strstr(error.detail, words))
        fail_msg("expected \"%s\", got \"%s\"", words, error.detail);
    assert_string_equal(error.place, place);
}
