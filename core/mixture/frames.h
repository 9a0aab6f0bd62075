/* A mixture at the start of a stage. Each species is measured from its own mean velocity in its own thermal speed, so
 * its frame follows it from stage to stage. */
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

/* Whether the partner is so slow that the kink of the rate at its velocity is finer than the species itself. */
bool boltz_encounter_has_kink(const BoltzEncounter *encounter);

/* The senses of a single gas, and the two moments that only other species change: the integrals of v and of |v|^2. */
enum { BOLTZ_IN_MOMENTUM = BOLTZ_SENSES, BOLTZ_IN_ENERGY, BOLTZ_SPECIES_SENSES };

typedef struct {
    double in[BOLTZ_SPECIES_SENSES];
} BoltzSpeciesSizes;

typedef struct {
    BoltzModel model; /* with the kernel and the time of its collisions with itself */
    BoltzExpansion origin;
    BoltzState start; /* of a later stage: the state as it was handed over */
    BoltzEncounter encounters[BOLTZ_MAX_SPECIES];
    BoltzDestination destinations[4 * BOLTZ_MAX_SPECIES];
    BoltzDestination equilibrium;
    double most_speed;           /* past it, a later stage's state is only ripples; else 0 */
    BoltzSpeciesSizes lifetimes; /* of an error; for Q alone, one over the size of the rate */
} BoltzSpeciesFrame;

/* It points into itself, so it stays where it is. */
typedef struct {
    const BoltzMixtureModel *mixture;
    double time, left;
    bool later;
    bool near_equilibrium; /* every frame holds it */
    double slowest;        /* lifetime of any disturbance */
    BoltzSpeciesFrame species[BOLTZ_MAX_SPECIES];
    BoltzArena arena;
} BoltzMixtureFrames;

/* For a stage that starts from these states, which have the mixture's axes, or with NULL from the data. Release the
 * frames even if this fails. */
BoltzStatus boltz_frames_create(const BoltzMixtureModel *mixture, const BoltzState *states, double time,
                                BoltzMixtureFrames *frames, BoltzError *error);
void boltz_frames_release(BoltzMixtureFrames *frames);

/* Sets the lifetimes and the destinations of frames that have their encounters. */
void boltz_frames_foresee(BoltzMixtureFrames *frames);

/* Whether a species with these integrals has left what its frame was made for. */
bool boltz_frames_outgrown(const BoltzMixtureFrames *frames, int a, const BoltzIntegrals *integrals);

/* An error of the momentum or the energy is also one of the field and of the moments. */
BoltzSizes boltz_species_sizes_joined(BoltzSpeciesSizes sizes, int dimension);

#endif
