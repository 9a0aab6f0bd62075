/* The non-uniform cosine transform against a plain sum. */
#include "core/base/tensor.h"
#include "core/numerics/nufft/transform.h"
#include "tests/core/support/fixtures.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { COORDINATES = 16, POINTS = 2 * BOLTZ_BIN_POINTS + 5, TERMS = 2, MOST_MODES = 32 };

typedef struct {
    double angles[COORDINATES], amplitudes[COORDINATES], factors[TERMS * POINTS];
    int picks[POINTS][3];
    BoltzImages weights[TERMS];
    BoltzCloud cloud;
} Sample;

/* The first angles lie on the edges and centres of cells, unless a wide window has made the grid finer. */
static void draw(Sample *sample, int dimension, int modes, uint64_t *seed) {
    const int cells = 2 * ((boltz_oversampling(dimension) * modes + 1) / 2 | 1);
    const double cell = M_PI / cells;
    const double hard[] = {0, M_PI, M_PI / 2, cell, 2.5 * cell, M_PI - 3 * cell, M_PI - cell / 2, 1e-300, M_PI - 1e-15};
    const int hard_count = sizeof hard / sizeof *hard;
    for (int c = 0; c < COORDINATES; c++) {
        sample->angles[c] = c < hard_count ? hard[c] : M_PI * fixture_random(seed);
        sample->amplitudes[c] = 0.5 + fixture_random(seed);
    }
    for (int p = 0; p < POINTS; p++)
        for (int a = 0; a < 3; a++)
            sample->picks[p][a] = p < hard_count ? p : (int)(COORDINATES * fixture_random(seed));
    for (int i = 0; i < TERMS * POINTS; i++)
        sample->factors[i] = 2 * fixture_random(seed) - 1;
    for (int i = 0; i < TERMS * BOLTZ_IMAGES; i++)
        sample->weights[i % TERMS].of[i / TERMS] = 2 * fixture_random(seed) - 1;
    sample->cloud =
        (BoltzCloud){COORDINATES, sample->angles,  sample->amplitudes, POINTS, (const int(*)[3])sample->picks,
                     TERMS,       sample->factors, sample->weights};
}

static void add_point(int dimension, int modes, const long double *angles, double weight, double *sums) {
    double cosines[3][MOST_MODES + 1] = {{1}, {1}, {1}};
    for (int a = 0; a < dimension; a++)
        for (int k = 0; k <= modes; k++)
            cosines[a][k] = (double)cosl(k * angles[a]);
    for (int i = 0; i <= modes; i++)
        for (int j = 0; j <= modes; j++)
            for (int k = 0; k <= (dimension == 3 ? modes : 0); k++)
                *sums++ += weight * cosines[0][i] * cosines[1][j] * cosines[2][k];
}

/* Returns the sum of the absolute weights. */
static double plain_sum(int dimension, int modes, const BoltzCloud *cloud, double *sums) {
    double total = 0;
    for (int p = 0; p < cloud->points; p++)
        for (int image = 0; image < BOLTZ_IMAGES; image++) {
            double weight = 0;
            for (int t = 0; t < cloud->terms; t++)
                weight += cloud->factors[t * cloud->points + p] * cloud->weights[t].of[image];
            long double angles[3];
            for (int a = 0; a < dimension; a++) {
                const double angle = cloud->angles[cloud->picks[p][a]];
                angles[dimension == 2 && image >= 4 ? 1 - a : a] = image >> a & 1 ? M_PIl - angle : angle;
                weight *= cloud->amplitudes[cloud->picks[p][a]];
            }
            add_point(dimension, modes, angles, weight, sums);
            total += fabs(weight);
        }
    return total;
}

