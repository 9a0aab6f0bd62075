#include "protocol/table/text/cells.h"

#include "protocol/table/text/numerals.h"

#include <ctype.h>
#include <string.h>

static bool is_spreadsheet_error(Span text) {
    static const char *const errors[] = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (span_starts_with(text, errors[i]))
            return true;
    /* A number that is too wide for its column is copied as ####. The text ends with a NUL. */
    const char *after = text.start + strspn(text.start, "#");
    return after - text.start > 2 && text.end - after > 1 && strchr(",;\t", *after) && strchr("0123456789-#", after[1]);
}

static bool skip_comment_mark(Span *line) {
    Span rest = span_trim(*line);
    rest.start += span_starts_with(rest, "\""); /* a spreadsheet quotes a comment that holds its delimiter */
    const char *start = rest.start;
    if (span_starts_with(rest, "#") && is_spreadsheet_error(rest))
        return false;
    while (rest.start < rest.end && strchr("#%!/`", *rest.start))
        rest.start++;
    if (rest.start > start)
        line->start = rest.start;
    return rest.start > start;
}

bool csv_next_line(Span *text, Line *line) {
    if (text->start == text->end)
        return false;
    line->text.start = text->start;
    while (text->start < text->end && *text->start != '\n' && *text->start != '\r')
        text->start++;
    line->text.end = text->start;
    line->number++;
    line->is_comment = skip_comment_mark(&line->text);
    /* A file converted to CRLF twice has CR CR LF. */
    text->start += span_starts_with(*text, "\r\r\n") ? 3
                   : span_starts_with(*text, "\r\n") ? 2
                                                     : text->start < text->end;
    return true;
}

static Span unquote(Span cell) {
    cell = span_trim(cell);
    if (span_starts_with(cell, "=\"")) /* how exports stop a spreadsheet from reformatting */
        cell.start++;
    const bool quoted =
        span_size(cell) >= 2 && (*cell.start == '"' || *cell.start == '\'') && cell.end[-1] == *cell.start;
    return quoted ? span_trim((Span){cell.start + 1, cell.end - 1}) : cell;
}

/* The delimiter that ends the next cell, or the end of the line, which a comment brings forward. */
static const char *cell_end(Cells *cells) {
    const char *at = cells->rest.start;
    int depth = 0;
    for (bool quoted = false; at < cells->rest.end; at++) {
        if (*at >= '-' && *at <= '9') /* most of a table */
            continue;
        quoted ^= *at == '"';
        if (cells->keeps_brackets)
            depth += (*at == '(' || *at == '[') - (depth > 0 && (*at == ')' || *at == ']'));
        if (quoted || depth > 0)
            continue;
        const Span here = {at, cells->rest.end};
        if (cells->delimiter == ' ' ? span_blank_length(here) != 0 : *at == cells->delimiter)
            break;
        if (*at == '#' && at > cells->rest.start && isblank((unsigned char)at[-1]) && !is_spreadsheet_error(here))
            return cells->rest.end = at;
    }
    return at;
}

bool csv_next_cell(Cells *cells, Span *cell) {
    if (cells->delimiter == ' ')
        for (size_t length; (length = span_blank_length(cells->rest));)
            cells->rest.start += length;
    if (cells->rest.start == cells->rest.end)
        return false;
    if (isblank((unsigned char)cells->delimiter) && *cells->rest.start == '#' && !is_spreadsheet_error(cells->rest))
        return false;
    const char *end = cell_end(cells);
    *cell = unquote((Span){cells->rest.start, end});
    cells->rest.start = end + (end < cells->rest.end && cells->delimiter != ' ');
    return true;
}

RowShape csv_row_shape(Span line, char delimiter) {
    RowShape shape = {0};
    Cells cells = {line, delimiter, false};
    Span cell;
    for (int count = 1; csv_next_cell(&cells, &cell); count++) {
        shape.width = span_size(cell) ? count : shape.width;
        shape.numbers += numeral_read(cell, &(NumberStyle){.delimiter = delimiter}, &(double){0});
    }
    return shape;
}
