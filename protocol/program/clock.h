#ifndef BOLTZ_PROGRAM_CLOCK_H
#define BOLTZ_PROGRAM_CLOCK_H

#include "core/base/clock.h"

#include <time.h>

static inline void sleep_for(double seconds) {
    const time_t whole = (time_t)seconds;
    if (seconds > 0)
        nanosleep(&(struct timespec){whole, (long)(1e9 * (seconds - (double)whole))}, NULL);
}

#endif
