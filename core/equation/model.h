/* A problem in the solver's units: density 1, temperature 1, a collision rate near 1, and velocities measured from
 * the centre of the mapping.
 *
 * One problem has several models, which share its data and its kernel: one in the user's axes, one in the data's own,
 * and one for each later stage of a run, whose data is the state that the stage starts from. */
#ifndef BOLTZ_EQUATION_MODEL_H
#define BOLTZ_EQUATION_MODEL_H

#include "core/initial/symmetry.h"
#include "core/physics/kernel/kernel.h"
#include "core/space/nodal.h"

/* The data on a coarse grid along the model's axes, with a point on each of its peaks. */
typedef struct {
    int counts[3];
    double axes[3][BOLTZ_SURVEY_POINTS];
    size_t size;
    double *values;
    double peak;
    double distance; /* the largest difference from the data's Maxwellian, over the peak */
} BoltzSurvey;

/* A Maxwellian of density `weight` that other species will turn some of the data into, in the model's units. */
typedef struct {
    double mean[3], speed, weight;
    double strain; /* under shear: it is taken at x + strain y in place of x */
} BoltzDestination;

typedef struct BoltzModel {
    const BoltzProblem *problem;
    int dimension;
    bool evolving, conserving;
    BoltzDistribution *distribution;
    const BoltzDistributionTraits *data;
    BoltzKernel *kernel;
    double mean[3];   /* velocity; not zero only when the user sets the centre */
    double frequency; /* the solver's time per unit of the problem's */
    double end;       /* what is left of the run, in the solver's time */
    BoltzState units; /* of f, with the model's axes; its space has only the radial members, and no coefficients */
    bool own_axes;    /* each axis may have modes and a scale of its own */
    BoltzSurvey survey;
    BoltzIntegrals integrals; /* of the data */
    double initial_distance;  /* that of the survey at time 0 */
    bool has_heat_flux;       /* neither the tail of f nor that of the mapping leaves it undefined */

    /* What imposing the symmetry has changed: f, over its peak, and its integrals. */
    double asymmetry;
    BoltzIntegrals dropped;

    /* For a species of a mixture: how far the others will disturb it, and what they will make of it. */
    double forcing;
    const BoltzDestination *destinations;
    int destination_count;
    bool driven;       /* it has no equilibrium to return to */
    const char *limit; /* optional: why its field may miss the accuracy, for a warning */
    double wave_slack; /* optional: see BoltzQuadratureNeeds */
    double margin;     /* optional: the solver aims this many times below the accuracy that is asked for */

    const BoltzExpansion *origin;     /* the data of a later stage; else NULL */
    const struct BoltzModel *adapted; /* the model in the data's own axes; NULL if this is it, or if it is not wanted */
    BoltzArena arena;
} BoltzModel;

/* The model in the user's axes. Release it even if this fails. */
BoltzStatus boltz_model_create(const BoltzProblem *problem, BoltzModel *model, BoltzError *error);
void boltz_model_release(BoltzModel *model);

/* For finding the axes of a model in the user's, and for giving it an adapted one with them. */
BoltzSymmetryData boltz_model_symmetry_data(const BoltzModel *users);
BoltzStatus boltz_model_adapt(BoltzModel *users, const BoltzSymmetry *symmetry, BoltzError *error);

/* A model that starts from `origin`, in the axes of `base`, at this time. It borrows both, and needs no release. */
BoltzStatus boltz_model_continue(const BoltzModel *base, const BoltzExpansion *origin, double time, BoltzArena *arena,
                                 BoltzModel *model, BoltzError *error);

/* The data on a tensor grid along the model's axes. */
BoltzStatus boltz_model_sample(const BoltzModel *model, const int *points, const double *const *axes, double *values,
                               BoltzError *error);

/* The largest difference from the data on its survey, which has a point on peaks that fit between any nodes. */
BoltzStatus boltz_model_distance(const BoltzModel *model, const BoltzExpansion *expansion, double *distance,
                                 BoltzError *error);

/* The axis of x in a model that is sheared, which that of y follows. Shear turns the axes only to put the normal of a
 * mirror first. */
static inline int boltz_model_sheared_axis(const BoltzModel *model) {
    return model->units.rotation.turned;
}

/* The Maxwellian with the data's density, velocity and temperature, on a tensor grid. */
void boltz_model_maxwellian(const BoltzModel *model, const int *points, const double *const *axes, double *values);

/* The same for a destination. */
void boltz_model_destination(const BoltzModel *model, const BoltzDestination *destination, const int *points,
                             const double *const *axes, double *values);

/* The accuracy that the problem asks for, or the default; and that which the solver aims at. */
double boltz_model_asked_accuracy(const BoltzModel *model);
double boltz_model_accuracy(const BoltzModel *model);

/* The field is not resolved better than this, which its data or that of other species leaves uncertain. */
double boltz_model_field_doubt(const BoltzModel *model);

/* That a frame for it may have at this time; both in the problem's units. */
double boltz_model_least_speed(const BoltzModel *model, double time);

/* An expansion of f in the problem's units. */
BoltzState boltz_model_state(const BoltzModel *model, const BoltzSpace *space, const double *coefficients);

/* How large a change of f is in each of the senses that `accuracy` has. */
typedef enum { BOLTZ_IN_FIELD, BOLTZ_IN_STRESS, BOLTZ_IN_HEAT_FLUX, BOLTZ_SENSES } BoltzSense;

/* The largest value over a peak; the largest moment up to the second; the largest component of the heat flux. */
typedef struct {
    double in[BOLTZ_SENSES];
} BoltzSizes;

/* Of a change with this size in the field and these integrals. Components are those along the user's axes. */
BoltzSizes boltz_model_sizes(const BoltzModel *model, double field, const BoltzIntegrals *change);

/* Takes from the integrals of a change what conservation would: those of the Maxwellian with its invariants. */
void boltz_model_remove_invariants(const BoltzModel *model, BoltzIntegrals *change);

/* The errors that an accuracy allows. A stress or a heat flux that starts small is held more tightly. */
BoltzSizes boltz_model_targets(const BoltzModel *model, double accuracy);

/* The largest ratio of a size to its target, or NaN. */
double boltz_excess(BoltzSizes sizes, BoltzSizes targets);

#endif
