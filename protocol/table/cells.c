#include "protocol/table/cells.h"

#include "protocol/names.h"
#include "protocol/text/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { END_OF_FILE_MARK = 0x1A, LONGEST_NUMBER = 400 };

static bool starts_with(const char *at, const char *end, const char *text) {
    const size_t length = strlen(text);
    return (size_t)(end - at) >= length && memcmp(at, text, length) == 0;
}

/* The length of the blank at `at`, or 0. Pasted text brings no-break spaces, zero-width ones and stray marks. */
static size_t blank_length(const char *at, const char *end) {
    static const char *const wide[] = {"\xC2\xA0",     "\xA0",         "\xE2\x80\xAF",
                                       "\xE2\x80\x89", "\xE2\x80\x8B", "\xEF\xBB\xBF"};
    if (at < end && !(*at & 0x80))
        return *at == ' ' || *at == '\t' || *at == END_OF_FILE_MARK;
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (starts_with(at, end, wide[i]))
            return strlen(wide[i]);
    return 0;
}

static const char *skip_blanks(const char *at, const char *end) {
    for (size_t length; (length = blank_length(at, end));)
        at += length;
    return at;
}

static Span trim(Span span) {
    span.start = skip_blanks(span.start, span.end);
    for (size_t length = 3; length > 0;) {
        const bool blank =
            (size_t)(span.end - span.start) >= length && blank_length(span.end - length, span.end) == length;
        span.end -= blank ? length : 0;
        length = blank ? 3 : length - 1;
    }
    return span;
}

bool csv_next_line(Span *text, Span *line) {
    const char *at = text->start;
    if (at == text->end)
        return false;
    while (at < text->end && *at != '\n' && *at != '\r')
        at++;
    *line = (Span){text->start, at};
    /* A file converted to CRLF twice has CR CR LF. */
    text->start = at + (starts_with(at, text->end, "\r\r\n") ? 3
                        : starts_with(at, text->end, "\r\n") ? 2
                                                             : at < text->end);
    return true;
}

static bool is_spreadsheet_error(const char *at, const char *end) {
    static const char *const errors[] = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (starts_with(at, end, errors[i]))
            return true;
    return false;
}

bool csv_skip_comment_mark(Span *line) {
    const char *start = skip_blanks(line->start, line->end);
    start += start < line->end && *start == '"'; /* a spreadsheet quotes a comment that holds its delimiter */
    const char *at = start;
    while (at < line->end && *at && strchr("#%!/`", *at) && !is_spreadsheet_error(at, line->end))
        at++;
    if (at > start)
        line->start = at;
    return at > start;
}

static Span unquote(Span cell) {
    cell = trim(cell);
    if (starts_with(cell.start, cell.end, "=\"")) /* how exports stop a spreadsheet from reformatting */
        cell.start++;
    const bool quoted =
        cell.end - cell.start >= 2 && (*cell.start == '"' || *cell.start == '\'') && cell.end[-1] == *cell.start;
    return quoted ? trim((Span){cell.start + 1, cell.end - 1}) : cell;
}

/* Moves to the delimiter that ends the cell at `at`, or to the end of the line, which a comment brings forward. */
static const char *cell_end(const char *at, Span *line, char delimiter) {
    for (bool quoted = false; at < line->end; at++) {
        quoted ^= *at == '"';
        if (quoted)
            continue;
        if (delimiter == ' ' ? blank_length(at, line->end) != 0 : *at == delimiter)
            break;
        if (*at == '#' && at > line->start && isblank((unsigned char)at[-1]) && !is_spreadsheet_error(at, line->end))
            return line->end = at;
    }
    return at;
}

void csv_split(Span line, char delimiter, Cells *cells) {
    cells->count = 0;
    const char *at = line.start;
    for (int index = 0; at < line.end; index++) {
        if (delimiter == ' ')
            at = skip_blanks(at, line.end);
        const char *end = cell_end(at, &line, delimiter);
        const Span cell = unquote((Span){at, end});
        if (index < CSV_MAX_CELLS)
            cells->cell[index] = cell;
        if (cell.end > cell.start)
            cells->count = index + 1;
        at = end + (end < line.end && delimiter != ' ');
    }
}

/* Into the form that strtod reads. Returns the length. */
static size_t respell(Span cell, char *text, char *mark) {
    size_t length = 0;
    for (const char *at = cell.start; at < cell.end; at++) {
        char c = *at;
        if (c == '.' || (c == ',' && at + 1 < cell.end && isdigit((unsigned char)at[1]))) {
            *mark = c;
            c = '.';
        } else if (c == 'D' || c == 'd') {
            c = 'e';
        } else if (c & 0x80 && starts_with(at, cell.end, "\xE2\x88\x92")) {
            c = '-';
            at += 2;
        } else if ((c == '-' || c == '+') && *mark && cell.end - at == 4 && isdigit((unsigned char)at[-1])) {
            text[length++] = 'e'; /* Fortran drops the letter before an exponent of three digits */
        }
        text[length++] = c;
    }
    text[length] = '\0';
    return length;
}

CellKind csv_number(Span cell, double *value, char *mark) {
    char text[LONGEST_NUMBER + 2], *end;
    *mark = 0;
    if (cell.end - cell.start > LONGEST_NUMBER)
        return CSV_TEXT;
    const size_t length = respell(cell, text, mark);
    if (boltz_number_parse(text, length, value))
        return CSV_NUMBER;
    return !isfinite(strtod(text, &end)) && end == text + length ? CSV_NOT_FINITE : CSV_TEXT;
}

bool csv_may_be_thousands(Span number) {
    const char *at = number.start;
    while (at < number.end && !isdigit((unsigned char)*at) && *at != '.' && *at != ',')
        at++;
    if (number.end - at < 5 || number.end - at > 7 || *at == '0')
        return false;
    for (; at < number.end; at++)
        if (number.end - at == 4 ? *at != '.' && *at != ',' : !isdigit((unsigned char)*at))
            return false;
    return true;
}

int csv_column_role(Span cell) {
    static const char *const names[] = {"vx", "vy", "vz", "f", "x", "y", "z", NULL};
    char name[4] = "";
    size_t length = 0;
    for (const char *at = cell.start; at < cell.end && *at != '(' && *at != '[' && *at != '/'; at++) {
        if (*at == '_' || *at == '-' || *at == ' ')
            continue;
        if (length + 1 == sizeof name)
            return -1;
        name[length++] = (char)tolower((unsigned char)*at);
    }
    const int index = boltz_name_index(name, names);
    return index < 0 ? -1 : index % 4;
}
