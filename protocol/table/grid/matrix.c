/* As in an NPY array, vx goes down the rows and vy along them, unless the corner says "vy\vx". */
#include "protocol/table/grid/grid.h"
#include "protocol/table/text/numerals.h"

#include <math.h>
#include <string.h>

/* Of a step, for coordinates that were printed with few digits. */
static const double unevenness = 0.03;

/* The first row or the first column, without the corner. */
typedef struct {
    const double *first;
    size_t count, stride;
    bool is_axis, descends;
} Border;

/* The edge of f can rise or fall all along, but it does not also change sign or keep one step. `is_certain` says
 * that the corner is no number, so the border is not a part of f. */
static Border examine(const double *first, size_t count, size_t stride, bool is_certain) {
    const double last = first[(count - 1) * stride], step = (last - *first) / (double)(count - 1);
    bool monotone = true, even = true;
    for (size_t i = 1; i < count; i++) {
        const double rise = first[i * stride] - first[(i - 1) * stride];
        monotone &= step > 0 ? rise > 0 : rise < 0;
        even &= fabs(rise - step) <= unevenness * fabs(step);
    }
    return (Border){first, count, stride, monotone && (is_certain || even || (last < 0) != (*first < 0)), step < 0};
}

static size_t place_on(const Border *border, size_t index, size_t count) {
    return border->is_axis && border->descends ? count - 1 - index : index;
}

static bool keep_axis(const Border *border, int axis, const BoltzTableRequest *request, BoltzTable *table) {
    const size_t count = table->shape[axis];
    if (!border->is_axis)
        return true;
    if (!(table->axes[axis] = boltz_arena_doubles(request->memory, count)))
        return boltz_fault_no_memory(request->faults);
    for (size_t i = 0; i < count; i++)
        table->axes[axis][place_on(border, i, count)] = border->first[i * border->stride];
    return true;
}

typedef struct {
    Border top, left;
    size_t first_row;
    int first_column;
    int row_axis; /* the one that goes down the rows */
    bool corner_names_it;
} Frame;

static Frame find_frame(const Sheet *sheet) {
    const bool has_corner = isnan(sheet_cell(sheet, 0, 0));
    const size_t down = sheet->row_stride, along = sheet->column_stride;
    Frame frame = {examine(sheet->cells + along, sheet->width - 1, along, has_corner),
                   examine(sheet->cells + down, sheet->rows - 1, down, has_corner), .row_axis = 0};
    /* Alone, a border has no corner, and starts a cell earlier. */
    if (!frame.left.is_axis && !has_corner)
        frame.top = examine(sheet->cells, sheet->width, along, false);
    else if (!frame.top.is_axis && !has_corner)
        frame.left = examine(sheet->cells, sheet->rows, down, false);
    frame.first_row = frame.top.is_axis;
    frame.first_column = frame.left.is_axis;

    const Meaning corner = meaning_of(sheet->columns[0].name);
    frame.corner_names_it = frame.left.is_axis && corner.role == ROLE_AXIS && !corner.numbered && corner.axis < 2;
    frame.row_axis = frame.corner_names_it ? corner.axis : 0;
    return frame;
}

static bool copy_values(const Sheet *sheet, const Frame *frame, BoltzTable *table, BoltzFaults *faults) {
    const size_t rows = table->shape[frame->row_axis], width = table->shape[!frame->row_axis];
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < width; j++) {
            const int column = frame->first_column + (int)j;
            const double value = sheet_cell(sheet, frame->first_row + i, column);
            if (!isfinite(value))
                return sheet_check_cell(sheet, frame->first_row + i, column, sheet_column_place(sheet, column).text,
                                        faults);
            const size_t down = place_on(&frame->left, i, rows), along = place_on(&frame->top, j, width);
            table->values[frame->row_axis == 0 ? down * width + along : along * rows + down] = value;
        }
    return true;
}

