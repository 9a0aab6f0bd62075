/* Frames with known contents, for the tests and the fuzz targets. */
#ifndef BOLTZ_TESTS_SAMPLES_H
#define BOLTZ_TESTS_SAMPLES_H

#include "protocol/field.h"
#include "protocol/frame.h"

#include <string.h>

static inline BoltzBytes sample_text(const char *text) {
    return (BoltzBytes){text, strlen(text)};
}

/* Its state has no symmetry, and its heat flux does not exist. format-1.frames holds every kind for a 3D evolution
 * without a gas, so the values must not change. */
BoltzFrame sample_frame(BoltzFrameKind kind, BoltzSubject subject);

/* The same, encoded. The caller releases it. */
BoltzBuffer sample_bytes(BoltzFrameKind kind, BoltzSubject subject);

/* Appends the field of `output` that a query such as "points=9&format=csv" asks for, read in small pieces. */
bool sample_field(const char *query, BoltzBytes output, size_t most_points, BoltzBuffer *out, BoltzFaults *faults);

#define SAMPLE_2D ((BoltzSubject){BOLTZ_EVOLVE, 2, .particle_mass = 0})
#define SAMPLE_3D ((BoltzSubject){BOLTZ_EVOLVE, 3, .particle_mass = 0})

#endif
