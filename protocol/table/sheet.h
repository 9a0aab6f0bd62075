/* Numbers in rows and columns, with whatever the file says about the columns, before anyone knows what they mean. A
 * cell that is not a number is no fault yet: it may lie in a column that nobody needs. */
#ifndef BOLTZ_TABLE_SHEET_H
#define BOLTZ_TABLE_SHEET_H

#include "protocol/table/span.h"
#include "protocol/table/table.h"

#include <stdint.h>

typedef struct {
    size_t line; /* from 1; 0 for none */
    Span text;
} SheetText;

typedef struct {
    Span name, unit;     /* empty if the file gives none; `unit` is from a row of units */
    SheetText first_bad; /* the first cell of a text file that is not a finite number */
} SheetColumn;

/* Starts as all zeros. Its spans point into `text`. */
typedef struct {
    size_t rows;
    int width;
    const double *cells; /* NaN where there is no number */
    size_t row_stride, column_stride;
    SheetColumn *columns;
    const uint32_t *lines; /* of each row; NULL for an array */

    Span preamble;      /* all that stands above the first row */
    size_t header_line; /* 0 without a header */
    SheetText skipped;  /* the last line above the rows that might have been meant as one */
    bool holds_particles;

    BoltzBuffer text, cell_storage, line_storage;
} Sheet;

static inline double sheet_cell(const Sheet *sheet, size_t row, int column) {
    return sheet->cells[row * sheet->row_stride + column * sheet->column_stride];
}

/* The rows from `first` on. It borrows from `sheet`, and is not released. */
Sheet sheet_from_row(const Sheet *sheet, size_t first);
void sheet_release(Sheet *sheet);

typedef struct {
    char text[80];
} SheetPlace;

/* "line 7", or "row 6" of an array, counted from 0 as NumPy does. */
SheetPlace sheet_row_place(const Sheet *sheet, size_t row);

/* `column 2 ("v_y")`. */
SheetPlace sheet_column_place(const Sheet *sheet, int column);

/* Fails with the place and the cause, unless the cell is a finite number. `meaning` is what it should hold. */
bool sheet_check_cell(const Sheet *sheet, size_t row, int column, const char *meaning, BoltzFaults *faults);

bool sheet_has_numbers(const Sheet *sheet, int column);
bool sheet_is_constant(const Sheet *sheet, int column);

/* Whether the numbers go 0, 1, 2... or 1, 2, 3..., as those of an index do. */
bool sheet_counts_up(const double *numbers, size_t count, size_t stride);

#endif
