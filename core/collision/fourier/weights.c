/* By the Funk-Hecke formula, harmonic l of the kernel multiplies the wave k of the pair density at (s, omega) by
 *     lambda_l(2s) (-1)^(l/2) (2l + 1) j_l(s |k|) P_l(cos a)   in 3D,
 *     lambda_l(2s) (-1)^(l/2) 2 J_l(s |k|) cos(l a)            in 2D, without the 2 for l = 0,
 * where a is the angle between k and omega. The tables hold all but the last factor. */
#include "core/collision/fourier/plan.h"
#include "core/collision/polar/waves.h"

#include <math.h>

static size_t longest_square(const FourierShape *shape) {
    return (size_t)shape->dimension * (shape->half - 1) * (shape->half - 1);
}

size_t boltz_fourier_level_bound(const FourierShape *shape) {
    return shape->dimension == 2 ? (size_t)shape->half * (shape->half + 1) / 2 : longest_square(shape) + 1;
}

/* Numbers the squared lengths as they are met. `level_of` starts as zeros and counts from 1. */
static void find_levels(const FourierShape *shape, int *level_of, FourierWeights *weights, double *length) {
    int *level = weights->level;
    for (int i = 0; i < shape->planes; i++)
        for (int j = 0; j < shape->modes; j++)
            for (int z = 0; z < shape->half; z++) {
                const int x = fourier_wave(i, shape->modes), y = fourier_wave(j, shape->modes);
                const int square = x * x + y * y + z * z;
                if (!level_of[square]) {
                    length[weights->levels] = sqrt(square);
                    weights->reciprocal[weights->levels] = square ? 1.0 / square : 0;
                    level_of[square] = ++weights->levels;
                }
                *level++ = level_of[square] - 1;
            }
}

static void weigh_radius(FourierPlan *plan, int radius, const double *harmonics, const double *length) {
    const FourierShape *shape = &plan->shape;
    const FourierWeights *weights = &plan->weights;
    const int dimension = shape->dimension, degree = 2 * (shape->harmonics - 1);
    const double s = weights->radius[radius];
    const double weight = 1 / (double)shape->cells; /* FFTW leaves it out of a forward and a backward transform */
    double factors[BOLTZ_MAX_HARMONIC / 2 + 1];
    double *gain = weights->gain + (size_t)radius * shape->harmonics * weights->levels;
    for (int level = 0; level < weights->levels; level++) {
        const double x = s * plan->wave_number * length[level];
        boltz_waves_sphere_factors(dimension, x, degree, factors);
        for (int term = 0; term < shape->harmonics; term++)
            gain[(size_t)term * weights->levels + level] = weight / FOURIER_GRIDS * harmonics[term] * factors[term];
        boltz_waves_sphere_factors(dimension, 2 * x, 0, factors);
        weights->loss[level] += weight * harmonics[0] * boltz_sphere_measure(dimension) * factors[0];
    }
}

BoltzStatus boltz_fourier_weigh(const BoltzOperatorSetup *setup, FourierPlan *plan, BoltzError *error) {
    const FourierShape *shape = &plan->shape;
    FourierWeights *weights = &plan->weights;
    BoltzArena *arena = plan->arena;
    const size_t bound = boltz_fourier_level_bound(shape);
    weights->level = boltz_arena_alloc(arena, shape->waves, sizeof(int));
    weights->radius = boltz_arena_doubles(arena, shape->radii);
    weights->gain = boltz_arena_doubles(arena, bound * shape->radii * shape->harmonics);
    weights->loss = boltz_arena_doubles(arena, bound);
    weights->reciprocal = boltz_arena_doubles(arena, bound);
    int *level_of = boltz_arena_alloc(arena, longest_square(shape) + 1, sizeof(int));
    double *length = boltz_arena_doubles(arena, bound),
           *radial_weights = boltz_arena_doubles(arena, (size_t)shape->radii * shape->harmonics);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);

    find_levels(shape, level_of, weights, length);
    BOLTZ_TRY(boltz_kernel_radial_rule(setup->kernel, shape->dimension, shape->radii, setup->space.axes->scale,
                                       2 * (shape->harmonics - 1), weights->radius, radial_weights, error));
    for (int radius = 0; radius < shape->radii; radius++) {
        weights->radius[radius] /= 2;
        weigh_radius(plan, radius, radial_weights + radius * shape->harmonics, length);
    }
    return BOLTZ_OK;
}
