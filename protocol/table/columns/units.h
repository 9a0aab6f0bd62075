/* Units made of lengths and times, as people write them: km/s, cm s^-1, 10^3 m/s, s3_m6, cm^-3 (km/s)^-3. */
#ifndef BOLTZ_TABLE_UNITS_H
#define BOLTZ_TABLE_UNITS_H

#include "protocol/table/span.h"

typedef struct {
    int length, time; /* the powers of the metre and the second */
} Dimensions;

/* Whether the text is such a unit, with both a length and a time in it. */
bool unit_is_known(Span text);

/* What turns a number in this unit into SI, or 0 unless the unit is known and has these dimensions. */
double unit_factor(Span text, Dimensions dimensions);

/* "SI", "-" and "a.u." name no unit to convert from. */
bool unit_is_unspecified(Span text);

#endif
