/* The different values in one column of a sheet. */
#ifndef BOLTZ_TABLE_TALLY_H
#define BOLTZ_TABLE_TALLY_H

#include "protocol/table/sheet.h"

typedef struct {
    int count;
    double values[BOLTZ_MAX_AXIS_POINTS]; /* increasing */
    uint32_t repeats[BOLTZ_MAX_AXIS_POINTS];
} Tally;

/* Values that differ only by rounding, such as 0.3 and 0.1 + 0.2, count as the lowest of them. Cells without a number
 * are left out. Returns the count of rows, or the row at which there were too many values. */
size_t tally_column(const Sheet *sheet, int column, Tally *tally);

/* The index of a value that was counted. */
int tally_index(const Tally *tally, double value);

/* Whether a column's values recur about equally often, as the coordinates of a grid do and the values of f do not.
 * `scratch` is overwritten. */
bool tally_suggests_axis(const Sheet *sheet, int column, Tally *scratch);

#endif
