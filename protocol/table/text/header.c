/* A header need not share the delimiter of the rows, as NumPy writes whatever it is given, and it may stand in a
 * comment, follow a label such as "VARIABLES =", or run over several lines. So every line is split in every way, and
 * each list of names is rated by whether it names velocities and lines up with the rows. */
#include "protocol/table/text/header.h"

#include "protocol/table/columns/meaning.h"
#include "protocol/table/columns/units.h"
#include "protocol/table/text/numerals.h"

#include <ctype.h>
#include <string.h>

/* These bound the search, far above what headers need. */
enum {
    MAX_RATED_BYTES = 1 << 16,
    LONGEST_HEADER = 1 << 14,
    LONGEST_LABEL = 24,
    LONGEST_LISTED = 256,
    MAX_LISTED_NAMES = 32
};

enum { WHOLE_LINE = '\n' };

typedef struct {
    int count;
    Span cells[MAX_NAMES];
} Names;

typedef struct {
    char delimiter;
    int width;
    bool numbered;
} Rows;

/* From worst to best. */
typedef enum { NO_HEADER, UNKNOWN_NAMES, SOME_NAMES, MISALIGNED, ADJUSTED, ALIGNED } Rating;

/* What follows a label such as "columns:", "Column 2 -" or "VARIABLES =", or the whole line if it has none. */
static Span after_label(Span line) {
    line = span_trim(line);
    for (const char *at = line.start; at < line.end && at - line.start < LONGEST_LABEL; at++) {
        if (*at == ':' || *at == '=' || (span_starts_with((Span){at, line.end}, "- ") && at > line.start))
            return span_trim((Span){at + 1, line.end});
        if (!isalnum((unsigned char)*at) && *at != ' ')
            break;
    }
    return line;
}

/* Between spaces, a bracket is the unit of the name before it, and "=" makes that name a parameter. */
static void append_cells(Names *names, Span line, char delimiter) {
    Cells cells = {line, delimiter, true};
    int count = names->count;
    for (Span cell; count < MAX_NAMES && csv_next_cell(&cells, &cell);) {
        if (delimiter == ' ' && count > 0 && span_size(cell) && strchr("([=", *cell.start) &&
            !unit_is_known(names->cells[count - 1]) && names->cells[count - 1].start >= line.start) {
            names->cells[count - 1].end = cell.end;
            continue;
        }
        names->cells[count++] = cell;
        names->count = span_size(cell) ? count : names->count;
    }
}

/* Whether `next` goes on with a list of names: in quotes, or with the label of `line` but for its number. */
static bool continues(Span line, Span next) {
    line = span_trim(line), next = span_trim(next);
    if (span_size(next) == 0 || span_size(next) > LONGEST_LISTED)
        return false;
    if (*next.start == '"')
        return true;
    while (line.start < line.end && next.start < next.end && *line.start == *next.start)
        line.start++, next.start++;
    return span_size(line) && span_size(next) && isdigit((unsigned char)*line.start) &&
           isdigit((unsigned char)*next.start);
}

/* Keeps the cells that name something, each with the words that follow it: "table of vx m/s vy m/s f". */
static Names pick_out(const Names *names, bool in_one_line) {
    Names picked = {0};
    for (const Span *cell = names->cells; cell < names->cells + names->count; cell++)
        if (meaning_of(*cell).role != ROLE_UNKNOWN)
            picked.cells[picked.count++] = *cell;
        else if (picked.count > 0 && in_one_line)
            picked.cells[picked.count - 1].end = cell->end;
    return picked;
}

static void add_unnamed_column(Names *names, int index) {
    memmove(names->cells + index + 1, names->cells + index, (names->count++ - index) * sizeof *names->cells);
    names->cells[index] = (Span){0};
}

typedef struct {
    int axes, values, units, numbers;
    int reach;     /* the count of cells up to the last that names something */
    bool is_prose; /* a plain word stands between two names, or a name ends a clause */
} Census;

