/* The documents that report on a job. Each is appended to `out`, on one line with no newline, except for CSV. */
#ifndef BOLTZ_PROTOCOL_RESULT_H
#define BOLTZ_PROTOCOL_RESULT_H

#include "protocol/frame.h"

/* A result is made of encoded frames. None of them needs to hold coefficients. */
typedef struct {
    const char *id;            /* or NULL */
    BoltzBytes summary;        /* BOLTZ_FRAME_SUMMARY; for a partial result BOLTZ_FRAME_STARTED, or absent */
    const BoltzBytes *outputs; /* BOLTZ_FRAME_MOMENTS or BOLTZ_FRAME_OUTPUT, in order of time */
    int output_count;
    BoltzBytes job; /* as it was accepted, with or without its samples; or absent */
} BoltzResultPieces;

/* These fail on a damaged frame, and when `out` has failed. */
BoltzStatus boltz_write_result(BoltzBuffer *out, const BoltzResultPieces *pieces, BoltzError *error);
BoltzStatus boltz_write_moments_csv(BoltzBuffer *out, const BoltzResultPieces *pieces, BoltzError *error);
BoltzStatus boltz_write_moments_record(BoltzBuffer *out, BoltzBytes output, BoltzError *error);

typedef struct {
    double error_estimate; /* provisional while the job runs */
    double smoothing;      /* the width that the data was smoothed to; 0 if none */
} BoltzFieldDoubt;

/* Of the species of this name, or else of the whole; `species` may be NULL. All zeros if there is no summary. */
BoltzFieldDoubt boltz_summary_doubt(BoltzBytes summary, const char *species);

/* An accepted job without its bulk data, or null if `request` is absent. */
void boltz_write_job_echo(BoltzBuffer *out, BoltzBytes request);

void boltz_write_estimate(BoltzBuffer *out, const BoltzSubject *subject, const BoltzEstimate *estimate);

#endif
