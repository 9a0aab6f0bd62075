#include "core/numerics/quadrature/sphere.h"

#include <limits.h>
#include <math.h>

#include "core/numerics/quadrature/lebedev.h"

double boltz_sphere_measure(int dimension) {
    return dimension == 2 ? 2 * M_PI : 4 * M_PI;
}

static const BoltzLebedevOrbit *first_orbit(int count) {
    const BoltzLebedevOrbit *orbit = boltz_lebedev_orbits;
    while (orbit->size && orbit->size < count)
        orbit++;
    return orbit;
}

int boltz_sphere_rule_size(int dimension, int count) {
    if (dimension == 3)
        return first_orbit(count)->size;
    if (count > INT_MAX - 3)
        return 0;
    return count <= 4 ? 4 : (count + 3) / 4 * 4;
}

int boltz_sphere_rule_degree(int dimension, int size) {
    return dimension == 2 ? size - 1 : first_orbit(size)->degree;
}

/* Built from the first octant, so that the rule is symmetric under flips and swaps to the last bit. */
static void circle_rule(int size, BoltzDirection *directions) {
    const int quarter = size / 4;
    const double weight = 2 * M_PI / size;
    for (int j = 0; j < quarter; j++) {
        const double x = sin(weight * (quarter - j - 0.5)), y = sin(weight * (j + 0.5));
        directions[j] = (BoltzDirection){{x, y, 0}, weight};
        directions[j + quarter] = (BoltzDirection){{-y, x, 0}, weight};
        directions[j + 2 * quarter] = (BoltzDirection){{-x, -y, 0}, weight};
        directions[j + 3 * quarter] = (BoltzDirection){{y, -x, 0}, weight};
    }
}

static bool holds(const BoltzDirection *directions, int count, const double *axis) {
    for (int j = 0; j < count; j++)
        if (directions[j].axis[0] == axis[0] && directions[j].axis[1] == axis[1] && directions[j].axis[2] == axis[2])
            return true;
    return false;
}

/* Writes the distinct images of an orbit's point and returns their number. */
static int expand_orbit(const BoltzLebedevOrbit *orbit, BoltzDirection *directions) {
    static const int permutations[6][3] = {{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {1, 0, 2}, {0, 2, 1}, {2, 1, 0}};
    int count = 0;
    for (int p = 0; p < 6; p++)
        for (int flips = 0; flips < 8; flips++) {
            BoltzDirection image = {.weight = 4 * M_PI * orbit->weight};
            for (int a = 0; a < 3; a++)
                image.axis[a] = (flips >> a & 1 ? -1 : 1) * orbit->axis[permutations[p][a]];
            if (!holds(directions, count, image.axis))
                directions[count++] = image;
        }
    return count;
}

bool boltz_sphere_rule(int dimension, int size, BoltzDirection *directions) {
    if (size <= 0 || boltz_sphere_rule_size(dimension, size) != size)
        return false;
    if (dimension == 2)
        circle_rule(size, directions);
    else
        for (const BoltzLebedevOrbit *orbit = first_orbit(size); orbit->size == size; orbit++)
            directions += expand_orbit(orbit, directions);
    return true;
}

int boltz_sphere_rule_of_degree(int dimension, int degree) {
    int size = dimension == 2 ? 8 : 14; /* fewer points see nothing between the axes */
    while (boltz_sphere_rule_degree(dimension, size) < degree && size < BOLTZ_MAX_DIRECTIONS_2D &&
           boltz_sphere_rule_size(dimension, size + 1))
        size = boltz_sphere_rule_size(dimension, size + 1);
    return size;
}
