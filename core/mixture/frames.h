/* A mixture at the start of a stage. Each species is measured from its own mean velocity in its own thermal speed, so
 * its frame follows it from stage to stage. That of a driven gas moves within a stage too: see motion.h. */
#ifndef BOLTZ_MIXTURE_FRAMES_H
#define BOLTZ_MIXTURE_FRAMES_H

#include "core/mixture/model.h"

/* What a species sees of another, or of itself, in its own units. */
typedef struct {
    BoltzKernel *kernel;
    double rate; /* turns Q of the two unit densities into df/dt */
    double beta, centre[3], speed;
    double frequency; /* of collisions that deflect, in the bulk */
    double looseness; /* from 1 on: how much less these collisions matter to it than to its partner */
} BoltzEncounter;

/* How far a frame has moved since its stage began: along the user's axes, in its thermal speed of then; and the
 * logarithm of that speed's growth. Where a list of poses is NULL, none has moved. */
typedef struct {
    double shift[3], growth;
} BoltzPose;

/* What a stage of a driven gas keeps of the one before, for one species; zeros for nothing. */
typedef struct {
    double reach;      /* the least */
    double widening;   /* it keeps its space, but for this factor on the scales and the modes, */
    double refining;   /* and this one on the modes of the axes that are least resolved */
    double tightening; /* of its quadratures, at least */
    double bandwidth;  /* as in a frame */
} BoltzHandover;

/* Whether the partner is so slow that the kink of the rate at its velocity is finer than the species itself. */
bool boltz_encounter_has_kink(const BoltzEncounter *encounter);

/* The senses of a single gas, and the two moments that only other species change: the integrals of v and of |v|^2. */
enum { BOLTZ_IN_MOMENTUM = BOLTZ_SENSES, BOLTZ_IN_ENERGY, BOLTZ_SPECIES_SENSES };

typedef struct {
    double in[BOLTZ_SPECIES_SENSES];
} BoltzSpeciesSizes;

enum { BOLTZ_DRIVEN_DESTINATIONS = 11 };

typedef struct {
    BoltzModel model;         /* with the kernel and the time of its collisions with itself */
    BoltzKernel *even_kernel; /* that one; inelastic collisions need the odd part too, and have it in their encounter */
    BoltzExpansion origin;
    BoltzState start; /* of a later stage: the state as it was handed over */
    BoltzEncounter encounters[BOLTZ_MAX_SPECIES];
    BoltzDestination destinations[4 * BOLTZ_MAX_SPECIES + BOLTZ_DRIVEN_DESTINATIONS];
    BoltzDestination equilibrium;
    double most_speed;           /* past it, a later stage's state is only ripples; else 0 */
    BoltzSpeciesSizes lifetimes; /* of an error; for Q alone, one over the size of the rate */
    /* Of a driven gas: */
    bool dilates;     /* its frame grows with it; else its kernels have a speed of their own, and stages follow it */
    double reach;     /* that its tail is given room for */
    double edge;      /* where it spills */
    double bandwidth; /* if not 0, shear makes a cusp that no modes resolve, and shorter waves are smoothed away */
    BoltzHandover handover;
} BoltzSpeciesFrame;

/* It points into itself, so it stays where it is. */
typedef struct {
    const BoltzMixtureModel *mixture;
    double time, left;
    bool later;
    bool near_equilibrium; /* every frame holds it */
    double slowest;        /* lifetime of any disturbance */
    double settling;       /* how long it takes to be steady or self-similar, at the present collision rate */
    double heat_lifetime;  /* of an error of the temperature of a driven gas as a whole */
    int sheared;           /* the axis of x under shear, which that of y follows; or -1 */
    BoltzSpeciesFrame species[BOLTZ_MAX_SPECIES];
    BoltzArena arena;
} BoltzMixtureFrames;

/* What a stage depends on. All zeros is the first, which starts from the data. */
typedef struct {
    const BoltzState *states; /* in the mixture's axes */
    double time;
    BoltzHandover species[BOLTZ_MAX_SPECIES];
} BoltzMixtureStart;

/* Release the frames even if this fails. */
BoltzStatus boltz_frames_create(const BoltzMixtureModel *mixture, const BoltzMixtureStart *start,
                                BoltzMixtureFrames *frames, BoltzError *error);
void boltz_frames_release(BoltzMixtureFrames *frames);

/* Sets the lifetimes and the destinations of frames that have their encounters. */
void boltz_frames_foresee(BoltzMixtureFrames *frames);

/* Sets the lifetimes anew, for frames that have moved. */
void boltz_frames_retime(BoltzMixtureFrames *frames, const BoltzPose *poses);

/* From the centre of a to that of b, along the user's axes and in the speed that a began the stage with. */
void boltz_frames_offset(const BoltzMixtureFrames *frames, const BoltzPose *poses, int a, int b, double *offset);

BoltzEncounter boltz_encounter_at(const BoltzMixtureFrames *frames, const BoltzPose *poses, int a, int b);

/* The units of a driven species with this pose, with a box that shows it. */
BoltzState boltz_frames_units(const BoltzMixtureFrames *frames, int a, const BoltzPose *pose);

/* Widens the box to hold `reach` times `speed` on both sides of `middle`, and ends it at round numbers. */
void boltz_box_include(BoltzState *units, int axis, double middle, double reach, double speed);

/* How far the frames of two driven species may move against each other within a stage: in the thermal speed of the
 * faster, and as a share of the ratio of their speeds. */
#define BOLTZ_PAIR_DRIFT 0.5
#define BOLTZ_PAIR_WIDENING 0.2

/* Whether any two have. */
bool boltz_frames_parted(const BoltzMixtureFrames *frames, const BoltzPose *poses);

/* Whether a species with these integrals has left what its frame was made for. */
bool boltz_frames_outgrown(const BoltzMixtureFrames *frames, int a, const BoltzIntegrals *integrals);

/* An error of the momentum or the energy is also one of the field and of the moments. */
BoltzSizes boltz_species_sizes_joined(BoltzSpeciesSizes sizes, int dimension);

#endif
