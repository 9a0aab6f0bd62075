/* The collision kernel B(g, cos theta) in the solver's units.
 *
 * A kernel holds the harmonics
 *     lambda_l(g) = integral over sigma of B P_l(cos theta)   (in 2D: of B cos(l theta)).
 * lambda_0 is the total rate. Each is g^exponent times a function that is smooth wherever the model allows.
 * Q(f, f) sees only the part of B that is even in cos theta, so the odd harmonics are held only if asked for.
 *
 * Q depends only on the differences lambda_0 - lambda_l, which are finite even where grazing collisions make the total
 * rate infinite, as those of a potential do. Then the differences are exact, lambda_0 is a rate of their size (see
 * harmonics.c), and a high harmonic may lie below -lambda_0.
 *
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
    double table_error; /* relative error of the harmonics of a formula or a potential; else 0 */
    int stride;         /* between the harmonics that are held: 2, or 1 with the odd ones */
    bool grazing;       /* the true total rate is infinite, or unknown, and lambda_0 stands in for it */
    bool plain_total;   /* lambda_0 is a power law, even if the other harmonics are not */
} BoltzKernelTraits;

typedef struct {
    int dimension;
    double speed;    /* the solver's unit of velocity in the problem's units: a thermal speed */
    double fastest;  /* the largest thermal speed, if the kernel is to serve several temperatures */
    double accuracy; /* of a potential's scattering; absent: the default */
    bool odd;        /* for particles that can be told apart */
} BoltzKernelNeeds;

/* Refuses a formula that is negative or not finite, or whose product with theta^2 is not integrable over sigma, and a
 * potential that potential.h refuses. */
BoltzStatus boltz_kernel_create_for(const BoltzKernelModel *model, const BoltzKernelNeeds *needs, BoltzKernel **kernel,
                                    BoltzError *error);
/* The same for one species at one temperature and the default accuracy. */
BoltzStatus boltz_kernel_create(const BoltzKernelModel *model, int dimension, double speed, BoltzKernel **kernel,
                                BoltzError *error);
void boltz_kernel_destroy(BoltzKernel *kernel);

/* Leaves a kernel that nothing uses yet with its even part. */
void boltz_kernel_drop_odd(BoltzKernel *kernel);

const BoltzKernelTraits *boltz_kernel_traits(const BoltzKernel *kernel);

static inline bool boltz_kernel_has_constant_rate(const BoltzKernel *kernel) {
    return boltz_kernel_traits(kernel)->power_law && boltz_kernel_traits(kernel)->exponent == 0;
}

/* harmonics[l/stride] = lambda_l(g) / g^exponent for l up to `degree`; zero past the kernel's own degree. */
void boltz_kernel_harmonics(const BoltzKernel *kernel, double g, int degree, double *harmonics);

/* lambda_0(g), for g > 0. */
double boltz_kernel_total(const BoltzKernel *kernel, double g);

/* A rule for the integrals of lambda_l(g) g^(d - 1) h(g) over [0, reach] with h smooth and even, however rough the
 * kernel is: `count` speeds, and weights[count][degree/stride + 1]. For a power law it is Gauss's. Any other kernel
 * needs boltz_kernel_radial_count nodes to match a Gauss rule, and some of its weights may be negative. */
BoltzStatus boltz_kernel_radial_rule(const BoltzKernel *kernel, int dimension, int count, double reach, int degree,
                                     double *speeds, double *weights, BoltzError *error);
int boltz_kernel_radial_count(const BoltzKernel *kernel, int gauss_count);

#endif
