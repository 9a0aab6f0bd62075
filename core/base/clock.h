/* The one clock for intervals. It is a header alone, so programs without the numerics share it. */
#ifndef BOLTZ_BASE_CLOCK_H
#define BOLTZ_BASE_CLOCK_H

#include <time.h>

/* Seconds from an arbitrary start. It never jumps. */
static inline double boltz_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
