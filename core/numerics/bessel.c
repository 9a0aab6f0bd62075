#include "core/numerics/bessel.h"

#include <math.h>

double boltz_sphere_mean(int dimension, double x) {
    return dimension == 1 ? cos(x) : dimension == 2 ? j0(x) : x > 0 ? sin(x) / x : 1;
}

/* Upwards the recurrence is stable while the order is below x. Past that, the ratios of neighbours are stable
 * downwards. GSL's own functions report an underflow by aborting. */
void boltz_bessels(int dimension, double x, int order, double *values) {
    values[0] = boltz_sphere_mean(dimension, x);
    if (order == 0)
        return;
    if (dimension == 1) {
        values[1] = sin(x);
        return;
    }
    const int rising = (int)fmin(x, order);
    if (rising > 0)
        values[1] = dimension == 2 ? j1(x) : (values[0] - cos(x)) / x;
    for (int m = 1; m < rising; m++)
        values[m + 1] = (2 * m + dimension - 2) / x * values[m] - values[m - 1];
    double ratio = 0;
    /* From this far above both the order and x, the start is forgotten to rounding. */
    for (int m = rising < order ? order + (int)(8 * cbrt(x)) + 16 : 0; m > rising; m--) {
        ratio = x / (2 * m + dimension - 2 - x * ratio);
        if (m <= order)
            values[m] = ratio;
    }
    for (int m = rising + 1; m <= order; m++)
        values[m] *= values[m - 1];
}

BoltzRadialPoint boltz_radial_point(int dimension, double spacing, int index) {
    if (dimension == 1)
        return (BoltzRadialPoint){spacing * (index + 0.5), 2 * spacing};
    if (dimension == 3)
        return (BoltzRadialPoint){spacing * (index + 1), 4 * M_PI * pow(spacing * (index + 1), 2) * spacing};
    /* McMahon's estimate of the zero, then Newton's method. */
    double zero = M_PI * (index + 0.75);
    zero += 1 / (8 * zero);
    for (int step = 0; step < 3; step++)
        zero += j0(zero) / j1(zero);
    return (BoltzRadialPoint){spacing * zero / M_PI, 4 * spacing * spacing / (M_PI * pow(j1(zero), 2))};
}
