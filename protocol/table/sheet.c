#include "protocol/table/sheet.h"

#include "protocol/table/text/numerals.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

Sheet sheet_from_row(const Sheet *sheet, size_t first) {
    Sheet rest = *sheet;
    rest.rows -= first;
    rest.cells += first * sheet->row_stride;
    if (rest.lines)
        rest.lines += first;
    return rest;
}

void sheet_release(Sheet *sheet) {
    free(sheet->columns);
    boltz_buffer_release(&sheet->text);
    boltz_buffer_release(&sheet->cell_storage);
    boltz_buffer_release(&sheet->line_storage);
    *sheet = (Sheet){0};
}

SheetPlace sheet_row_place(const Sheet *sheet, size_t row) {
    SheetPlace place;
    snprintf(place.text, sizeof place.text, sheet->lines ? "line %zu" : "row %zu",
             sheet->lines ? sheet->lines[row] : row);
    return place;
}

SheetPlace sheet_column_place(const Sheet *sheet, int column) {
    SheetPlace place;
    const Span name = sheet->columns[column].name;
    if (span_size(name))
        snprintf(place.text, sizeof place.text, "column %d (\"%s\")", column + 1, span_excerpt(name).text);
    else
        snprintf(place.text, sizeof place.text, "column %d", column + 1);
    return place;
}

bool sheet_check_cell(const Sheet *sheet, size_t row, int column, const char *meaning, BoltzFaults *faults) {
    if (isfinite(sheet_cell(sheet, row, column)))
        return true;
    const SheetPlace place = sheet_row_place(sheet, row);
    const SheetText bad = sheet->columns[column].first_bad;
    if (!sheet->lines || bad.line != sheet->lines[row])
        return BOLTZ_TABLE_FAULT(faults, "%s of the table: %s is not a finite number", place.text, meaning);
    if (!span_size(bad.text))
        return BOLTZ_TABLE_FAULT(faults, "%s of the table: the value of %s is missing", place.text, meaning);
    return BOLTZ_TABLE_FAULT(faults, "%s of the table: %s is \"%s\", which is %s", place.text, meaning,
                             span_excerpt(bad.text).text, numeral_fault(bad.text));
}

bool sheet_has_numbers(const Sheet *sheet, int column) {
    for (size_t row = 0; row < sheet->rows; row++)
        if (isfinite(sheet_cell(sheet, row, column)))
            return true;
    return false;
}

bool sheet_is_constant(const Sheet *sheet, int column) {
    for (size_t row = 1; row < sheet->rows; row++)
        if (sheet_cell(sheet, row, column) != sheet_cell(sheet, 0, column))
            return false;
    return sheet->rows > 1;
}

bool sheet_counts_up(const double *numbers, size_t count, size_t stride) {
    for (size_t i = 1; i < count; i++)
        if (numbers[i * stride] != numbers[0] + (double)i)
            return false;
    return count > 2 && (numbers[0] == 0 || numbers[0] == 1);
}
