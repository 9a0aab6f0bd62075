/* What the kernel models share. */
#ifndef BOLTZ_KERNEL_MODEL_H
#define BOLTZ_KERNEL_MODEL_H

#include "core/kernel/kernel.h"

enum { BOLTZ_HARMONICS = BOLTZ_MAX_HARMONIC / 2 + 1 };

struct BoltzKernel {
    BoltzKernelTraits traits;
    double harmonics[BOLTZ_HARMONICS]; /* of a power law */
};

#endif
