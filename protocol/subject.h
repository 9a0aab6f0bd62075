/* What a job's numbers mean. Every frame carries it, so that each can be shown without the job. */
#ifndef BOLTZ_PROTOCOL_SUBJECT_H
#define BOLTZ_PROTOCOL_SUBJECT_H

#include "core/physics/gas.h"

enum { BOLTZ_MAX_SPECIES_NAME_BYTES = 64 };

typedef struct {
    char name[BOLTZ_MAX_SPECIES_NAME_BYTES + 1];
    double mass; /* in the job's units */
} BoltzSubjectSpecies;

typedef struct {
    BoltzTask task;
    int dimension;
    double particle_mass; /* kg, for a job with a `gas`, whose units are SI; else 0 */
    int species_count;    /* 0 for a job without `species`, and for BOLTZ_TRANSPORT */
    BoltzSubjectSpecies species[BOLTZ_MAX_SPECIES];
    bool thermostat; /* its records have the thermostat's friction */
} BoltzSubject;

#endif
