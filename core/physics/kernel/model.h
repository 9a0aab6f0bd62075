/* What the kernel models share. */
#ifndef BOLTZ_KERNEL_MODEL_H
#define BOLTZ_KERNEL_MODEL_H

#include "core/physics/kernel/harmonics.h"

enum { BOLTZ_MAX_PIECES = 192 };

/* lambda_l / g^exponent as polynomials in log2 g, piece by piece; constant beyond the ends. */
typedef struct {
    BoltzPanel panel;
    int pieces, harmonics;
    double ends[BOLTZ_MAX_PIECES + 1];
    double values[]; /* [pieces][BOLTZ_PANEL_POINTS][harmonics] */
} BoltzKernelTable;

struct BoltzKernel {
    BoltzKernelTraits traits;
    double speed;                      /* that it was made for */
    double harmonics[BOLTZ_HARMONICS]; /* of a power law */
    BoltzKernelTable *table;           /* of any other */
};

/* Fills a kernel that has only its stride. */
typedef BoltzStatus BoltzKernelMaker(const BoltzKernelModel *model, const BoltzKernelNeeds *needs, BoltzKernel *kernel,
                                     BoltzError *error);
BoltzKernelMaker boltz_kernel_from_formula, boltz_kernel_from_potential, boltz_kernel_rescaled;

/* In octaves over the thermal speed: hardly any pair of a gas is faster. */
enum { BOLTZ_COMMON_OCTAVES = 4 };

/* How many octaves the hottest gas is faster than the coldest. */
double boltz_kernel_span(const BoltzKernelNeeds *needs);

/* What a table is made from. */
typedef struct {
    /* The harmonics at g = 2^log_g thermal speeds, in the problem's units. */
    BoltzStatus (*harmonics)(void *context, double log_g, BoltzHarmonics *harmonics, BoltzError *error);
    void *context;
    bool isotropic;
    double tolerance;
    /* Errors count as boltz_harmonic_weight says, against lambda_0 - lambda_2 at their own speed. Otherwise every
     * harmonic counts alike, against the typical total rate. */
    bool weighted;
    int pieces;                        /* to start from */
    double ends[BOLTZ_MAX_PIECES + 1]; /* of those, in log_g */
} BoltzKernelSource;

/* For a kernel that has its exponent and rate. One that proves to be a power law is left without a table. */
BoltzStatus boltz_kernel_tabulate(const BoltzKernelSource *source, const BoltzKernelNeeds *needs, BoltzKernel *kernel,
                                  BoltzError *error);

#endif
