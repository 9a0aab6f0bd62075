/* Solving a problem from end to end. Everything here is in the problem's own units. The problem has passed a check
 * of its keys one by one; what only the numbers can show is found here, and `error->place` names the key at fault. */
#ifndef BOLTZ_SOLVE_H
#define BOLTZ_SOLVE_H

#include "core/base/machine.h"
#include "core/problem.h"
#include "core/space/moments.h"

enum { BOLTZ_MAX_WARNINGS = 12, BOLTZ_WARNING_SIZE = 400 };

typedef struct {
    int count;
    char text[BOLTZ_MAX_WARNINGS][BOLTZ_WARNING_SIZE];
} BoltzWarnings;

/* Adds one, if there is room. */
void boltz_warn(BoltzWarnings *warnings, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Every choice that was made. It depends on the problem alone. */
typedef struct {
    BoltzSettings settings; /* for polar, `directions` is the count at the radius that has most */
    int radii;              /* polar and fourier; else 0 */
    int centres;            /* polar: the most per axis; else 0 */
    double reach;           /* polar: the largest half relative speed; else 0 */
    int polynomials;        /* BOLTZ_TRANSPORT: the most for each species; else 0 */
    BoltzSpace space;       /* with scales in the problem's units; of dimension 0 if an older version chose it */
    BoltzRotation rotation;
    BoltzSpace species_spaces[BOLTZ_MAX_SPECIES]; /* of a mixture, whose `space` is the largest of them */
    double species_smoothing[BOLTZ_MAX_SPECIES];  /* likewise; 0 for a species that is taken as it is */
} BoltzChoices;

/* BOLTZ_TRANSPORT at one temperature. What a mixture does not have is NaN. */
typedef struct {
    double temperature, density;
    double viscosity, conductivity, prandtl_number, diffusion, thermal_diffusion_factor;
    double first_viscosity, first_conductivity, first_diffusion; /* Chapman and Cowling's first approximation */
} BoltzTransport;

typedef struct {
    BoltzChoices choices;
    double seconds, memory_bytes;
    BoltzAlgorithmId faster_algorithm; /* BOLTZ_ANY_ALGORITHM unless the problem names a slow one */
    double faster_seconds;
    BoltzWarnings warnings;
} BoltzEstimate;

/* One species of a mixture, against its own size. The whole has the largest errors and the lowest speed of any. */
typedef struct {
    double error_estimate, moment_error_estimate, trusted_speed;
} BoltzSpeciesReport;

typedef struct {
    BoltzChoices choices;
    double error_estimate;                                 /* in the sense of `accuracy` */
    double projection_error, quadrature_error, time_error; /* its parts */
    double moment_error_estimate; /* up to the third, in thermal units; NaN if an older version solved the job */
    int stages;                   /* how many resolutions the run had; the choices are those of the first */
    double initial_correction;    /* how far conservation moved the projected initial data, over its peak */
    double trusted_speed;         /* of the last output: see core/space/trust.h. NaN for Q. */
    double sharp_numbers;         /* that each output of rough data has besides its coefficients, at most */
    BoltzWarnings warnings;
    long evaluations, steps, rejected_steps;
    double evaluation_seconds, setup_seconds;
    BoltzTransport *transport; /* the answer of BOLTZ_TRANSPORT, which the caller of boltz_solve frees; else NULL */
    int transport_count;
    BoltzSpeciesReport species[BOLTZ_MAX_SPECIES]; /* of a mixture */
} BoltzReport;

/* The answer at one output time: f, or Q for BOLTZ_COLLIDE (one output, at time 0). */
typedef struct {
    int index;
    double time;
    BoltzMoments moments; /* of the whole gas; of a mixture, with the first species' mass as the unit of mass */
    int species_count;
    BoltzState states[BOLTZ_MAX_SPECIES];
    BoltzMoments species_moments[BOLTZ_MAX_SPECIES]; /* of a mixture: those of each state */
} BoltzOutput;

enum { BOLTZ_MAX_CHECKPOINT_STATES = 2 * BOLTZ_MAX_SPECIES };

/* All that a run needs to go on from the end of a step and give the results of an uninterrupted one. */
typedef struct {
    double time;
    int next_output; /* outputs before this one were delivered; a resumed run delivers the rest, maybe again */
    /* The rest is private to the solver, which versions it: store it as it is. */
    int state_count;
    BoltzState states[BOLTZ_MAX_CHECKPOINT_STATES];
    const double *history;
    size_t history_count;
} BoltzCheckpoint;

/* Any callback may be NULL. Arguments last only for the call. Returning false ends the run with BOLTZ_STOPPED. */
typedef struct {
    bool (*started)(void *context, const BoltzReport *so_far); /* once, when the choices are made */
    bool (*output)(void *context, const BoltzOutput *output);
    /* After every step and its outputs. `fraction` of the work is done, and never falls. */
    bool (*stepped)(void *context, const BoltzCheckpoint *checkpoint, double fraction);
    void *context;
    bool (*preparing)(void *context, double fraction); /* a few times before `started` */
} BoltzObserver;

/* The quick part of an estimate, for use before a job is queued: finds bad data and sizes past the memory limit
 * without evaluating Q. Its choices and costs are provisional. */
BoltzStatus boltz_check(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                        BoltzError *error);

/* The choices that boltz_solve makes, and its cost, in about a second. If checking them would take longer, they are
 * the first guess, which a run may refine. */
BoltzStatus boltz_estimate(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                           BoltzError *error);

/* `resume` is NULL, or a checkpoint of the same problem. */
BoltzStatus boltz_solve(const BoltzProblem *problem, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                        const BoltzObserver *observer, BoltzReport *report, BoltzError *error);

#endif