/* Each tolerance down to 1e-15, on each instruction set. An angle's own rounding is multiplied by the mode. */
static void assert_sweep(int dimension, int modes, bool even, const BoltzCloud *cloud) {
    const size_t size = boltz_power(modes + 1, dimension);
    double *exact = fixture_doubles(size);
    const double total = plain_sum(dimension, modes, cloud, exact),
                 rounding = 4 * dimension * (modes + 8) * DBL_EPSILON;
    for (BoltzInstructions set = 0; set < BOLTZ_INSTRUCTION_SETS; set++) {
        if (!boltz_instructions_supported(set))
            continue;
        BoltzNufft *nufft = NULL;
        assert_ok(boltz_nufft_create(&(BoltzNufftShape){dimension, modes, BOLTZ_WIDEST_WINDOW, COORDINATES, 2, set},
                                     &nufft, &error));
        boltz_nufft_set_even(nufft, even);
        for (int width = BOLTZ_NARROWEST_WINDOW; width <= BOLTZ_WIDEST_WINDOW; width++) {
            double *sums = fixture_doubles(size);
            boltz_nufft_spread(nufft, width % 2, width, cloud);
            boltz_nufft_flush(nufft, width % 2, width);
            boltz_nufft_finish(nufft, 0, width, sums);
            assert_below(fixture_largest_difference(sums, exact, size) / total,
                         boltz_window_error(dimension, width) + rounding);
            free(sums);
        }
        boltz_nufft_destroy(nufft);
    }
    free(exact);
}

static void clouds_meet_every_tolerance(void **state) {
    (void)state;
    const int sizes[][2] = {{2, 4}, {2, 9}, {2, 32}, {3, 5}, {3, 8}};
    uint64_t seed = 1;
    for (size_t s = 0; s < sizeof sizes / sizeof *sizes; s++) {
        Sample sample;
        draw(&sample, sizes[s][0], sizes[s][1], &seed);
        assert_sweep(sizes[s][0], sizes[s][1], false, &sample.cloud);
    }
}

/* So many points on the same cells fill a bin twice, and leave some waiting. */
static void crowded_points_meet_every_tolerance(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int dimension = 2; dimension <= 3; dimension++) {
        Sample sample;
        draw(&sample, dimension, 6, &seed);
        for (int c = 0; c < COORDINATES; c++) {
            const double angle = 1 + 1e-3 * fixture_random(&seed);
            sample.angles[c] = c % 2 ? M_PI - angle : angle;
        }
        assert_sweep(dimension, 6, false, &sample.cloud);
    }
}

static void even_weights_meet_every_tolerance_with_half_their_images(void **state) {
    (void)state;
    uint64_t seed = 4;
    for (int dimension = 2; dimension <= 3; dimension++) {
        Sample sample;
        draw(&sample, dimension, 7, &seed);
        for (int t = 0; t < TERMS; t++)
            for (int image = 0; image < BOLTZ_IMAGES; image += 2)
                sample.weights[t].of[image ^ ((1 << dimension) - 1)] = sample.weights[t].of[image];
        assert_sweep(dimension, 7, true, &sample.cloud);
    }
}

/* Alone, a point's error has nothing to cancel against. */
static void single_points_meet_every_tolerance(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int dimension = 2; dimension <= 3; dimension++)
        for (int p = 0; p < COORDINATES; p++) {
            const int modes = dimension == 2 ? 20 : 8;
            Sample sample;
            draw(&sample, dimension, modes, &seed);
            sample.picks[0][0] = sample.picks[0][1] = sample.picks[0][2] = p;
            sample.weights[0] = (BoltzImages){{0}};
            sample.weights[0].of[p % BOLTZ_IMAGES] = 1;
            sample.cloud.points = sample.cloud.terms = 1;
            assert_sweep(dimension, modes, false, &sample.cloud);
        }
}

static void a_tolerance_gets_the_narrowest_window_that_meets_it(void **state) {
    (void)state;
    for (int digits = 2; digits <= 12; digits++) {
        const double tolerance = pow(10, -digits);
        const int width = boltz_window_width(3, tolerance);
        assert_true(boltz_window_error(3, width) <= tolerance && boltz_window_error(3, width - 1) > tolerance);
        assert_in_range(width, digits + 1, digits + 3);
    }
    assert_int_equal(boltz_window_width(2, 1e-300), BOLTZ_WIDEST_WINDOW);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(clouds_meet_every_tolerance),
                                       cmocka_unit_test(even_weights_meet_every_tolerance_with_half_their_images),
                                       cmocka_unit_test(crowded_points_meet_every_tolerance),
                                       cmocka_unit_test(single_points_meet_every_tolerance),
                                       cmocka_unit_test(a_tolerance_gets_the_narrowest_window_that_meets_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
