/* Named columns may stand among any others. Without names, the columns are the velocities and perhaps a weight. */
#include "protocol/table/columns/columns.h"
#include "protocol/table/particles/particles.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static bool is_named(Span name, const char *word) {
    return span_size(name) == strlen(word) && strncasecmp(name.start, word, span_size(name)) == 0;
}

static bool names_a_weight(Span name) {
    return is_named(name, "w") || span_contains(name, "weight");
}

static bool find_named(const Sheet *sheet, const BoltzTableRequest *request, Columns *columns) {
    for (int axis = 0; axis < request->dimension; axis++) {
        if (columns->column[axis] == NO_COLUMN)
            return BOLTZ_TABLE_FAULT(request->faults, "the table's header, on line %zu, has no column for %s",
                                     sheet->header_line, slot_names[axis]);
        if (columns->meaning[axis].transverse)
            return BOLTZ_TABLE_FAULT(request->faults,
                                     "%s of the table is a speed across an axis; particles need vx, vy and vz",
                                     sheet_column_place(sheet, columns->column[axis]).text);
    }
    if (columns->meaning[0].sureness < SURE_AS_LETTER)
        boltz_warn(request->warnings, "no column of the table is named as a velocity, so %s was taken as vx, and so on",
                   sheet_column_place(sheet, columns->column[0]).text);
    const int value = columns->column[VALUE];
    columns_assign(sheet, columns, VALUE, NO_COLUMN);
    for (int column = 0; column < sheet->width; column++)
        if (!columns_include(columns, column) && names_a_weight(sheet->columns[column].name))
            columns_assign(sheet, columns, VALUE, column);
    if (columns->column[VALUE] == NO_COLUMN && value != NO_COLUMN) {
        columns_assign(sheet, columns, VALUE, value);
        boltz_warn(request->warnings, "%s of the table was taken as the weights",
                   sheet_column_place(sheet, value).text);
    }
    for (int column = 0; column < sheet->width; column++)
        if (is_named(sheet->columns[column].name, "type") && sheet_has_numbers(sheet, column) &&
            !sheet_is_constant(sheet, column))
            boltz_warn(request->warnings, "%s of the table has several types, which were all taken as one gas",
                       sheet_column_place(sheet, column).text);
    if (request->dimension == 2 && columns->column[2] != NO_COLUMN) {
        if (!sheet_is_constant(sheet, columns->column[2]))
            boltz_warn(request->warnings, "the job is in 2D, so %s of the table was ignored",
                       sheet_column_place(sheet, columns->column[2]).text);
        columns_assign(sheet, columns, 2, NO_COLUMN);
    }
    return true;
}

static bool find_unnamed(const Sheet *sheet, const BoltzTableRequest *request, Columns *columns) {
    const int dimension = request->dimension;
    const int first =
        sheet->width > dimension && sheet->lines && sheet_counts_up(sheet->cells, sheet->rows, sheet->row_stride);
    const int width = sheet->width - first;
    if (width != dimension && width != dimension + 1)
        return BOLTZ_TABLE_FAULT(request->faults,
                                 "the file has %d columns, but a particle in %dD has %d, or %d with a weight; in a "
                                 "wider table, name the columns vx, vy%s and weight",
                                 sheet->width, dimension, dimension, dimension + 1, dimension == 3 ? ", vz" : "");
    if (sheet->header_line)
        boltz_warn(request->warnings,
                   "line %zu of the table is not a particle and names no velocity, so it was skipped",
                   sheet->header_line);
    if (first)
        boltz_warn(request->warnings, "column 1 of the table counts the rows, and was ignored");
    for (int axis = 0; axis < VALUE; axis++)
        columns_assign(sheet, columns, axis, axis < dimension ? first + axis : NO_COLUMN);
    columns_assign(sheet, columns, VALUE, width > dimension ? first + dimension : NO_COLUMN);
    return true;
}

static bool read_number(const Sheet *sheet, size_t row, int column, const char *meaning, BoltzFaults *faults,
                        double *number) {
    *number = sheet_cell(sheet, row, column);
    if (!isfinite(*number) && !sheet->lines)
        return BOLTZ_TABLE_FAULT(faults, "row %zu of the array: %s is %s", row, meaning,
                                 isnan(*number) ? "NaN" : "infinite");
    return sheet_check_cell(sheet, row, column, meaning, faults);
}

/* pandas heads an array's columns with their numbers. */
static bool starts_with_column_numbers(const Sheet *sheet, const Columns *columns, int dimension) {
    bool numbers = sheet->lines && !sheet->header_line && sheet->rows > 1;
    for (int axis = 0; axis < dimension; axis++)
        numbers = numbers && sheet_cell(sheet, 0, columns->column[axis]) == axis;
    const double next = numbers ? sheet_cell(sheet, 1, columns->column[0]) : 0;
    return numbers && next != round(next);
}

bool particles_from_sheet(const Sheet *sheet, const BoltzTableRequest *request, BoltzParticles *particles) {
    const int dimension = request->dimension;
    Columns columns;
    if (!columns_by_name(sheet, &columns, request->faults))
        return false;
    const bool named = columns.column[0] != NO_COLUMN || columns.column[1] != NO_COLUMN;
    if (!(named ? find_named : find_unnamed)(sheet, request, &columns))
        return false;
    const int weight_column = columns.column[VALUE];
    columns_assign(sheet, &columns, VALUE, NO_COLUMN); /* a weight has no unit of f to convert */
    if (!columns_convert(sheet, request, &columns))
        return false;
    const size_t first = starts_with_column_numbers(sheet, &columns, dimension), count = sheet->rows - first;
    if (first)
        boltz_warn(request->warnings, "%s of the table numbers the columns, and was skipped",
                   sheet_row_place(sheet, 0).text);
    if (sheet->skipped.line)
        boltz_warn(request->warnings, "line %zu of the table was skipped as a title", sheet->skipped.line);

    double *velocity = boltz_arena_doubles(request->memory, count * dimension);
    double *weight = weight_column == NO_COLUMN ? NULL : boltz_arena_doubles(request->memory, count);
    if (request->memory->failed)
        return boltz_fault_no_memory(request->faults);
    *particles = (BoltzParticles){count, velocity, weight};
    for (size_t row = first; row < sheet->rows; row++) {
        for (int axis = 0; axis < dimension; axis++) {
            if (!read_number(sheet, row, columns.column[axis], slot_names[axis], request->faults, velocity))
                return false;
            *velocity++ *= columns.factor[axis];
        }
        if (weight && !read_number(sheet, row, weight_column, "the weight", request->faults, weight))
            return false;
        if (weight && *weight++ < 0)
            return BOLTZ_TABLE_FAULT(request->faults, "%s of the file has a negative weight, %g, in %s%s",
                                     sheet_row_place(sheet, row).text, weight[-1],
                                     sheet_column_place(sheet, weight_column).text,
                                     dimension == 2 && !named ? "; if that is vz, the dimension is 3" : "");
    }
    return true;
}
