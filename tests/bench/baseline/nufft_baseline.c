/* Cost of the paper's gain loop as printed: one complex type-1 NUFFT (tolerance 1e-14) for every direction
 * and every node, on one thread. Runs a sample of those transforms, checks one against the plain sum, and
 * prints the seconds that a whole evaluation takes.
 * usage: nufft_baseline DIMENSION MODES DIRECTIONS */
#include "core/base/clock.h"

#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 15, PADDED = 16, DEGREE = 17 };
static const double BETA = 2.30 * WIDTH, SCALE = 3.5;
static double horner[DEGREE + 1][PADDED];

static double kernel(double cells) {
    double x = 2 * cells / WIDTH;
    return fabs(x) < 1 ? exp(BETA * (sqrt(1 - x * x) - 1)) : 0;
}

/* One polynomial in [-1, 1] for each cell that the kernel covers. */
static void fit_kernel(void) {
    for (int cell = 0; cell < WIDTH; cell++) {
        long double previous[DEGREE + 2] = {0, 1}, current[DEGREE + 2] = {1};
        for (int k = 0; k <= DEGREE; k++) {
            long double coefficient = 0, next[DEGREE + 2];
            for (int j = 0; j <= DEGREE; j++) {
                double angle = M_PI * (j + 0.5) / (DEGREE + 1);
                coefficient += kernel(cell - WIDTH / 2.0 + (cos(angle) + 1) / 2) * cos(k * angle);
            }
            for (int p = 0; p <= DEGREE; p++)
                horner[p][cell] += coefficient * (k ? 2 : 1) / (DEGREE + 1) * current[p];
            for (int p = 0; p <= DEGREE + 1; p++)
                next[p] = (p ? 2 * current[p - 1] : 0) - previous[p];
            memcpy(previous, current, sizeof current), memcpy(current, next, sizeof next);
        }
    }
}

static int kernel_row(double position, double *row) {
    int first = (int)ceil(position - WIDTH / 2.0);
    double x = 2 * (first - position + WIDTH / 2.0) - 1;
    for (int i = 0; i < PADDED; i++)
        row[i] = horner[DEGREE][i];
    for (int p = DEGREE - 1; p >= 0; p--)
        for (int i = 0; i < PADDED; i++)
            row[i] = row[i] * x + horner[p][i];
    return first;
}

static int smooth_size(int size) {
    for (size += size % 2;; size += 2) {
        int rest = size;
        for (int p = 2; p <= 5; p++)
            while (rest % p == 0)
                rest /= p;
        if (rest == 1)
            return size;
    }
}

int main(int argc, char **argv) {
    int d = argc == 4 ? atoi(argv[1]) : 0, n = d ? atoi(argv[2]) : 0, directions = d ? atoi(argv[3]) : 0;
    if (d < 2 || d > 3 || n < 8 || n > 128 || directions < 1)
        return fputs("usage: nufft_baseline DIMENSION MODES DIRECTIONS\n", stderr), 2;
    int m = n + 2, nodes = (int)pow(m, d), size = smooth_size(2 * (2 * n + 1)), cells = (int)pow(size, d);
    int shape[3] = {size, size, size}, transforms = 0, quarter = size / 4;
    double complex *grid = fftw_alloc_complex(cells), plain = 0;
    fftw_plan plan = fftw_plan_dft(d, shape, grid, grid, FFTW_BACKWARD, FFTW_MEASURE);
    double axis[130], error = 0;
    for (int j = 0; j < m; j++)
        axis[j] = -SCALE * log(tan(M_PI * (j + 0.5) / m / 2));
    fit_kernel();

    double start = boltz_clock();
    for (; boltz_clock() - start < 1; transforms++) {
        double turn = 0.7 * transforms, sigma[3] = {cos(turn), sin(turn) * (d == 2 ? 1 : 0.6), sin(turn) * 0.8};
        memset(grid, 0, cells * sizeof *grid);
        for (int j = 0; j < nodes; j++) {
            double v[3], w[3], row[3][PADDED], line[2 * PADDED], speed = 0, strength = 1, phase = 0;
            int first[3] = {0};
            for (int a = 0, i = (int)(7919L * transforms % nodes), k = j; a < d; a++, i /= m, k /= m)
                v[a] = axis[i % m], w[a] = axis[k % m], speed += (v[a] - w[a]) * (v[a] - w[a]);
            for (int a = 0; a < d; a++) {
                double e = exp(-(v[a] + w[a] + sqrt(speed) * sigma[a]) / (2 * SCALE)), z = 2 * atan(e);
                strength *= e + 1 / e, phase += z;
                first[a] = kernel_row(z * size / (2 * M_PI) + quarter, row[a]); /* shifted clear of the wrap */
            }
            if (!transforms)
                plain += strength * cexp(I * phase);
            for (int i = 0; i < PADDED; i++)
                line[2 * i] = strength * row[0][i], line[2 * i + 1] = 0;
            for (int plane = 0; plane < (d == 3 ? WIDTH : 1); plane++)
                for (int y = 0; y < WIDTH; y++) {
                    double factor = row[1][y] * (d == 3 ? row[2][plane] : 1);
                    double *target = (double *)(grid + ((first[2] + plane) * size + first[1] + y) * size + first[0]);
                    for (int i = 0; i < 2 * PADDED; i++)
                        target[i] += factor * line[i];
                }
        }
        fftw_execute(plan);
        if (transforms)
            continue;
        double complex response = 0;
        for (int i = -WIDTH; i <= WIDTH; i++)
            response += kernel(i) * cexp(2 * M_PI * I * (i + quarter) / size);
        error = cabs(grid[1 + size + (d == 3) * size * size] / cpow(response, d) / plain - 1);
    }
    double each = (boltz_clock() - start) / transforms;
    printf("{\"seconds\": %.6g, \"nanoseconds_per_point\": %.4g, \"error\": %.2g}\n", each * nodes * directions,
           1e9 * each / nodes, error);
    return error > 1e-10;
}
