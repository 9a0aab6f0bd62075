/* What a job's numbers mean. Every frame carries it, so that each can be shown without the job. */
#ifndef BOLTZ_PROTOCOL_SUBJECT_H
#define BOLTZ_PROTOCOL_SUBJECT_H

#include "core/physics/gas.h"

typedef struct {
    BoltzTask task;
    int dimension;
    double particle_mass; /* kg, for a job with a `gas`, whose units are SI; else 0 */
} BoltzSubject;

#endif
