#include "core/collision/nufft/angles.h"

#include <math.h>
#include <stddef.h>

static long double root(long double x, const void *context) {
    const BoltzAngleMap *map = context;
    return expl(-(x + 1) / 16 * map->reach / map->axis.scale);
}

static long double arctangent(long double x, const void *context) {
    (void)context;
    const long double e = sqrtl((x + 1) / 2);
    return 2 * atanl(e) / e;
}

BoltzAngleMap boltz_angle_map(const BoltzAxis *axis, double reach, double tolerance) {
    const double angle_error = fmax(tolerance / axis->modes, 2e-17);
    BoltzAngleMap map = {.axis = *axis, .reach = reach};
    map.arctangent = boltz_polynomial_fit(arctangent, NULL, angle_error);
    if (axis->basis == BOLTZ_LOGARITHMIC)
        map.root = boltz_polynomial_fit(root, &map, angle_error / 8);
    return map;
}

static double evaluate(const BoltzPolynomial *polynomial, double x) {
    double value = 0;
    for (int p = polynomial->degree; p >= 0; p--)
        value = value * x + polynomial->coefficients[p];
    return value;
}

static void map_reference(const BoltzAngleMap *map, int count, const double *velocities, double *angles,
                          double *amplitudes) {
    const double scale = map->axis.scale;
    for (int i = 0; i < count; i++) {
        const double speed = fabs(velocities[i]), x = speed / scale;
        double e;
        if (map->axis.basis == BOLTZ_LOGARITHMIC) {
            e = evaluate(&map->root, 2 * speed / map->reach - 1);
            for (int squaring = 0; squaring < 3; squaring++)
                e *= e;
            amplitudes[i] = scale * (e + 1 / e) / 2;
        } else {
            e = 1 / (x + sqrt(1 + x * x));
            amplitudes[i] = scale * (1 + x * x);
        }
        const double angle = e * evaluate(&map->arctangent, 2 * e * e - 1);
        angles[i] = velocities[i] < 0 ? M_PI - angle : angle;
    }
}

BoltzMapAngles *const boltz_map_angles_reference = map_reference;
