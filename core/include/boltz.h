/* libboltz: the Boltzmann collision operator Q(f, f) on the caller's own velocity grid.
 *
 *     Q(f, f)(v) = integral of B(g, cos theta) [f(v') f(v*') - f(v) f(v*)] over v* and the direction sigma,
 *     B = strength * g^exponent,   g = |v - v*|,   v' = (v + v*)/2 + g sigma/2.
 *
 * The library never prints or exits, and changes no setting of the process, GSL's error handler included. A call that
 * cannot allocate memory fails with BOLTZ_NO_MEMORY. Its threads end before it returns, and it does without any that
 * cannot be started, so a forked child may go on with every plan that was not in a call at the fork. It cannot guard
 * against a system that grants memory and later kills the process for using it.
 *
 * It links FFTW and GSL, so programs that use it fall under their GPL terms. */
#ifndef BOLTZ_H
#define BOLTZ_H

#ifdef __cplusplus
extern "C" {
#endif

#define BOLTZ_API __attribute__((visibility("default")))

typedef enum {
    BOLTZ_OK = 0,
    BOLTZ_INVALID = 1,    /* the input makes no sense */
    BOLTZ_UNRESOLVED = 2, /* the data has features that no allowed resolution holds */
    BOLTZ_TOO_LARGE = 3,  /* the work would exceed a limit */
    BOLTZ_UNSTABLE = 4,   /* the time integration diverged */
    BOLTZ_NO_MEMORY = 5,
    BOLTZ_STOPPED = 6, /* a callback asked to stop */
    BOLTZ_INTERNAL = 7
} BoltzStatus;

/* Filled in by a call that fails. */
typedef struct {
    BoltzStatus status;
    char place[96];   /* the input at fault, as a path such as "/solver/modes"; empty if there is none */
    char detail[512]; /* the cause, and what to do about it */
} BoltzError;

/* A short fixed name for a status, such as "unresolved". */
BOLTZ_API const char *boltz_status_name(BoltzStatus status);

/* Zero in strength, accuracy or threads selects the default. */
typedef struct {
    int dimension;         /* 2 or 3 */
    int points[3];         /* per axis */
    const double *axes[3]; /* increasing coordinates, at any spacing; f is zero outside */
    double exponent;       /* in [-1, 1]; 0 for Maxwell molecules, 1 for hard spheres */
    double strength;       /* default 1/(2 pi) in 2D and 1/(4 pi) in 3D */
    double accuracy;       /* largest error of Q over the peak of the loss term; default 1e-4 */
    int threads;           /* default 1 */
} BoltzGridOptions;

typedef struct BoltzGridPlan BoltzGridPlan;

/* Chooses the resolution for distributions shaped like `typical`, at any density, drift and temperature. Arrays of
 * values hold one number per grid point, with the last axis fastest. Nothing passed here is kept. In every call,
 * `error` may be NULL. */
BOLTZ_API BoltzStatus boltz_grid_plan_create(const BoltzGridOptions *options, const double *typical,
                                             BoltzGridPlan **plan, BoltzError *error);

/* Writes Q(f, f) to `q`, which may be `f` itself. An f of another shape than the plan's is as accurate, but slower.
 * Fails with BOLTZ_UNRESOLVED, leaving `q` alone, if the grid does not hold f to the accuracy. A plan serves one call
 * at a time; separate plans may run side by side. */
BOLTZ_API BoltzStatus boltz_grid_plan_collide(BoltzGridPlan *plan, const double *f, double *q, BoltzError *error);

BOLTZ_API void boltz_grid_plan_destroy(BoltzGridPlan *plan);

#ifdef __cplusplus
}
#endif
#endif
