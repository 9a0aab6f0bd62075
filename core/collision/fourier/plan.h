/* Arrays here have three axes; in 2D the first has one point. A half spectrum is that of a real array: its last axis
 * stops at the Nyquist wave. */
#ifndef BOLTZ_COLLISION_FOURIER_PLAN_H
#define BOLTZ_COLLISION_FOURIER_PLAN_H

#include "core/base/arena.h"
#include "core/collision/operator.h"
#include "core/numerics/quadrature/sphere.h"

#include <complex.h>
#include <fftw3.h>

enum { FOURIER_STAGGERED, FOURIER_ALIGNED, FOURIER_GRIDS };

typedef struct {
    int dimension, modes;
    int planes;          /* points on the first axis */
    int half;            /* points on the last axis of a half spectrum */
    int row, plane;      /* strides of a full spectrum, padded so that powers of two do not collide in the cache */
    size_t cells, waves; /* the sizes of a real array and of a half spectrum */
    int radii;
    int pairs;     /* of opposite directions */
    int harmonics; /* how many of the kernel's even harmonics the directions can hold */
} FourierShape;

/* Multipliers depend on the length of the wave vector, so waves of one length share a level. */
typedef struct {
    int levels;
    int *level;         /* [waves] */
    double *radius;     /* [radii]: s */
    double *gain;       /* [radii][harmonics][levels] */
    double *loss;       /* [levels] */
    double *reciprocal; /* [levels]: one over the squared length; 0 for the constant wave */
} FourierWeights;

typedef struct {
    double complex *shifted; /* a full spectrum, then the pair's two factors */
    double *density;
    double complex *transformed, *gain; /* half spectra */
} FourierWorker;

typedef struct {
    BoltzArena *arena;
    FourierShape shape;
    FourierWeights weights;
    BoltzMachine machine;
    double wave_number;                     /* of the longest wave */
    BoltzDirection *directions;             /* one of each pair, with the weight of both */
    double complex *spectra[FOURIER_GRIDS]; /* of f, in full */
    FourierWorker *workers;                 /* one per thread */
    fftw_plan shift, forward, backward;
} FourierPlan;

/* The signed wave of an index. */
static inline int fourier_wave(int index, int modes) {
    return 2 * index <= modes ? index : index - modes;
}

/* At least as many as there are levels. */
size_t boltz_fourier_level_bound(const FourierShape *shape);

BoltzStatus boltz_fourier_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error);

BoltzStatus boltz_fourier_weigh(const BoltzOperatorSetup *setup, FourierPlan *plan, BoltzError *error);

void boltz_fourier_apply(void *plan, const double *f, double *q);

#endif
