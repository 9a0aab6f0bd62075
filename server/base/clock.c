#include "server/base/clock.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

int64_t clock_date(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

void clock_format(int64_t date, char text[TIMESTAMP_SIZE]) {
    const time_t seconds = date / 1000000;
    struct tm parts = {0};
    gmtime_r(&seconds, &parts);
    const size_t length = strftime(text, TIMESTAMP_SIZE, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(text + length, TIMESTAMP_SIZE - length, ".%03dZ", (int)(date / 1000 % 1000));
}

int clock_milliseconds(double seconds) {
    return (int)ceil(1000 * fmin(fmax(seconds, 0), 3600));
}
