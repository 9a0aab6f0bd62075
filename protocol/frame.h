/* Frames: what a solver sends down its pipe, and what the store keeps.
 *
 * A frame is self-contained, the same on every machine, and guarded by a checksum. docs/formats.md has the layout. */
#ifndef BOLTZ_PROTOCOL_FRAME_H
#define BOLTZ_PROTOCOL_FRAME_H

#include "core/base/arena.h"
#include "core/solve.h"
#include "protocol/faults.h"
#include "protocol/subject.h"
#include "protocol/text/buffer.h"

#include <math.h>

enum { BOLTZ_FRAME_VERSION = 2, BOLTZ_FRAME_HEADER_SIZE = 16, BOLTZ_FRAME_MAX_SIZE = 1 << 30 };

/* These values are stored. */
typedef enum {
    BOLTZ_FRAME_STARTED = 1,    /* summary: the choices, before any output */
    BOLTZ_FRAME_SUMMARY = 2,    /* summary: the run has succeeded */
    BOLTZ_FRAME_OUTPUT = 3,     /* output */
    BOLTZ_FRAME_MOMENTS = 4,    /* output without its coefficients: a few hundred bytes */
    BOLTZ_FRAME_CHECKPOINT = 5, /* checkpoint */
    BOLTZ_FRAME_PROGRESS = 6,   /* progress */
    BOLTZ_FRAME_FAILURE = 7,    /* failure */
    BOLTZ_FRAME_ESTIMATE = 8    /* estimate */
} BoltzFrameKind;

typedef struct {
    BoltzReport report;
    int threads, ranks;
    BoltzInstructions instructions;
} BoltzSummary;

typedef struct {
    BoltzFrameKind kind;
    BoltzSubject subject; /* may be zeros for progress and failure */
    union {
        BoltzSummary summary;
        BoltzOutput output;
        BoltzCheckpoint checkpoint;
        struct {
            double fraction, time;
        } progress;
        BoltzError failure;
        BoltzEstimate estimate;
    };
    BoltzArena memory; /* the arrays of a decoded frame */
} BoltzFrame;

/* Appends the frame. To get the small piece that a result needs, decode an output, set its kind to
 * BOLTZ_FRAME_MOMENTS and encode it. */
void boltz_frame_encode(BoltzBuffer *out, const BoltzFrame *frame);

/* For cutting a stream into frames: the kind and the whole size of the frame that starts with `header`. */
BoltzStatus boltz_frame_peek(const void *header, BoltzFrameKind *kind, size_t *size, BoltzError *error);

/* `bytes` is exactly one frame, and is not kept. A damaged or newer frame gives BOLTZ_INTERNAL and the cause.
 * On failure there is nothing to release. */
BoltzStatus boltz_frame_decode(BoltzBytes bytes, BoltzFrame *frame, BoltzError *error);

/* The same, for a frame that must be a BOLTZ_FRAME_OUTPUT. */
BoltzStatus boltz_frame_decode_output(BoltzBytes bytes, BoltzFrame *frame, BoltzError *error);
void boltz_frame_release(BoltzFrame *frame);

/* Makes the state and the moments of one species an output's first and its whole. `name` is "" for a job that has only
 * one, and any other is refused at `place`, with the names that there are. */
bool boltz_frame_keep_species(BoltzFrame *frame, const char *name, const char *place, BoltzFaults *faults);

/* The mean velocity of f. Format 1 lacks it for Q, whose centre is the same unless the job chose another. */
static inline const double *boltz_output_velocity(const BoltzOutput *output) {
    return isnan(output->moments.velocity[0]) ? output->states->centre : output->moments.velocity;
}

#endif
