/* Times the non-uniform cosine transform, and beside it FINUFFT's if given the path of that library. Prints one JSON
 * line for each case.
 *
 * Both get the same random points, with eight real weights each and one window for all. Nothing is shared between
 * coordinates. FINUFFT takes the weights as four complex transforms of one set of points, its cheapest way. */
#include "core/numerics/nufft/transform.h"
#include "core/base/tensor.h"
#include "tests/core/support/fixtures.h"

#include <complex.h>
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CLOUD = 32, TRANSFORMS = BOLTZ_IMAGES / 2, ROUNDS = 3 };

typedef struct {
    int dimension, modes;
    size_t points;        /* whole clouds */
    double *axes[3];      /* [point] */
    double *angles;       /* the same as [cloud][axis][point of the cloud] */
    double *factors;      /* [point] */
    BoltzImages *weights; /* [cloud] */
} Points;

static double processor_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static Points draw(int dimension, int modes, size_t count, BoltzArena *arena) {
    Points points = {.dimension = dimension,
                     .modes = modes,
                     .points = count,
                     .angles = boltz_arena_doubles(arena, dimension * count),
                     .factors = boltz_arena_doubles(arena, count),
                     .weights = boltz_arena_alloc(arena, count / CLOUD, sizeof(BoltzImages))};
    for (int a = 0; a < dimension; a++)
        points.axes[a] = boltz_arena_doubles(arena, count);
    if (arena->failed)
        fixture_fail("out of memory", __FILE__, __LINE__);
    uint64_t seed = 1;
    for (size_t p = 0; p < count; p++) {
        for (int a = 0; a < dimension; a++)
            points.angles[(p / CLOUD * dimension + a) * CLOUD + p % CLOUD] = points.axes[a][p] =
                M_PI * fixture_random(&seed);
        points.factors[p] = 2 * fixture_random(&seed) - 1;
        points.weights[p / CLOUD].of[p % BOLTZ_IMAGES] = 2 * fixture_random(&seed) - 1;
    }
    return points;
}

/* Each of the two returns its time, with planning, and adds its transform to `sums`. */
static double own_transform(const Points *points, double tolerance, double *sums) {
    const int dimension = points->dimension, coordinates = dimension * CLOUD;
    int picks[CLOUD][3];
    double ones[3 * CLOUD];
    for (int c = 0; c < 3 * CLOUD; c++)
        picks[c % CLOUD][c / CLOUD] = c, ones[c] = 1;

    const double start = processor_seconds();
    const int width = boltz_window_width(dimension, tolerance);
    const BoltzNufftShape shape = {dimension, points->modes, width, coordinates, 1, boltz_instructions_best()};
    BoltzNufft *nufft = NULL;
    assert_ok(boltz_nufft_create(&shape, &nufft, &error));
    for (size_t p = 0; p < points->points; p += CLOUD)
        boltz_nufft_spread(nufft, 0, width,
                           &(BoltzCloud){.coordinates = coordinates,
                                         .angles = points->angles + p * dimension,
                                         .amplitudes = ones,
                                         .points = CLOUD,
                                         .picks = (const int(*)[3])picks,
                                         .terms = 1,
                                         .factors = points->factors + p,
                                         .weights = points->weights + p / CLOUD});
    boltz_nufft_flush(nufft, 0, width);
    boltz_nufft_finish(nufft, 0, width, sums);
    boltz_nufft_destroy(nufft);
    return processor_seconds() - start;
}

/* A product of cosines is the mean of the waves over the signs of the modes, and mirroring an axis changes the sign of
 * its odd modes. FINUFFT's modes run from -N to N, with the first axis fastest. */
static void add_cosines(const Points *points, const double complex *waves, double *sums) {
    const int dimension = points->dimension, side = 2 * points->modes + 1;
    const size_t size = boltz_power(side, dimension);
    int index[3] = {0};
    for (size_t k = 0; k < size; k++, boltz_next_cell(dimension, side, index))
        for (int image = 0; image < BOLTZ_IMAGES; image++) {
            double value = image % 2 ? cimag(waves[image / 2 * size + k]) : creal(waves[image / 2 * size + k]);
            int mode[3] = {0};
            for (int a = 0; a < dimension; a++) {
                mode[a] = abs(index[dimension - 1 - a] - points->modes);
                value *= (mode[a] ? 0.5 : 1) * (image >> a & mode[a] & 1 ? -1 : 1);
            }
            sums[boltz_image_place(dimension, points->modes + 1, mode,
                                   dimension == 2 ? image & BOLTZ_SWAPPED_IMAGE : 0)] += value;
        }
}

