#include "protocol/table/grid/tally.h"

#include <math.h>
#include <string.h>

/* A few hundred roundings, relative to the largest coordinate. */
static const double rounding = 1e-13;

int tally_index(const Tally *tally, double value) {
    int above = 0;
    for (int high = tally->count; above < high;) {
        const int middle = (above + high) / 2;
        if (tally->values[middle] <= value)
            above = middle + 1;
        else
            high = middle;
    }
    return above - 1;
}

static bool add(Tally *tally, double value) {
    int index = tally_index(tally, value);
    if (index < 0 || tally->values[index] != value) {
        if (tally->count == BOLTZ_MAX_AXIS_POINTS)
            return false;
        const size_t later = tally->count++ - ++index;
        memmove(tally->values + index + 1, tally->values + index, later * sizeof *tally->values);
        memmove(tally->repeats + index + 1, tally->repeats + index, later * sizeof *tally->repeats);
        tally->values[index] = value;
        tally->repeats[index] = 0;
    }
    tally->repeats[index]++;
    return true;
}

static void merge_neighbours(Tally *tally) {
    const double noise = rounding * fmax(fabs(tally->values[0]), fabs(tally->values[tally->count - 1]));
    int last = 0;
    for (int i = 1; i < tally->count; i++) {
        if (tally->values[i] - tally->values[last] > noise) {
            tally->values[++last] = tally->values[i];
            tally->repeats[last] = tally->repeats[i];
        } else {
            tally->repeats[last] += tally->repeats[i];
        }
    }
    tally->count = last + 1;
}

size_t tally_column(const Sheet *sheet, int column, Tally *tally) {
    tally->count = 0;
    for (size_t row = 0; row < sheet->rows; row++)
        if (isfinite(sheet_cell(sheet, row, column)) && !add(tally, sheet_cell(sheet, row, column)))
            return row;
    if (tally->count > 0)
        merge_neighbours(tally);
    return sheet->rows;
}

/* A few rows may be missing or astray, so one value in four may fall short. A symmetric f has each value twice. */
bool tally_suggests_axis(const Sheet *sheet, int column, Tally *scratch) {
    enum { LEAST_VALUES = 3, LEAST_REPEATS = 4 };
    if (tally_column(sheet, column, scratch) < sheet->rows || scratch->count < LEAST_VALUES)
        return false;
    uint32_t most = 0;
    int full = 0;
    for (int i = 0; i < scratch->count; i++)
        most = scratch->repeats[i] > most ? scratch->repeats[i] : most;
    for (int i = 0; i < scratch->count; i++)
        full += scratch->repeats[i] + 1 >= most;
    return most >= LEAST_REPEATS && 4 * full >= 3 * scratch->count;
}
