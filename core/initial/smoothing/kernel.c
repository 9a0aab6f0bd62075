#include "core/initial/smoothing/kernel.h"

#include "core/numerics/quadrature/sphere.h"

#include <math.h>

/* A Gaussian times Laguerre's polynomials. */
void boltz_smoothing_terms(int span, double square, double *terms) {
    static const double heights[] = {1, 0.3989422804014327, 0.15915494309189535, 0.06349363593424097};
    const double y = square / 2, alpha = span / 2.0 - 1;
    terms[0] = heights[span] * exp(-y);
    terms[1] = (1 + alpha - y) * terms[0];
    for (int k = 1; k + 1 < BOLTZ_KERNEL_ORDERS; k++)
        terms[k + 1] = ((2 * k + 1 + alpha - y) * terms[k] - (k + alpha) * terms[k - 1]) / (k + 1);
}

/* The variance is f times the integral of the kernel's square, over the count. */
double boltz_smoothing_noise(int dimension, double width, double particles, double peak) {
    enum { STEPS = 100 };
    const double step = BOLTZ_KERNEL_REACH / STEPS;
    double integral = 0;
    for (int i = 0; i < STEPS; i++) {
        const double radius = (i + 0.5) * step;
        double terms[BOLTZ_KERNEL_ORDERS], kernel = 0;
        boltz_smoothing_terms(dimension, radius * radius, terms);
        for (int k = 0; k < BOLTZ_KERNEL_ORDERS; k++)
            kernel += terms[k];
        integral += step * boltz_sphere_measure(dimension) * pow(radius, dimension - 1) * kernel * kernel;
    }
    return sqrt(integral / pow(width, dimension) / particles / peak);
}