static Census take_census(const Names *names) {
    Census census = {0};
    bool after_word = false;
    for (const Span *cell = names->cells; cell < names->cells + names->count; cell++) {
        const Role role = meaning_of(*cell).role;
        const bool is_unit = role == ROLE_UNKNOWN && unit_is_known(*cell);
        census.axes += role == ROLE_AXIS;
        census.values += role == ROLE_VALUE;
        census.units += is_unit;
        census.numbers += numeral_read(*cell, &(NumberStyle){0}, &(double){0}) || span_contains(*cell, "=");
        if (role != ROLE_UNKNOWN) {
            census.is_prose |= after_word || strchr(":,", cell->end[-1]);
            census.reach = (int)(cell - names->cells) + 1;
        } else if (census.reach > 0 && !is_unit && span_size(*cell) && isalpha((unsigned char)*cell->start)) {
            after_word |= span_size(*cell) != 2 || !span_contains(*cell, "in");
        }
    }
    return census;
}

/* Any title has a few words with spaces between, and one of them may be "distribution". */
static Rating rate_without_axes(const Names *names, const Census *census, const Rows *rows, bool literal, bool spaced) {
    if (names->count != rows->width || census->numbers >= 2 || census->units >= 2 ||
        (spaced && meaning_of(names->cells[names->count - 1]).role != ROLE_VALUE))
        return NO_HEADER;
    return census->axes + census->values > 0 ? SOME_NAMES : literal ? UNKNOWN_NAMES : NO_HEADER;
}

/* Lines the names up with the rows if it can. `literal` says that they were split as a row is, and `spaced` that they
 * are the words of one line. */
static Rating rate(Names *names, const Rows *rows, bool literal, bool spaced) {
    const Census census = take_census(names);
    if (census.axes < 2)
        return rate_without_axes(names, &census, rows, literal, spaced);
    if (names->count == rows->width)
        return spaced && census.is_prose && !literal ? ADJUSTED : ALIGNED;
    if (names->count + 1 == rows->width && names->count < MAX_NAMES &&
        (rows->numbered || census.axes == names->count)) {
        add_unnamed_column(names, rows->numbered ? 0 : names->count);
        return rows->numbered ? ALIGNED : ADJUSTED;
    }
    const bool ends_in_notes = names->count > rows->width && census.reach <= rows->width;
    if (ends_in_notes && (literal || !spaced || census.values > 0))
        return ADJUSTED;
    if (spaced && census.is_prose)
        return NO_HEADER;
    const Names picked = pick_out(names, spaced);
    if (picked.count == rows->width) {
        *names = picked;
        return ADJUSTED;
    }
    return literal || (picked.count == names->count && census.values > 0) ? MISALIGNED : NO_HEADER;
}

typedef struct {
    Rating rating;
    int first, last; /* its lines */
    Names names;
} Candidate;

typedef struct {
    const Line *lines;
    int count;
    Rows rows;
    Candidate best;
    size_t bytes_rated;
} Search;

/* Of equals, the first that is tried wins. */
static void consider(Search *search, Candidate *candidate, bool literal, char delimiter) {
    if (candidate->names.count < 2)
        return;
    search->bytes_rated += search->lines[candidate->last].text.end - search->lines[candidate->first].text.start;
    const bool spaced = delimiter == ' ' && candidate->first == candidate->last;
    candidate->rating = rate(&candidate->names, &search->rows, literal, spaced);
    if (candidate->rating > search->best.rating)
        search->best = *candidate;
}

static void try_line(Search *search, int index, char delimiter) {
    const Line *line = &search->lines[index];
    Candidate candidate = {.first = index, .last = index};
    append_cells(&candidate.names, line->text, delimiter);
    consider(search, &candidate, delimiter == search->rows.delimiter && !line->is_comment, delimiter);
}

static void try_list(Search *search, int index, char delimiter) {
    const Line *lines = search->lines;
    const Span first = after_label(lines[index].text);
    const int wanted = search->rows.width <= MAX_LISTED_NAMES ? search->rows.width : 0;
    Candidate candidate = {.first = index, .last = index};
    append_cells(&candidate.names, first, delimiter);
    while (candidate.names.count < wanted && candidate.last - index < wanted && candidate.last + 1 < search->count &&
           continues(lines[candidate.last].text, lines[candidate.last + 1].text))
        append_cells(&candidate.names, after_label(lines[++candidate.last].text), delimiter);
    if (candidate.last > index || first.start > span_trim(lines[index].text).start)
        consider(search, &candidate, false, delimiter);
}

