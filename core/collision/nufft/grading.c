#include "core/collision/nufft/grading.h"

int boltz_grading_widest(int dimension, double tolerance) {
    return boltz_window_width(dimension, tolerance);
}

/* The amplitude of the test functions at v over that at 0. */
static double growth(const BoltzSpace *space, double velocity) {
    return 1 / (space->axes->scale * boltz_axis_stretch(space->axes, velocity));
}

/* Taken along a diagonal, where the growth is greatest. */
static double radius_factor(const BoltzPairs *pairs, double radius) {
    const int dimension = pairs->space.dimension;
    const double along_axis = growth(&pairs->space, radius / sqrt(dimension));
    return boltz_scattering_rate(&pairs->scattering, 2 * radius) * along_axis * along_axis *
           (dimension == 3 ? along_axis : 1);
}

void boltz_grading_init(BoltzGrading *grading, const BoltzPairs *pairs, double tolerance, BoltzArena *arena) {
    const int dimension = pairs->space.dimension;
    grading->widest = boltz_grading_widest(dimension, tolerance);
    grading->by_centre = boltz_arena_doubles(arena, pairs->axis_pair_count);
    if (arena->failed)
        return;
    for (int p = 0; p < pairs->axis_pair_count; p++)
        grading->by_centre[p] = growth(&pairs->space, pairs->axis_pairs[p].centre);

    const double step = sqrt(dimension) * pairs->axis_pairs[0].centre / BOLTZ_GRADING_RADII;
    grading->radii_per_unit = 1 / step;
    double inner = 0;
    for (int r = 0; r <= BOLTZ_GRADING_RADII; r++) {
        const double outer = radius_factor(pairs, (r + 1) * step);
        grading->by_radius[r] = fmax(inner, outer);
        inner = outer;
    }

    /* Spheres that are left out err all the same way. The errors of windows have both signs, and mostly cancel. */
    const double spheres = boltz_pairs_sphere_count(&pairs->space);
    grading->limits[0] = grading->limits[1] = 4 * tolerance / spheres;
    for (int width = BOLTZ_NARROWEST_WINDOW; width < grading->widest; width++)
        grading->limits[width] = 4 * tolerance / pow(spheres, 0.6) / boltz_window_error(dimension, width);
    grading->limits[grading->widest] = INFINITY;
}

void boltz_grade_row(const BoltzGrading *grading, const BoltzPairs *pairs, double mass, size_t row,
                     unsigned char *widths) {
    const int length = boltz_pairs_row_length(pairs, row);
    const BoltzSphere first = boltz_pairs_sphere(pairs, row, 0);
    double row_factor = 2 / mass / mass;
    for (int a = 0; a < pairs->space.dimension - 1; a++)
        row_factor *= grading->by_centre[first.axes[a] - pairs->axis_pairs];

    for (int column = 0; column < length; column++) {
        const BoltzSphere sphere = boltz_pairs_sphere(pairs, row, column);
        double sums[2] = {0};
        for (int e = 0; e < sphere.exchanges; e++) {
            const double *one = pairs->masses[sphere.ends[e][0]].of, *other = pairs->masses[sphere.ends[e][1]].of;
            for (int image = 0; image < BOLTZ_IMAGES; image += 2)
                for (int i = 0; i < 2; i++)
                    sums[i] += fabs(one[image + i] * other[image + i]);
        }
        const double weight = (sums[0] + sums[1]) * row_factor * grading->by_centre[column] *
                              grading->by_radius[(int)(sphere.radius * grading->radii_per_unit)];
        int width = 0;
        while (weight > grading->limits[width])
            width++;
        widths[column] = (unsigned char)width;
    }
}
