/* How much one request may ask for. */
#ifndef BOLTZ_PROTOCOL_LIMITS_H
#define BOLTZ_PROTOCOL_LIMITS_H

#include "protocol/text/json_read.h"

#include <limits.h>
#include <stdint.h>

typedef struct {
    size_t body_bytes; /* a job and its file together */
    BoltzJsonLimits json;
    int outputs;
    size_t field_points;
    int threads; /* the most that `solver.threads` may be */
} BoltzLimits;

#define BOLTZ_DEFAULT_LIMITS ((BoltzLimits){(size_t)64 << 20, {32, 1000000}, 10001, (size_t)1 << 24, INT_MAX})

/* For a job that was accepted earlier, or that a user solves without the daemon. */
#define BOLTZ_NO_LIMITS ((BoltzLimits){SIZE_MAX, {BOLTZ_JSON_MAX_NESTING, SIZE_MAX}, 10000000, SIZE_MAX, INT_MAX})

#endif