/* From the rows upwards. */
static void find_names(Search *search) {
    for (int i = search->count - 1; i >= 0 && search->best.rating < ALIGNED && search->bytes_rated < MAX_RATED_BYTES;
         i--) {
        if (span_size(search->lines[i].text) > LONGEST_HEADER)
            continue;
        try_line(search, i, search->rows.delimiter);
        for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
            try_list(search, i, *delimiter);
            if (*delimiter != search->rows.delimiter)
                try_line(search, i, *delimiter);
        }
        try_list(search, i, WHOLE_LINE);
    }
}

/* A row of units lines up with the names, and has a unit that is known. Its other cells may be units that are not. */
static bool read_units(Span line, int width, Header *header) {
    for (const char *delimiter = CSV_DELIMITERS; *delimiter && span_size(line) < LONGEST_HEADER; delimiter++) {
        Names units = {0};
        int known = 0, in_brackets = 0, count = 0;
        Cells cells = {after_label(line), *delimiter, true};
        if (!span_contains((Span){line.start, cells.rest.start}, "unit"))
            cells.rest = line;
        for (Span cell; count < MAX_NAMES && csv_next_cell(&cells, &cell);) {
            units.cells[count++] = cell;
            units.count = span_size(cell) ? count : units.count;
            known += unit_is_known(cell);
            in_brackets += span_starts_with(cell, "[") || span_starts_with(cell, "(");
        }
        const bool aligned = units.count == width || (*delimiter != ' ' && units.count < width && units.count > 1);
        const bool repeated = units.count > 1 && span_size(units.cells[1]) &&
                              span_equal(units.cells[0], units.cells[1]) && !numeral_characters_only(units.cells[0]);
        if (aligned && (known > 0 || in_brackets > 1 || repeated) && csv_row_shape(line, *delimiter).numbers < 2) {
            memcpy(header->units, units.cells, sizeof units.cells);
            header->units_text = line;
            return true;
        }
    }
    return false;
}

/* Numbers above every column but the first, whose cell is empty, a label or left out. */
static Span find_coordinates(const Line *line, const Rows *rows, Span *corner) {
    const RowShape shape = csv_row_shape(line->text, rows->delimiter);
    if (rows->width <= 4 || shape.numbers + 1 != rows->width || shape.width > rows->width)
        return (Span){0};
    Cells cells = {line->text, rows->delimiter, false};
    if (shape.width == rows->width && csv_next_cell(&cells, corner) &&
        numeral_read(*corner, &(NumberStyle){0}, &(double){0}))
        return (Span){0};
    return cells.rest;
}

Header header_find(const Line *lines, int count, char delimiter, int width, bool numbered) {
    const Rows rows = {delimiter, width, numbered};
    Header header = {.width = width};
    Span corner = {0};
    if (count > 0 && span_size(header.coordinates = find_coordinates(&lines[count - 1], &rows, &corner))) {
        header.line = header.last_line = lines[count - 1].number;
        header.names[0] = corner;
        return header;
    }
    Search search = {lines, count, rows, .best.rating = NO_HEADER};
    find_names(&search);
    const Candidate best = search.best;
    if (best.rating != NO_HEADER) {
        header = (Header){lines[best.first].number, lines[best.last].number, lines[best.first].text,
                          .names_axes = best.rating >= MISALIGNED, .width = best.names.count};
        memcpy(header.names, best.names.cells, best.names.count * sizeof *header.names);
    }
    /* The units follow the names closely. Without names, they come last. */
    const int first = best.rating == NO_HEADER ? count - 1 : best.last + 1;
    for (int i = first; i >= 0 && i < count && i < first + 2; i++)
        if (read_units(lines[i].text, header.width, &header)) {
            header.last_line = lines[i].number;
            break;
        }
    return header;
}

static bool same_letters(Span a, Span b) {
    for (;; a.start++, b.start++) {
        while (a.start < a.end && !isalnum((unsigned char)*a.start))
            a.start++;
        while (b.start < b.end && !isalnum((unsigned char)*b.start))
            b.start++;
        if (a.start == a.end || b.start == b.end)
            return a.start == a.end && b.start == b.end;
        if (tolower((unsigned char)*a.start) != tolower((unsigned char)*b.start))
            return false;
    }
}

bool header_repeats(const Header *header, Span line) {
    return (span_size(header->text) && same_letters(header->text, line)) ||
           (span_size(header->units_text) && same_letters(header->units_text, line));
}
