#include "protocol/table/grid/scatter.h"

#include "protocol/table/grid/tally.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_STRAYS = 3 };

typedef struct {
    const Sheet *sheet;
    const Columns *columns;
    int rank;
    size_t points;
    Tally axes[3];
} Scatter;

typedef struct {
    char text[160];
} Phrase;

/* `faults` may be NULL. */
static bool find_axes(Scatter *scatter, const Sheet *sheet, const Columns *columns, BoltzFaults *faults) {
    scatter->sheet = sheet;
    scatter->columns = columns;
    scatter->rank = columns->column[2] == NO_COLUMN ? 2 : 3;
    scatter->points = 1;
    for (int axis = 0; axis < scatter->rank; axis++) {
        const size_t row = tally_column(sheet, columns->column[axis], &scatter->axes[axis]);
        if (row < sheet->rows)
            return faults &&
                   BOLTZ_TABLE_FAULT(faults,
                                     "%s: %s has more than the limit of %d different values; the rows must lie on a "
                                     "grid, not be scattered",
                                     sheet_row_place(sheet, row).text, slot_names[axis], BOLTZ_MAX_AXIS_POINTS);
        scatter->points *= scatter->axes[axis].count;
    }
    return true;
}

static size_t point_of(const Scatter *scatter, size_t row) {
    size_t point = 0;
    for (int axis = 0; axis < scatter->rank; axis++) {
        const Tally *tally = &scatter->axes[axis];
        point =
            point * tally->count + tally_index(tally, sheet_cell(scatter->sheet, row, scatter->columns->column[axis]));
    }
    return point;
}

static Phrase name_point(const Scatter *scatter, size_t point) {
    Phrase name;
    double coordinates[3] = {0};
    for (int axis = scatter->rank - 1; axis >= 0; point /= scatter->axes[axis--].count)
        coordinates[axis] = scatter->axes[axis].values[point % scatter->axes[axis].count];
    for (int axis = 0, used = 0; axis < scatter->rank && axis < 3; axis++)
        used += snprintf(name.text + used, sizeof name.text - used, "%s%s = %.12g", axis ? ", " : "", slot_names[axis],
                         coordinates[axis]);
    return name;
}

static Phrase name_skipped_line(const Sheet *sheet) {
    Phrase phrase = {""};
    if (sheet->skipped.line)
        snprintf(phrase.text, sizeof phrase.text, "line %zu, \"%s\", is not a row of numbers like the others, and ",
                 sheet->skipped.line, span_excerpt(sheet->skipped.text).text);
    return phrase;
}

/* `owners` has a zero for each row and one more. If the grid is larger than that, one of those points lacks a row. */
static bool place_rows(const Scatter *scatter, uint32_t *owners, double *values, BoltzFaults *faults) {
    const Sheet *sheet = scatter->sheet;
    for (size_t row = 0; row < sheet->rows; row++) {
        const size_t point = point_of(scatter, row);
        if (point > sheet->rows)
            continue;
        if (owners[point])
            return BOLTZ_TABLE_FAULT(faults, "%s is a duplicate row: %s already has %s",
                                     sheet_row_place(sheet, row).text, sheet_row_place(sheet, owners[point] - 1).text,
                                     name_point(scatter, point).text);
        owners[point] = row + 1;
        values[point] = sheet_cell(sheet, row, scatter->columns->column[VALUE]) * scatter->columns->factor[VALUE];
        if (!isfinite(values[point]))
            return BOLTZ_TABLE_FAULT(faults, "%s of the table: f is out of range in SI units",
                                     sheet_row_place(sheet, row).text);
    }
    for (size_t point = 0; point < scatter->points; point++)
        if (!owners[point])
            return BOLTZ_TABLE_FAULT(faults,
                                     "%sthe row for %s is missing: the coordinates span a grid of %zu points, and the "
                                     "table has %zu rows",
                                     name_skipped_line(sheet).text, name_point(scatter, point).text, scatter->points,
                                     sheet->rows);
    return true;
}

static bool keep_axis(const Scatter *scatter, int axis, const BoltzTableRequest *request, BoltzTable *table) {
    const Tally *tally = &scatter->axes[axis];
    double *coordinates = table->axes[axis] = boltz_arena_doubles(request->memory, tally->count);
    table->shape[axis] = tally->count;
    if (!coordinates)
        return boltz_fault_no_memory(request->faults);
    for (int i = 0; i < tally->count; i++) {
        coordinates[i] = tally->values[i] * scatter->columns->factor[axis];
        if (!isfinite(coordinates[i]) || (i > 0 && coordinates[i] <= coordinates[i - 1]))
            return BOLTZ_TABLE_FAULT(request->faults, "the table's %s is out of range in SI units", slot_names[axis]);
    }
    return true;
}

bool scatter_rows(const Sheet *sheet, const Columns *columns, const BoltzTableRequest *request, BoltzTable *table) {
    Scatter *scatter = malloc(sizeof *scatter);
    uint32_t *owners = calloc(sheet->rows + 1, sizeof *owners);
    *table = (BoltzTable){.values = boltz_arena_doubles(request->memory, sheet->rows + 1)};
    bool valid = scatter && owners && table->values;
    if (valid)
        valid = find_axes(scatter, sheet, columns, request->faults) &&
                place_rows(scatter, owners, table->values, request->faults);
    else
        boltz_fault_no_memory(request->faults);
    for (; valid && table->rank < scatter->rank; table->rank++)
        valid = keep_axis(scatter, table->rank, request, table);
    free(owners);
    free(scatter);
    return valid;
}

static bool is_stray(const Scatter *scatter, const Sheet *sheet, size_t row) {
    bool on_grid = true;
    for (int axis = 0; axis < scatter->rank; axis++) {
        const double coordinate = sheet_cell(sheet, row, scatter->columns->column[axis]);
        const int index = tally_index(&scatter->axes[axis], coordinate);
        on_grid &= index >= 0 && scatter->axes[axis].values[index] == coordinate;
    }
    const double *cells = sheet->cells + row * sheet->row_stride;
    const int first = isnan(*cells) != 0; /* an index has no number above it */
    return !on_grid ||
           sheet_counts_up(cells + first * sheet->column_stride, sheet->width - first, sheet->column_stride);
}

size_t scatter_count_strays(const Sheet *sheet, const Columns *columns) {
    enum { SMALLEST_GRID = 16 };
    Scatter *scatter = malloc(sizeof *scatter);
    size_t found = 0;
    for (size_t strays = 0; scatter && strays <= MAX_STRAYS && strays + SMALLEST_GRID <= sheet->rows; strays++) {
        const Sheet rest = sheet_from_row(sheet, strays);
        if (!find_axes(scatter, &rest, columns, NULL))
            break;
        if (scatter->points != rest.rows)
            continue;
        for (found = 0; found < strays && is_stray(scatter, sheet, found);)
            found++;
        found = found == strays ? strays : 0;
        break;
    }
    free(scatter);
    return found;
}
