/* What the kernel models share. */
#ifndef BOLTZ_KERNEL_MODEL_H
#define BOLTZ_KERNEL_MODEL_H

#include "core/numerics/quadrature/panel.h"
#include "core/physics/kernel/kernel.h"

enum { BOLTZ_HARMONICS = BOLTZ_MAX_HARMONIC / 2 + 1, BOLTZ_MAX_PIECES = 192 };

/* lambda_l / g^exponent as polynomials in log2 g, piece by piece; constant beyond the ends. */
typedef struct {
    BoltzPanel panel;
    int pieces, harmonics;
    double ends[BOLTZ_MAX_PIECES + 1];
    double values[]; /* [pieces][BOLTZ_PANEL_POINTS][harmonics] */
} BoltzKernelTable;

struct BoltzKernel {
    BoltzKernelTraits traits;
    double harmonics[BOLTZ_HARMONICS]; /* of a power law */
    BoltzKernelTable *table;           /* of any other */
};

BoltzStatus boltz_kernel_from_formula(const char *text, int dimension, double speed, BoltzKernel *kernel,
                                      BoltzError *error);

#endif
