/* What to solve. Particle mass and Boltzmann's constant are 1, so a temperature is a squared speed; any magnitudes
 * work. A problem only borrows its arrays and strings. An optional number is absent when it is zero. */
#ifndef BOLTZ_PROBLEM_H
#define BOLTZ_PROBLEM_H

#include "core/space/state.h"

#include <stdbool.h>
#include <stddef.h>

/* Frames store the values of tasks and algorithms, so new ones go last. */
typedef enum { BOLTZ_EVOLVE, BOLTZ_COLLIDE, BOLTZ_TRANSPORT, BOLTZ_TASKS } BoltzTask;

enum { BOLTZ_MAX_SPECIES = 8 };

typedef struct {
    double density, velocity[3], temperature[3];
} BoltzMaxwellian;

/* Samples on a tensor grid, last axis fastest; zero outside. */
typedef struct {
    int points[3];
    const double *axes[3]; /* increasing */
    const double *values;
    bool about_x;           /* in 3D: there are two axes, vx and the distance from the vx axis, which is not negative */
    bool cells;             /* the values are averages over cells, and the axes hold their middles */
    const double *edges[3]; /* of the cells, one more than the points; absent: halfway between the middles */
} BoltzSamples;

typedef struct {
    size_t count;
    const double *velocities; /* [count][dimension], finite */
    const double *weights;    /* not negative; absent: equal, with a sum of 1 */
} BoltzParticles;

typedef enum {
    BOLTZ_INITIAL_BKW,
    BOLTZ_INITIAL_MAXWELLIANS,
    BOLTZ_INITIAL_EXPRESSION,
    BOLTZ_INITIAL_GRID,
    BOLTZ_INITIAL_STATE,
    BOLTZ_INITIAL_PARTICLES
} BoltzInitialType;

typedef struct BoltzOpenData BoltzOpenData;

typedef struct {
    BoltzInitialType type;
    double bkw_time;
    const BoltzMaxwellian *components;
    int component_count;
    const char *formula; /* in vx, vy, vz */
    bool has_box;        /* where to look for the formula */
    bool may_be_cold;    /* the solver's own: other species will heat it, so it needs no temperature */
    double min[3], max[3];
    BoltzSamples grid;
    const BoltzState *state;
    BoltzParticles particles;
    double density;            /* scales the data to this */
    const BoltzOpenData *open; /* the solver's own: what stands for all of the above (initial/distribution.h) */
} BoltzInitial;

typedef enum { BOLTZ_LENNARD_JONES, BOLTZ_INVERSE_POWER, BOLTZ_POTENTIAL_EXPRESSION } BoltzPotentialType;

/* The energy U(r) of two particles at a distance r. With Boltzmann's constant 1, an energy is a temperature. */
typedef struct {
    BoltzPotentialType type;
    double sigma, epsilon, power;
    const char *formula; /* in r */
    bool in_metres;      /* so a core as large as a pebble is a mistake */
} BoltzPotentialModel;

typedef enum {
    BOLTZ_KERNEL_VHS,
    BOLTZ_KERNEL_VSS,
    BOLTZ_KERNEL_EXPRESSION,
    BOLTZ_KERNEL_POTENTIAL,
    BOLTZ_KERNEL_RESCALED
} BoltzKernelType;

typedef struct {
    BoltzKernelType type;
    double strength; /* absent: one over the measure of the unit sphere */
    double exponent;
    double alpha;        /* vss */
    const char *formula; /* in g and cos_theta */
    BoltzPotentialModel potential;
    double reduced_mass; /* a collision in the potential has the energy reduced_mass g^2 / 2; absent: 1/2 */
    double inelasticity; /* 1 less the restitution */
    const char *place;   /* of the formula or the potential in the job, for errors; absent: under /kernel */
    /* To rescale: a kernel that was made for another thermal speed, and whose table need not be made again. */
    const struct BoltzKernel *original;
} BoltzKernelModel;

/* df/dt = Q + diffusion lap(f) + friction div(v f) - acceleration . grad(f) + shear_rate vy df/dvx. */
typedef struct {
    double diffusion, friction, acceleration[3], shear_rate;
    /* The species that have it share one more friction, about their mean velocity, which holds their temperature. */
    bool thermostat;
} BoltzDriving;

