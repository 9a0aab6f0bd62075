#include "tests/library/gas.h"

#include <math.h>

/* Unevenly spaced, which takes the longer way through the interpolation. */
static double coordinate(int index) {
    return 4 * sinh(1.35 * (2.0 * index / (GAS_POINTS - 1) - 1));
}

BoltzGridOptions gas_options(int dimension, double exponent, double accuracy, int threads) {
    static double axis[GAS_POINTS];
    for (int i = 0; i < GAS_POINTS; i++)
        axis[i] = coordinate(i);
    return (BoltzGridOptions){
        dimension, {GAS_POINTS, GAS_POINTS, GAS_POINTS}, {axis, axis, axis}, exponent, 0, accuracy, threads};
}

void gas_sample(int dimension, double apart, Values *f) {
    static const double direction[] = {0.8, -0.6, 0.2};
    const int size = dimension == 2 ? GAS_POINTS * GAS_POINTS : GAS_MOST_VALUES;
    for (int i = 0; i < GAS_MOST_VALUES; i++) {
        double ahead = 0, behind = 0;
        for (int axis = 0, rest = i; axis < (dimension == 2 ? 2 : 3); axis++, rest /= GAS_POINTS) {
            ahead += pow(coordinate(rest % GAS_POINTS) - direction[axis] * apart / 2, 2);
            behind += pow(coordinate(rest % GAS_POINTS) + direction[axis] * apart / 2, 2);
        }
        f->at[i] = i < size ? exp(-ahead / 2) + exp(-behind / 2) / 2 : 0;
    }
}

double gas_distance(const Values *values, const Values *expected) {
    double difference = 0, peak = 0;
    for (int i = 0; i < GAS_MOST_VALUES; i++) {
        if (isnan(values->at[i]))
            return NAN;
        difference = fmax(difference, fabs(values->at[i] - expected->at[i]));
        peak = fmax(peak, fabs(expected->at[i]));
    }
    return peak > 0 ? difference / peak : NAN;
}