/* Without a number in the corner, both borders must be coordinates. */
static bool check_borders(const Sheet *sheet, const Frame *frame, BoltzFaults *faults) {
    if (!isnan(sheet_cell(sheet, 0, 0)) || (frame->top.is_axis && frame->left.is_axis))
        return true;
    for (size_t row = 1; frame->top.is_axis && row < sheet->rows; row++)
        if (!sheet_check_cell(sheet, row, 0, "the coordinate in column 1", faults))
            return false;
    const Span name = sheet->columns[0].name, corner = span_size(name) ? name : sheet->columns[0].first_bad.text;
    return BOLTZ_TABLE_FAULT(faults,
                             "%s of the matrix starts with \"%s\", which is no finite number; only coordinates may "
                             "follow such a corner, and the first %s does not rise or fall steadily",
                             sheet_row_place(sheet, 0).text, span_excerpt(corner).text,
                             frame->top.is_axis ? "column" : "row");
}

/* Unlike a table of points, a matrix would not show that its first row had been taken for a title or for names. */
static bool check_line_above(const Sheet *sheet, const Frame *frame, BoltzFaults *faults) {
    SheetText above = {sheet->header_line, sheet->columns[1].name};
    const bool is_as_long_as_a_row = span_size(sheet->skipped.text) >= 2 * (size_t)sheet->width - 1;
    if (sheet->skipped.line && sheet->skipped.line + 1 == sheet->lines[0] && is_as_long_as_a_row)
        above = sheet->skipped;
    else if (!span_size(above.text) || !strchr("0123456789+-.*", *above.text.start))
        return true;
    return frame->top.is_axis || BOLTZ_TABLE_FAULT(faults,
                                                   "line %zu of the matrix, with \"%s\", is not a row of %d numbers "
                                                   "like the others; if it is a title, start it with #",
                                                   above.line, span_excerpt(above.text).text, sheet->width);
}

/* Labels or remarks, but not a column of NaN, which is a part of f. */
static bool is_text_column(const Sheet *sheet, int column) {
    return sheet->lines && !sheet_has_numbers(sheet, column) &&
           !numeral_read(sheet->columns[column].first_bad.text, &(NumberStyle){0}, &(double){0});
}

static Sheet without_text_columns(const Sheet *whole) {
    Sheet sheet = *whole;
    for (; is_text_column(&sheet, 0); sheet.width--) {
        sheet.cells += sheet.column_stride;
        sheet.columns++;
    }
    while (is_text_column(&sheet, sheet.width - 1))
        sheet.width--;
    return sheet;
}

bool grid_from_matrix(const Sheet *whole, const BoltzTableRequest *request, BoltzTable *table) {
    const Sheet numbers = without_text_columns(whole), *sheet = &numbers;
    const Frame frame = find_frame(sheet);
    const size_t rows = sheet->rows - frame.first_row, width = sheet->width - frame.first_column;
    if (!check_borders(sheet, &frame, request->faults) || !check_line_above(sheet, &frame, request->faults))
        return false;
    if (rows * width > request->limits->field_points)
        return BOLTZ_TABLE_FAULT(request->faults, "the matrix has %zu values, and the limit is %zu", rows * width,
                                 request->limits->field_points);
    *table = (BoltzTable){.rank = 2, .values = boltz_arena_doubles(request->memory, rows * width)};
    table->shape[frame.row_axis] = rows;
    table->shape[!frame.row_axis] = width;
    if (!table->values)
        return boltz_fault_no_memory(request->faults);
    if (!copy_values(sheet, &frame, table, request->faults) ||
        !keep_axis(&frame.left, frame.row_axis, request, table) ||
        !keep_axis(&frame.top, !frame.row_axis, request, table))
        return false;
    if (!sheet->lines && !frame.top.is_axis && !frame.left.is_axis)
        return true; /* a plain array */
    if (!request->has_coordinates && !(frame.top.is_axis && frame.left.is_axis))
        return BOLTZ_TABLE_FAULT(
            request->faults,
            "the file has %d columns and no header vx,vy,f, so it is taken as a matrix of f, which needs coordinates: "
            "give \"min\" and \"max\", or \"axes\", or put them in its first row and first column",
            sheet->width);
    if (!frame.corner_names_it || sheet->width < whole->width)
        boltz_warn(
            request->warnings,
            "the file was read as a matrix of f, with %zu values of %s down its rows%s and %zu of %s along them%s",
            rows, slot_names[frame.row_axis], frame.left.is_axis ? ", given in its first column," : "", width,
            slot_names[!frame.row_axis], frame.top.is_axis ? ", given in its first row" : "");
    return true;
}
