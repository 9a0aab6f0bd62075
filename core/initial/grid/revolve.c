/* The radii are mirrored into a whole diameter, on which f is even and as smooth as the data. That diameter serves as
 * the y and the z axis, and a spline along it gives f at the radius of every other point. */
#include "core/initial/grid/revolve.h"

#include "core/initial/grid/axis.h"

#include <math.h>

/* As many as the largest grid that may be uploaded. Past it, the y and z axes get fewer points, evenly spaced. */
enum { MOST_SAMPLES = 1 << 24 };

typedef struct {
    int points;
    double *coordinates, *values; /* values[x][point] */
} Diameter;

static Diameter mirror(const BoltzSamples *samples, BoltzArena *arena) {
    const int radii = samples->points[1], points = 2 * radii - (samples->axes[1][0] == 0);
    const Diameter diameter = {points, boltz_arena_doubles(arena, points),
                               boltz_arena_doubles(arena, (size_t)samples->points[0] * points)};
    for (int i = 0; !arena->failed && i < points; i++) {
        const bool is_image = i < points - radii;
        const int radius = is_image ? radii - 1 - i : i - (points - radii);
        diameter.coordinates[i] = is_image ? -samples->axes[1][radius] : samples->axes[1][radius];
        for (size_t x = 0; x < (size_t)samples->points[0]; x++)
            diameter.values[x * points + i] = samples->values[x * radii + radius];
    }
    return diameter;
}

BoltzStatus boltz_revolve_samples(const BoltzSamples *about_x, BoltzArena *arena, BoltzSamples *grid,
                                  double *added_error, BoltzError *error) {
    const size_t slices = about_x->points[0];
    const Diameter diameter = mirror(about_x, arena);
    const int points = (int)fmin(diameter.points, sqrt((double)MOST_SAMPLES / (double)slices));
    double *across = boltz_arena_doubles(arena, points), *values = boltz_arena_doubles(arena, slices * points * points);
    BoltzStencil *stencils = boltz_arena_alloc(arena, points, sizeof *stencils);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < points; i++)
        across[i] = points == diameter.points ? diameter.coordinates[i]
                                              : diameter.coordinates[0] * (1 - 2.0 * i / (points - 1));

    BoltzGridAxis axis;
    BOLTZ_TRY(
        boltz_grid_axis_choose(diameter.points, diameter.coordinates, slices, 1, diameter.values, arena, &axis, error));
    boltz_spline_fit(&axis.spline, slices, 1, diameter.values);
    for (int y = 0; y < points; y++) {
        for (int z = 0; z < points; z++)
            stencils[z] = boltz_grid_axis_stencil(&axis, hypot(across[y], across[z]));
        for (size_t x = 0; x < slices; x++)
            boltz_apply_stencils(stencils, points, diameter.points, 1, 1, diameter.values + x * diameter.points,
                                 values + (x * points + y) * points);
    }
    *grid = (BoltzSamples){.points = {(int)slices, points, points}, {about_x->axes[0], across, across}, values};
    *added_error = axis.error;
    return BOLTZ_OK;
}
