/* From the first row on, only comments, empty rows and the header again are skipped: any other line is a row. */
#include "protocol/table/text/csv.h"

#include "protocol/table/text/layout.h"
#include "protocol/table/text/numerals.h"
#include "protocol/text/decode.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Short rows are padded, which must not turn a small file into a large sheet. */
enum { SPARE_CELLS = 2 * BOLTZ_MAX_AXIS_POINTS };

typedef struct {
    const BoltzTableRequest *request;
    Layout layout;
    NumberStyle style;
    Sheet *sheet;
} Reader;

#define LINE_FAULT(reader, format, ...)                                                                                \
    BOLTZ_TABLE_FAULT((reader)->request->faults, "line %zu of the table" format, (reader)->style.line, __VA_ARGS__)

static bool refuse_width(const Reader *reader, Span line) {
    const int width = csv_row_shape(line, reader->layout.delimiter).width;
    const bool split_numbers = reader->layout.delimiter == ',' && width > reader->sheet->width;
    return LINE_FAULT(reader, " has %d columns, not %d%s", width, reader->sheet->width,
                      split_numbers ? "; with decimal commas or thousands separators, separate columns by semicolons"
                                    : "");
}

static double read_cell(Reader *reader, int column, Span cell) {
    double value;
    reader->style.column = column;
    if (numeral_read(cell, &reader->style, &value) && isfinite(value))
        return value;
    SheetText *first_bad = &reader->sheet->columns[column].first_bad;
    if (!first_bad->line)
        *first_bad = (SheetText){reader->style.line, cell};
    return NAN;
}

/* The cells of `line` fill the row from the column `first` on. */
static bool read_row(Reader *reader, Span line, int first) {
    Sheet *sheet = reader->sheet;
    if (sheet->rows == reader->request->limits->field_points && !reader->request->of_particles)
        return BOLTZ_TABLE_FAULT(reader->request->faults, "the table has more rows than the limit of %zu", sheet->rows);
    if ((sheet->rows + 1) * sheet->width > (size_t)(line.end - sheet->text.data) + SPARE_CELLS)
        return refuse_width(reader, line);
    double *row = (double *)(void *)boltz_buffer_extend(&sheet->cell_storage, sheet->width * sizeof *row);
    boltz_buffer_append(&sheet->line_storage, &(uint32_t){reader->style.line}, sizeof(uint32_t));
    if (!row || sheet->line_storage.failed)
        return boltz_fault_no_memory(reader->request->faults);
    sheet->rows++;

    Cells cells = {line, reader->layout.delimiter, false};
    Span cell;
    for (int column = 0; column < sheet->width; column++)
        row[column] = read_cell(reader, column, column >= first && csv_next_cell(&cells, &cell) ? cell : (Span){0});
    while (csv_next_cell(&cells, &cell))
        if (span_size(cell))
            return refuse_width(reader, line);
    return true;
}

static bool is_empty_row(Span line, char delimiter) {
    Cells cells = {line, delimiter, false};
    for (Span cell; csv_next_cell(&cells, &cell);)
        if (span_size(cell))
            return false;
    return true;
}

static bool read_rows(Reader *reader) {
    const Layout *layout = &reader->layout;
    Sheet *sheet = reader->sheet;
    sheet->rows = 0;
    boltz_buffer_truncate(&sheet->cell_storage, 0);
    boltz_buffer_truncate(&sheet->line_storage, 0);
    reader->style.line = layout->header.line;
    if (span_size(layout->header.coordinates) && !read_row(reader, layout->header.coordinates, 1))
        return false;
    Span text = layout->body;
    for (Line line = {.number = layout->lines_before}; csv_next_line(&text, &line);) {
        reader->style.line = line.number;
        if (span_size(line.text) > MAX_LINE_BYTES)
            return LINE_FAULT(reader, " is longer than %d bytes; a table has one row for each point", MAX_LINE_BYTES);
        if (!line.is_comment && !is_empty_row(line.text, layout->delimiter) &&
            !header_repeats(&layout->header, line.text) && !read_row(reader, line.text, 0))
            return false;
    }
    sheet->cells = (const double *)(void *)sheet->cell_storage.data;
    sheet->lines = (const uint32_t *)(void *)sheet->line_storage.data;
    return sheet->rows > 0 || BOLTZ_TABLE_FAULT(reader->request->faults, "the table has no rows of numbers");
}

static bool describe_sheet(Reader *reader, Span text) {
    const Layout *layout = &reader->layout;
    Sheet *sheet = reader->sheet;
    sheet->preamble = span_trim((Span){text.start, layout->body.start});
    if (span_contains(sheet->preamble, "F=BLOCK") || span_contains(sheet->preamble, "DATAPACKING=BLOCK"))
        return BOLTZ_TABLE_FAULT(reader->request->faults,
                                 "the Tecplot file lists one variable after another (BLOCK); save it as POINT");
    if (layout->width > 2 * BOLTZ_MAX_AXIS_POINTS)
        return BOLTZ_TABLE_FAULT(reader->request->faults, "the table has %d columns, and an axis at most %d points",
                                 layout->width, BOLTZ_MAX_AXIS_POINTS);
    sheet->width = layout->width;
    sheet->row_stride = layout->width;
    sheet->column_stride = 1;
    sheet->header_line = layout->header.line;
    sheet->skipped = layout->skipped;
    sheet->holds_particles = span_contains(sheet->preamble, "ITEM: ATOMS");
    sheet->columns = calloc(sheet->width, sizeof *sheet->columns);
    if (!sheet->columns)
        return boltz_fault_no_memory(reader->request->faults);
    for (int column = 0; column < sheet->width && column < MAX_NAMES; column++)
        sheet->columns[column] = (SheetColumn){layout->header.names[column], layout->header.units[column], {0}};
    return true;
}

/* Zero bytes at the start suggest UTF-16 or UTF-32, but only a byte order mark promises text. */
bool csv_decode(BoltzBytes file, BoltzBuffer *text, BoltzFaults *faults) {
    BoltzTextError error;
    const bool decoded = boltz_text_decode(file, text, &error);
    if (!decoded && error.failure == BOLTZ_TEXT_NO_MEMORY)
        return boltz_fault_no_memory(faults);
    if (!decoded && file.size >= 2 && (memcmp(file.data, "\xFF\xFE", 2) == 0 || memcmp(file.data, "\xFE\xFF", 2) == 0))
        return BOLTZ_TABLE_FAULT(faults, "the file is neither NPY nor readable text: %s", error.detail);
    return (decoded && !memchr(text->data, '\0', text->size)) ||
           BOLTZ_TABLE_FAULT(faults, "the file is binary, but not NPY; send NPY (numpy.save) or a CSV table");
}

bool csv_read_sheet(BoltzBytes file, const BoltzTableRequest *request, Sheet *sheet) {
    if (!csv_decode(file, &sheet->text, request->faults))
        return false;
    const Span text = {sheet->text.data, sheet->text.data + sheet->text.size};
    Reader reader = {.request = request, .sheet = sheet};
    if (!layout_find(text, &reader.layout, request) || !describe_sheet(&reader, text))
        return false;
    reader.style.delimiter = reader.layout.delimiter;
    return read_rows(&reader) && numerals_settle(&reader.style, request) &&
           (!reader.style.thousands || read_rows(&reader));
}
