/* The fast Fourier-Galerkin method (Gamba, Haack, Hauck, Hu 2017) as published, on FFTW, one thread.
 * Evaluates Q(f,f) for the 3D BKW solution at t = 6.5 and prints its seconds and its largest error.
 * usage: fourier_baseline MODES DIRECTIONS [HALF_WIDTH] */
#include "core/base/clock.h"
#include "core/numerics/quadrature/sphere.h"

#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_MODES = 128, MAX_DIRECTIONS = 302 };

static double sinc(double x) {
    return x == 0 ? 1 : sin(x) / x;
}

static void gauss_legendre(int n, double *nodes, double *weights) {
    for (int i = 0; i < n; i++) {
        double x = cos(M_PI * (i + 0.75) / (n + 0.5)), slope = 1;
        for (int pass = 0; pass < 20; pass++) {
            double p = 1, q = 0;
            for (int j = 1; j <= n; j++) {
                double next = ((2 * j - 1) * x * p - (j - 1) * q) / j;
                q = p, p = next;
            }
            slope = n * (x * p - q) / (x * x - 1);
            x -= p / slope;
        }
        nodes[i] = x, weights[i] = 2 / ((1 - x * x) * slope * slope);
    }
}

static void bkw(double r2, double *f, double *q) {
    double k = 1 - exp(-6.5 / 6), g = exp(-r2 / (2 * k)) / (2 * pow(2 * M_PI * k, 1.5));
    *f = g * ((5 * k - 3) / k + (1 - k) * r2 / (k * k));
    *q = (1 - k) / 6 * ((r2 / (2 * k * k) - 1.5 / k) * *f + g * (3 / (k * k) + (k - 2) * r2 / (k * k * k)));
}

int main(int argc, char **argv) {
    BoltzDirection rule[MAX_DIRECTIONS];
    int n = argc > 2 ? atoi(argv[1]) : 0, directions = argc > 2 ? atoi(argv[2]) : 0;
    if (n < 4 || n > MAX_MODES || n % 2 || !boltz_sphere_rule(3, directions, rule))
        return fputs("usage: fourier_baseline MODES DIRECTIONS [HALF_WIDTH]\n", stderr), 2;
    double half_width = argc > 3 ? atof(argv[3]) : 6.62, radius = 4 * half_width / (3 + sqrt(2));
    double nodes[MAX_MODES], weights[MAX_MODES], wave[MAX_MODES];
    int cells = n * n * n;
    double complex *spectrum = fftw_alloc_complex(cells), *a = fftw_alloc_complex(cells);
    double complex *b = fftw_alloc_complex(cells), *gain = fftw_alloc_complex(cells);
    double *f = malloc(cells * sizeof *f), *exact = malloc(cells * sizeof *exact);
    double *loss_kernel = calloc(cells, sizeof *loss_kernel), *gain_kernel = malloc(sizeof *gain_kernel * cells * n);
    fftw_plan forward = fftw_plan_dft_3d(n, n, n, a, a, FFTW_FORWARD, FFTW_MEASURE);
    fftw_plan backward = fftw_plan_dft_3d(n, n, n, a, a, FFTW_BACKWARD, FFTW_MEASURE);
    gauss_legendre(n, nodes, weights);
    for (int i = 0; i < n; i++) {
        wave[i] = M_PI / half_width * (i < n / 2 ? i : i - n);
        nodes[i] = radius * (nodes[i] + 1) / 2, weights[i] *= radius / 2 * nodes[i] * nodes[i];
    }
    for (int c = 0; c < cells; c++) {
        double r2 = 0, k2 = 0;
        for (int axis = 0, rest = c; axis < 3; axis++, rest /= n)
            r2 += pow(half_width * ((2 * (rest % n) + 1.0) / n - 1), 2), k2 += pow(wave[rest % n], 2);
        bkw(r2, f + c, exact + c);
        for (int r = 0; r < n; r++) {
            gain_kernel[(size_t)r * cells + c] = weights[r] * sinc(nodes[r] * sqrt(k2) / 2);
            loss_kernel[c] += 4 * M_PI * weights[r] * sinc(nodes[r] * sqrt(k2));
        }
    }

    double fastest = INFINITY, error = 0;
    for (int repeat = 0; repeat < 3; repeat++) {
        double start = boltz_clock();
        for (int c = 0; c < cells; c++)
            spectrum[c] = f[c] / cells, gain[c] = 0;
        fftw_execute_dft(forward, spectrum, spectrum);
        for (int r = 0; r < n; r++)
            for (int s = 0; s < directions; s++) {
                double complex shift[3][MAX_MODES];
                for (int axis = 0; axis < 3; axis++)
                    for (int i = 0; i < n; i++)
                        shift[axis][i] = cexp(I * nodes[r] / 2 * wave[i] * rule[s].axis[axis]);
                for (int row = 0; row < n * n; row++)
                    for (int i = 0, c = row * n; i < n; i++, c++) {
                        double complex phase = shift[0][row / n] * shift[1][row % n] * shift[2][i];
                        a[c] = spectrum[c] * phase, b[c] = spectrum[c] * conj(phase);
                    }
                fftw_execute_dft(backward, a, a), fftw_execute_dft(backward, b, b);
                for (int c = 0; c < cells; c++)
                    a[c] *= b[c];
                fftw_execute_dft(forward, a, a);
                for (int c = 0; c < cells; c++)
                    gain[c] += rule[s].weight / cells * gain_kernel[(size_t)r * cells + c] * a[c];
            }
        for (int c = 0; c < cells; c++)
            a[c] = spectrum[c] * loss_kernel[c];
        fftw_execute_dft(backward, a, a), fftw_execute_dft(backward, gain, gain);
        fastest = fmin(fastest, boltz_clock() - start);
        for (int c = 0; c < cells; c++)
            error = fmax(error, fabs(creal(gain[c]) - creal(a[c]) * f[c] - exact[c]));
    }
    printf("{\"seconds\": %.6g, \"error\": %.3g}\n", fastest, error);
    free(f), free(exact), free(loss_kernel), free(gain_kernel);
    return 0;
}
