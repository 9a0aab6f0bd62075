/* The one way that `min`, `max` and a count become coordinates, so that a field goes back in on the same points. */
#ifndef BOLTZ_PROTOCOL_AXIS_H
#define BOLTZ_PROTOCOL_AXIS_H

#include <stdbool.h>

/* In an uploaded grid and in a field. */
enum { BOLTZ_MAX_AXIS_POINTS = 8192 };

/* Ends included. False if rounding makes two points equal. */
static inline bool boltz_even_axis(double min, double max, int points, double *coordinates) {
    const int last = points - 1;
    bool distinct = true;
    coordinates[0] = min;
    for (int i = 1; i <= last; i++) {
        coordinates[i] = i == last ? max : (min * (last - i) + max * i) / last;
        distinct &= coordinates[i] > coordinates[i - 1];
    }
    return distinct;
}

#endif
