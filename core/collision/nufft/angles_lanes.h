/* The mapping on vectors. Included by one file per instruction set, which defines BOLTZ_LANES. */
#include "core/collision/nufft/angles.h"
#include "core/numerics/nufft/select_lanes.h"

#include <math.h>

/* Several vectors go through each polynomial together, to hide the latency of Horner's rule. */
enum { VECTORS = BOLTZ_ANGLE_BLOCK / BOLTZ_LANES };

UNROLLED void evaluate(const BoltzPolynomial *polynomial, const Lanes *x, Lanes *values) {
    for (int v = 0; v < VECTORS; v++)
        values[v] = polynomial->coefficients[polynomial->degree] - (Lanes){0};
    for (int p = polynomial->degree - 1; p >= 0; p--)
        for (int v = 0; v < VECTORS; v++)
            values[v] = values[v] * x[v] + polynomial->coefficients[p];
}

UNROLLED void map_logarithmic(const BoltzAngleMap *map, const Lanes *velocities, Lanes *e, Lanes *amplitudes) {
    const double stretch = 2 / map->reach, half_scale = map->axis.scale / 2;
    Lanes x[VECTORS];
    for (int v = 0; v < VECTORS; v++)
        x[v] = LANES_ABS(velocities[v]) * stretch - 1;
    evaluate(&map->root, x, e);
    for (int v = 0; v < VECTORS; v++) {
        for (int squaring = 0; squaring < 3; squaring++)
            e[v] *= e[v];
        amplitudes[v] = half_scale * e[v] + half_scale / e[v];
    }
}

UNROLLED void map_algebraic(const BoltzAngleMap *map, const Lanes *velocities, Lanes *e, Lanes *amplitudes) {
    const double scale = map->axis.scale;
    for (int v = 0; v < VECTORS; v++) {
        const Lanes x = LANES_ABS(velocities[v]) * (1 / scale), square = 1 + x * x;
        Lanes root;
        for (int lane = 0; lane < BOLTZ_LANES; lane++)
            root[lane] = sqrt(square[lane]);
        e[v] = 1 / (x + root);
        amplitudes[v] = scale * square;
    }
}

static void map_lanes(const BoltzAngleMap *map, int count, const double *velocities, double *angles,
                      double *amplitudes) {
    for (int first = 0; first < count; first += BOLTZ_ANGLE_BLOCK) {
        const Lanes *block = (const Lanes *)(velocities + first);
        Lanes e[VECTORS], x[VECTORS], ratio[VECTORS];
        if (map->axis.basis == BOLTZ_LOGARITHMIC)
            map_logarithmic(map, block, e, (Lanes *)(amplitudes + first));
        else
            map_algebraic(map, block, e, (Lanes *)(amplitudes + first));
        for (int v = 0; v < VECTORS; v++)
            x[v] = 2 * e[v] * e[v] - 1;
        evaluate(&map->arctangent, x, ratio);
        for (int v = 0; v < VECTORS; v++) {
            const Lanes angle = e[v] * ratio[v];
            LANES_AT(angles + first + v * BOLTZ_LANES) = LANES_SELECT(block[v] < 0, M_PI - angle, angle);
        }
    }
}