typedef int Finufft2d(int transforms, int64_t points, double *x, double *y, double complex *strengths, int sign,
                      double tolerance, int64_t x_modes, int64_t y_modes, double complex *waves, void *options);
typedef int Finufft3d(int transforms, int64_t points, double *x, double *y, double *z, double complex *strengths,
                      int sign, double tolerance, int64_t x_modes, int64_t y_modes, int64_t z_modes,
                      double complex *waves, void *options);

static double finufft_transform(void *library, const Points *points, double tolerance, double *sums) {
    const int side = 2 * points->modes + 1;
    const size_t count = points->points;
    void *function = dlsym(library, points->dimension == 2 ? "finufft2d1many" : "finufft3d1many");
    if (!function)
        fixture_fail(dlerror(), __FILE__, __LINE__);
    double complex *strengths = (double complex *)fixture_doubles(BOLTZ_IMAGES * count);
    double complex *waves = (double complex *)fixture_doubles(BOLTZ_IMAGES * boltz_power(side, points->dimension));
    for (size_t t = 0; t < TRANSFORMS; t++)
        for (size_t p = 0; p < count; p++) {
            const double *pair = points->weights[p / CLOUD].of + 2 * t;
            strengths[t * count + p] = points->factors[p] * (pair[0] + I * pair[1]);
        }

    double *const *axes = points->axes;
    const double start = processor_seconds();
    const int status = points->dimension == 2
                           ? ((Finufft2d *)function)(TRANSFORMS, (int64_t)count, axes[0], axes[1], strengths, 1,
                                                     tolerance, side, side, waves, NULL)
                           : ((Finufft3d *)function)(TRANSFORMS, (int64_t)count, axes[0], axes[1], axes[2], strengths,
                                                     1, tolerance, side, side, side, waves, NULL);
    const double seconds = processor_seconds() - start;
    if (status)
        fixture_fail("FINUFFT failed", __FILE__, __LINE__);
    add_cosines(points, waves, sums);
    free(strengths), free(waves);
    return seconds;
}

static void report(void *library, const Points *points, double tolerance) {
    const size_t size = boltz_power(points->modes + 1, points->dimension);
    double *own = fixture_doubles(size), *other = fixture_doubles(size), least[2] = {INFINITY, INFINITY};
    for (int round = 0; round < ROUNDS; round++) {
        least[0] = fmin(least[0], own_transform(points, tolerance, own));
        if (library)
            least[1] = fmin(least[1], finufft_transform(library, points, tolerance, other));
    }
    const double weights = (double)points->points * BOLTZ_IMAGES;
    printf("{\"dimension\": %d, \"modes\": %d, \"tolerance\": %g, \"seconds\": %.6g", points->dimension, points->modes,
           tolerance, least[0] / weights);
    if (library)
        printf(", \"finufft_seconds\": %.6g, \"difference\": %.6g", least[1] / weights,
               fixture_largest_difference(own, other, size) / boltz_largest(other, size));
    printf("}\n");
    free(own), free(other);
}

int main(int count, char **arguments) {
    const long clouds = count > 1 ? strtol(arguments[1], NULL, 10) / CLOUD : 0;
    if (clouds < 1 || count > 3) {
        fprintf(stderr, "usage: %s POINTS [LIBFINUFFT], with at least %d points\n", arguments[0], CLOUD);
        return 2;
    }
    void *library = count == 3 ? dlopen(arguments[2], RTLD_NOW) : NULL;
    if (count == 3 && !library) {
        fprintf(stderr, "%s\n", dlerror());
        return 1;
    }
    for (int dimension = 2; dimension <= 3; dimension++) {
        BoltzArena arena = {0};
        const Points points = draw(dimension, dimension == 2 ? 32 : 12, clouds * CLOUD, &arena);
        for (int digits = 3; digits <= 12; digits += 3)
            report(library, &points, pow(10, -digits));
        boltz_arena_release(&arena);
    }
    return 0;
}
