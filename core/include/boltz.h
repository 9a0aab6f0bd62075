/* libboltz: the Boltzmann collision operator Q(f, f) on the caller's own velocity grid.
 *
 *     Q(f, f)(v) = integral of B(g, cos theta) [f(v') f(v*') - f(v) f(v*)] over v* and the direction sigma,
 *     g = |v - v*|,   v' = (v + v*)/2 + g sigma/2.
 *
 * The library never prints or exits, and changes no setting of the process, GSL's error handler included. A call that
 * cannot allocate memory fails with BOLTZ_NO_MEMORY. Its threads end before it returns, and it does without any that
 * cannot be started, so a forked child may go on with every plan that was not in a call at the fork. It cannot guard
 * against a system that grants memory and later kills the process for using it.
 *
 * While the library is libboltz.so.0, no function, struct or status number changes or goes: a program built with an
 * earlier header runs with any later library. What is new comes as new functions and new keys of BoltzOptions.
 *
 * It links FFTW and GSL, so programs that use it fall under their GPL terms. */
#ifndef BOLTZ_H
#define BOLTZ_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BOLTZ_API __attribute__((visibility("default")))

/* Of this header. The number of version 1.2.3 is 10203. */
#define BOLTZ_VERSION_MAJOR 0
#define BOLTZ_VERSION_MINOR 2
#define BOLTZ_VERSION_PATCH 0
#define BOLTZ_VERSION_NUMBER (10000 * BOLTZ_VERSION_MAJOR + 100 * BOLTZ_VERSION_MINOR + BOLTZ_VERSION_PATCH)

/* Of the library that is running: as text, such as "1.2.3", and as a number. */
BOLTZ_API const char *boltz_version(void);
BOLTZ_API int boltz_version_number(void);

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

/* The short way to a plan, for B = strength * g^exponent. Zero in strength, accuracy or threads selects the default. */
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

/* Chooses how to interpolate on the `typical` f, and tries it. The plan serves any other f too. Arrays of values hold
 * one number per grid point, with the last axis fastest. Nothing passed here is kept. In every call, `error` may be
 * NULL. */
BOLTZ_API BoltzStatus boltz_grid_plan_create(const BoltzGridOptions *options, const double *typical,
                                             BoltzGridPlan **plan, BoltzError *error);

/* Every option, by the path of its key in a job. docs/library.md lists them. For instance:
 *     arrays    axes/0, axes/1, axes/2, weights/0
 *     numbers   accuracy, threads, conserve, restitution, pairs/0/restitution, kernel/exponent, gas/potential/sigma
 *     texts     kernel/type, kernel/b, gas/name, gas/model, species/1/gas/name
 * A cell of a mixture holds the values of each species in turn. */
typedef struct BoltzOptions BoltzOptions;

/* NULL if memory ran out. The calls below take that too, and then fail with BOLTZ_NO_MEMORY. */
BOLTZ_API BoltzOptions *boltz_options_create(void);
BOLTZ_API void boltz_options_destroy(BoltzOptions *options);

/* Each copies its arguments, and replaces an earlier value of the key. Making a plan judges the keys and values, and
 * repeats the first failure of a setter, so only that call needs to be checked. */
BOLTZ_API BoltzStatus boltz_options_set_number(BoltzOptions *options, const char *key, double number);
BOLTZ_API BoltzStatus boltz_options_set_text(BoltzOptions *options, const char *key, const char *text);
BOLTZ_API BoltzStatus boltz_options_set_array(BoltzOptions *options, const char *key, size_t count,
                                              const double *numbers);

/* As boltz_grid_plan_create. */
BOLTZ_API BoltzStatus boltz_grid_plan_create_with(const BoltzOptions *options, const double *typical,
                                                  BoltzGridPlan **plan, BoltzError *error);

/* How many values one cell has. */
BOLTZ_API size_t boltz_grid_plan_cell_size(const BoltzGridPlan *plan);

/* Writes Q(f, f) to `q`, which may be `f` itself. Fails with BOLTZ_UNRESOLVED, leaving `q` alone, if the grid does not
 * hold f to the accuracy. A plan serves one call at a time; separate plans may run side by side. */
BOLTZ_API BoltzStatus boltz_grid_plan_collide(BoltzGridPlan *plan, const double *f, double *q, BoltzError *error);

/* The same for `cells` cells that follow each other in `f` and `q`, spread over the plan's threads. Unless it is NULL,
 * `frequency` gets the loss frequency at every point: Q is the gain less frequency * f.
 *
 * A cell that fails is left alone in `q` and `frequency`, and the others are still done. The call then gives the
 * failure of the first such cell, at a place such as "f[17]". Unless it is NULL, `statuses` gets the status of each
 * cell. */
BOLTZ_API BoltzStatus boltz_grid_plan_collide_cells(BoltzGridPlan *plan, size_t cells, const double *f, double *q,
                                                    double *frequency, BoltzStatus *statuses, BoltzError *error);

BOLTZ_API void boltz_grid_plan_destroy(BoltzGridPlan *plan);

#ifdef __cplusplus
}
#endif
#endif
