/* The collision kernel B(g, cos theta) in the solver's units.
 *
 * Q(f, f) sees only the part of B that is even in cos theta, so that is all a kernel holds, as harmonics
 *     lambda_l(g) = integral over sigma of B P_l(cos theta)   (in 2D: of B cos(l theta)),   l = 0, 2, 4, ...
 * lambda_0 is the total rate. Each is g^exponent times a function that is smooth wherever the model allows.
 * A kernel does not change once made, and any number of threads may read it. */
#ifndef BOLTZ_KERNEL_KERNEL_H
#define BOLTZ_KERNEL_KERNEL_H

#include "core/problem.h"

typedef struct BoltzKernel BoltzKernel;

enum { BOLTZ_MAX_HARMONIC = 128 };

typedef struct {
    double exponent; /* the power of g as g goes to 0 */
    bool power_law;  /* lambda_l / g^exponent does not depend on g */
    int degree;      /* the last harmonic above rounding, at most BOLTZ_MAX_HARMONIC; 0 if isotropic */
    double rate;     /* B in the problem's units over B here, where lambda_0 is 1 at a thermal g (1 for power laws) */
    double table_error; /* relative error of the harmonics of a formula; 0 for the built-in models */
} BoltzKernelTraits;

/* `speed` is the solver's unit of velocity in the problem's units. A formula that is negative, not finite or not
 * integrable over sigma is refused. */
BoltzStatus boltz_kernel_create(const BoltzKernelModel *model, int dimension, double speed, BoltzKernel **kernel,
                                BoltzError *error);
void boltz_kernel_destroy(BoltzKernel *kernel);

const BoltzKernelTraits *boltz_kernel_traits(const BoltzKernel *kernel);

/* harmonics[l/2] = lambda_l(g) / g^exponent for even l up to `degree`; zero past the kernel's own degree. */
void boltz_kernel_harmonics(const BoltzKernel *kernel, double g, int degree, double *harmonics);

/* lambda_0(g), for g > 0. */
double boltz_kernel_total(const BoltzKernel *kernel, double g);

/* A rule for the integrals of lambda_l(g) g^(d - 1) h(g) over [0, reach] with h smooth and even, however rough the
 * kernel is: `count` speeds, and weights[count][degree/2 + 1]. For a power law it is Gauss's. Any other kernel needs
 * boltz_kernel_radial_count nodes to match a Gauss rule, and some of its weights may be negative. */
BoltzStatus boltz_kernel_radial_rule(const BoltzKernel *kernel, int dimension, int count, double reach, int degree,
                                     double *speeds, double *weights, BoltzError *error);
int boltz_kernel_radial_count(const BoltzKernel *kernel, int gauss_count);

#endif