typedef struct {
    const char *name;     /* NULL for a job without `species` */
    double mass;          /* a thermal speed is sqrt(temperature / mass) */
    double fraction;      /* of the particles, for BOLTZ_TRANSPORT; the fractions add up to 1 */
    BoltzInitial initial; /* for the other tasks; as for a single gas, a temperature is a squared speed here */
    bool fixed;           /* a background that does not change */
    BoltzDriving driving; /* for BOLTZ_EVOLVE; none if it is fixed */
} BoltzSpeciesModel;

/* With one species, BOLTZ_EVOLVE and BOLTZ_COLLIDE take the problem's own data and kernel instead, and the first
 * entry's driving. */
typedef struct {
    int count;
    BoltzSpeciesModel species[BOLTZ_MAX_SPECIES];
    const BoltzKernelModel *kernels; /* [a * count + b] for a <= b; absent: the problem's kernel */
} BoltzMixture;

/* The equilibria of BOLTZ_TRANSPORT. */
typedef struct {
    const double *temperatures;
    int temperature_count;
    double density; /* absent: the pressure over each temperature */
    double pressure;
} BoltzConditions;

typedef struct {
    double step;           /* absent: adaptive */
    const double *outputs; /* increasing, from 0 on; the run ends at the last */
    int output_count;
} BoltzSchedule;

typedef enum {
    BOLTZ_ANY_ALGORITHM,
    BOLTZ_NUFFT,
    BOLTZ_POLAR,
    BOLTZ_DIRECT,
    BOLTZ_FOURIER,
    BOLTZ_ALGORITHMS
} BoltzAlgorithmId;

#define BOLTZ_DEFAULT_ACCURACY 1e-4
#define BOLTZ_FINEST_ACCURACY 1e-13
#define BOLTZ_COARSEST_ACCURACY 1e-1
enum { BOLTZ_MIN_MODES = 4, BOLTZ_MAX_MODES_2D = 256, BOLTZ_MAX_MODES_3D = 96 };

/* The most modes that are chosen without being asked for, on a space with this many axes. */
static inline int boltz_most_chosen_modes(int rank) {
    return rank == 1 ? 256 : rank == 2 ? 200 : 72;
}

typedef enum { BOLTZ_UNSET, BOLTZ_ON, BOLTZ_OFF } BoltzSwitch;

typedef struct {
    bool given;
    double at[3];
} BoltzOptionalPoint;

/* Wishes in a problem; in a report, every choice that was made (zero where it does not apply). */
typedef struct {
    BoltzAlgorithmId algorithm;
    double accuracy;
    int modes;
    BoltzBasis mapping; /* BOLTZ_LOGARITHMIC or BOLTZ_ALGEBRAIC */
    double scale, half_width;
    BoltzOptionalPoint centre;
    int directions;
    double nufft_tolerance;
    BoltzSwitch conserve; /* unset: on */
    BoltzSwitch symmetry; /* solve in the data's own axes; unset: unless the space or the centre is fixed */
    double smoothing;     /* absent: only if no modes resolve the data, and then as it needs */
} BoltzSettings;

/* Whether the settings fix any part of the resolution. */
static inline bool boltz_space_is_fixed(const BoltzSettings *wishes) {
    return wishes->modes || wishes->scale > 0 || wishes->half_width > 0 || wishes->directions;
}

typedef struct {
    BoltzTask task;
    int dimension;
    BoltzInitial initial;
    BoltzKernelModel kernel;
    BoltzSchedule time;
    BoltzSettings solver;
    BoltzMixture mixture;
    BoltzConditions conditions;
    bool field_only; /* nobody reads the moments, so the accuracy need not hold for them */
} BoltzProblem;

static inline const BoltzKernelModel *boltz_pair_kernel(const BoltzProblem *problem, int a, int b) {
    const BoltzMixture *mixture = &problem->mixture;
    return mixture->kernels ? &mixture->kernels[a < b ? a * mixture->count + b : b * mixture->count + a]
                            : &problem->kernel;
}

bool boltz_driving_acts(const BoltzDriving *driving);

/* Whether it has inelastic collisions or any driving, and so does not relax to a Maxwellian at rest in one frame. */
bool boltz_problem_is_driven(const BoltzProblem *problem);

#endif
