#ifndef BOLTZ_SERVER_CLOCK_H
#define BOLTZ_SERVER_CLOCK_H

#include "core/base/clock.h"

#include <stdint.h>

enum { TIMESTAMP_SIZE = 32 };

/* The date, in microseconds since 1970. */
int64_t clock_date(void);

/* RFC 3339, in UTC. */
void clock_format(int64_t date, char text[TIMESTAMP_SIZE]);

/* A timeout for poll(), rounded up. */
int clock_milliseconds(double seconds);

#endif
