#include "protocol/table/grid/grid.h"

#include <stdlib.h>

/* Coordinates come early in a row, and a tally is too slow for each column of a matrix. */
enum { COLUMNS_TO_TALLY = 8, LEAST_MATRIX_WIDTH = 4 };

static bool is_matrix(const Sheet *sheet, const Columns *named, int dimension, Tally *scratch) {
    int names = 0, numeric = 0, axes = 0;
    for (int slot = 0; slot < SLOTS; slot++)
        names += named->column[slot] != NO_COLUMN;
    if (dimension != 2 || names >= 2)
        return false;
    for (int column = 0; column < sheet->width && numeric < COLUMNS_TO_TALLY; column++) {
        numeric += sheet_has_numbers(sheet, column);
        axes += tally_suggests_axis(sheet, column, scratch);
    }
    return numeric >= LEAST_MATRIX_WIDTH && sheet->rows >= LEAST_MATRIX_WIDTH && axes < 2;
}

/* A table that counts its points leaves their velocities to the job, if the job has them. */
static void yield_indices(const Columns *named, const BoltzTableRequest *request, BoltzTable *table) {
    if (!table->axes[0] && !table->axes[1])
        return;
    for (int axis = 0; axis < table->rank; axis++) {
        const bool is_velocity = named->column[axis] != NO_COLUMN && named->meaning[axis].sureness >= SURE_AS_SYMBOL;
        if (is_velocity || (table->axes[axis] && !sheet_counts_up(table->axes[axis], table->shape[axis], 1)))
            return;
    }
    if (!request->has_coordinates || table->about_x) {
        boltz_warn(request->warnings,
                   "the coordinates in the table count up like indices, but were taken as velocities; if they "
                   "are indices, give the velocities as \"min\" and \"max\", or \"axes\"");
        return;
    }
    boltz_warn(request->warnings,
               "the coordinates in the table were taken as indices, and the job's as their velocities");
    for (int axis = 0; axis < table->rank; axis++)
        table->axes[axis] = NULL;
}

bool grid_from_sheet(const Sheet *sheet, const BoltzTableRequest *request, BoltzTable *table) {
    Columns named;
    if (sheet->holds_particles)
        return BOLTZ_TABLE_FAULT(request->faults, "the file is a LAMMPS or SPARTA dump, which holds particles, not the "
                                                  "values of f on a grid; use the type \"particles\"");
    if (!columns_by_name(sheet, &named, request->faults))
        return false;
    Tally *scratch = malloc(sizeof *scratch);
    if (!scratch)
        return boltz_fault_no_memory(request->faults);
    const bool valid = is_matrix(sheet, &named, request->dimension, scratch)
                           ? grid_from_matrix(sheet, request, table)
                           : grid_from_points(sheet, &named, scratch, request, table);
    free(scratch);
    if (!valid)
        return false;
    yield_indices(&named, request, table);
    if (sheet->skipped.line)
        boltz_warn(request->warnings, "line %zu of the table, \"%s\", was skipped as a title", sheet->skipped.line,
                   span_excerpt(sheet->skipped.text).text);
    return true;
}
