/* A progress bar with the time left, on standard error if that is a terminal. */
#ifndef BOLTZ_PROGRAM_PROGRESS_H
#define BOLTZ_PROGRAM_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    bool visible;
    size_t done, total;                  /* jobs */
    double first_time, first_fraction;   /* when work was first seen; the pace is measured from there */
    double latest_time, latest_fraction; /* the last advance */
} Progress;

Progress progress_start(bool quiet, size_t total);

/* `fraction` is that of the job after the ones done. */
void progress_show(Progress *progress, const char *state, double fraction);

/* "0.25 s", "12 s", "3 min 20 s" or "2 h 05 min". */
enum { DURATION_SIZE = 32 };
const char *format_duration(double seconds, char text[DURATION_SIZE]);

#endif
