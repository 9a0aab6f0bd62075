/* No single line can be trusted to show what a row looks like: a title may hold numbers, and the first row may be
 * damaged. So the lines that hold numbers vote on the delimiter and the shape of a row. The first line of that shape
 * anchors the rows, the header is sought above it, and then the lines between are judged as rows or as titles. */
#include "protocol/table/text/layout.h"

#include "protocol/table/text/numerals.h"

#include <ctype.h>
#include <stdlib.h>

enum {
    MAX_PREAMBLE_BYTES = 1 << 20,
    MAX_PREAMBLE_LINES = 1000, /* only the last are searched for a header */
    MAX_VOTERS = 256,
    MAX_VOTER_BYTES = 1 << 18,
    LEAST_AXIS_POINTS = 4, /* so many rows in a run can be a whole line of a grid */
};

typedef struct {
    char delimiter;
    RowShape shape;
    int votes;
} Dialect;

/* The first delimiter that makes the line all numbers; failing that, the one that finds most. */
static Dialect dialect_of(Span line) {
    Dialect best = {0};
    for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
        const RowShape shape = csv_row_shape(line, *delimiter);
        if (shape.numbers == shape.width && shape.numbers > 2)
            return (Dialect){*delimiter, shape, 0};
        if (shape.numbers > best.shape.numbers)
            best = (Dialect){*delimiter, shape, 0};
    }
    return best;
}

static bool has_shape(RowShape shape, const Dialect *dialect) {
    return shape.width == dialect->shape.width && shape.numbers == dialect->shape.numbers;
}

/* The winner has no votes if no line holds two numbers. `unreadable` is the first line that only looks as if it did. */
static Dialect vote(Span text, SheetText *unreadable) {
    Dialect dialects[MAX_VOTERS] = {0}, winner = {0};
    const char *start = text.start;
    size_t voter_bytes = 0;
    Line line = {0};
    for (int voters = 0; voters < MAX_VOTERS && voter_bytes < MAX_VOTER_BYTES &&
                         text.start - start < MAX_PREAMBLE_BYTES && csv_next_line(&text, &line);) {
        if (span_size(line.text) > MAX_LINE_BYTES)
            *unreadable = (SheetText){line.number, line.text};
        if (line.is_comment || span_size(line.text) > MAX_LINE_BYTES)
            continue;
        const Dialect own = dialect_of(line.text);
        if (own.shape.numbers < 2) {
            if (!unreadable->line && own.shape.numbers == 0 && numeral_characters_only(line.text))
                *unreadable = (SheetText){line.number, span_trim(line.text)};
            continue;
        }
        Dialect *dialect = dialects;
        while (dialect->votes && !(dialect->delimiter == own.delimiter && has_shape(own.shape, dialect)))
            dialect++;
        *dialect = (Dialect){own.delimiter, own.shape, dialect->votes + 1};
        if (dialect->votes > winner.votes)
            winner = *dialect;
        voters++;
        voter_bytes += span_size(line.text);
    }
    return winner;
}

/* The lines at the top of the file that are not empty, up to a few rows past the anchor. */
typedef struct {
    Dialect dialect;
    Line lines[2 * MAX_PREAMBLE_LINES];
    int count, anchor;
} Top;

static bool is_typical_row(const Top *top, const Line *line) {
    return !line->is_comment && has_shape(csv_row_shape(line->text, top->dialect.delimiter), &top->dialect);
}

static void gather_top(Span text, Top *top) {
    enum { LINES_PAST_ANCHOR = 16 };
    top->anchor = -1;
    for (Line line = {0};
         (top->anchor < 0 || top->count - top->anchor < LINES_PAST_ANCHOR) && csv_next_line(&text, &line);) {
        if (span_size(line.text) > MAX_LINE_BYTES || csv_row_shape(line.text, top->dialect.delimiter).width == 0)
            continue;
        if (top->anchor < 0 && top->count == 2 * MAX_PREAMBLE_LINES - LINES_PAST_ANCHOR) {
            top->count -= MAX_PREAMBLE_LINES - LINES_PAST_ANCHOR;
            for (int i = 0; i < top->count; i++)
                top->lines[i] = top->lines[i + MAX_PREAMBLE_LINES - LINES_PAST_ANCHOR];
        }
        if (top->anchor < 0 && is_typical_row(top, &line))
            top->anchor = top->count;
        top->lines[top->count++] = line;
    }
}

static Span first_cell(const Top *top, int index) {
    Span cell = {0};
    if (index < top->count)
        csv_next_cell(&(Cells){top->lines[index].text, top->dialect.delimiter, false}, &cell);
    return cell;
}

static bool is_count(Span cell) {
    for (const char *at = cell.start; at < cell.end; at++)
        if (*at < '0' || *at > '9')
            return false;
    return span_size(cell) > 0;
}

/* Among the lines from `start` up to `anchor`. */
static Header header_above(const Top *top, int start, int anchor) {
    const Span first = first_cell(top, anchor), second = first_cell(top, anchor + 1);
    const bool numbered = is_count(first) && !span_equal(first, second);
    return header_find(top->lines + start, anchor - start, top->dialect.delimiter, top->dialect.shape.width, numbered);
}

/* A line of parameters can have the shape of a row. If the velocities are named only below it, it is none. */
static Header find_header(Top *top) {
    const Header above = header_above(top, 0, top->anchor);
    for (int i = top->anchor + 1, rows = 1; !above.names_axes && i < top->count && rows < LEAST_AXIS_POINTS; i++) {
        if (!is_typical_row(top, &top->lines[i]))
            continue;
        const Header below = header_above(top, top->anchor + 1, i);
        if (below.names_axes) {
            top->anchor = i;
            return below;
        }
        rows++;
    }
    return above;
}

/* Whether a line above the anchor could be a row with something wrong in it. */
static bool resembles_row(const Top *top, const Line *line) {
    if (line->is_comment || span_contains(line->text, "="))
        return false;
    const RowShape shape = csv_row_shape(line->text, top->dialect.delimiter);
    return shape.numbers >= 2 || (numeral_characters_only(line->text) && shape.numbers < shape.width);
}

/* A row may have lost all its numbers. Unlike a list of parameters, such rows do not each start with a new word. */
static bool may_be_row(const Top *top, int index) {
    const Line *line = &top->lines[index];
    if (resembles_row(top, line))
        return true;
    const Span first = first_cell(top, index);
    const bool is_label = span_size(first) && isalpha((unsigned char)*first.start) &&
                          !span_equal(first, first_cell(top, index + 1)) &&
                          !(index > 0 && span_equal(first, first_cell(top, index - 1)));
    return !line->is_comment && !is_label &&
           csv_row_shape(line->text, top->dialect.delimiter).width == top->dialect.shape.width;
}

/* The rows of one line of a grid share a coordinate, even one that cannot be read. Titles do not. */
static bool is_line_of_grid(const Top *top, int first) {
    Cells rows[LEAST_AXIS_POINTS];
    bool garbled = true;
    for (int i = 0; i < LEAST_AXIS_POINTS; i++) {
        const Span text = top->lines[first + i].text;
        const RowShape shape = csv_row_shape(text, top->dialect.delimiter);
        rows[i] = (Cells){text, top->dialect.delimiter, false};
        garbled &= shape.numbers < shape.width && numeral_characters_only(text);
    }
    for (Span cell, other; csv_next_cell(&rows[0], &cell);) {
        bool shared = span_size(cell) > 0;
        for (int i = 1; i < LEAST_AXIS_POINTS; i++)
            shared &= csv_next_cell(&rows[i], &other) && span_equal(cell, other);
        if (shared)
            return true;
    }
    return garbled;
}

/* Such as "21 17" or "size 21 17". */
static bool is_remark(const Top *top, int index) {
    const RowShape shape = csv_row_shape(top->lines[index].text, top->dialect.delimiter);
    const bool is_labelled = top->dialect.delimiter == ' ' && !numeral_characters_only(first_cell(top, index));
    return !resembles_row(top, &top->lines[index]) || is_labelled || shape.numbers < 2 || shape.width == 2;
}

/* To skip a damaged row is harmless as long as the grid then lacks a point, since that is refused. To skip a whole
 * line of the grid is not. Under a header that names the velocities, a line is a row unless it is plainly a remark. */
static int find_first_row(const Top *top, const Header *header) {
    const size_t last_title = header->names_axes ? header->last_line : 0;
    int first = top->anchor;
    while (first > 0 && top->lines[first - 1].number > last_title && may_be_row(top, first - 1))
        first--;
    if (top->anchor - first >= LEAST_AXIS_POINTS && is_line_of_grid(top, top->anchor - LEAST_AXIS_POINTS))
        return first;
    if (!header->names_axes)
        return top->anchor;
    while (first < top->anchor && is_remark(top, first))
        first++;
    return first;
}

static void lay_out(Span text, Top *top, Layout *layout) {
    layout->delimiter = top->dialect.delimiter;
    layout->header = find_header(top);
    const int first = find_first_row(top, &layout->header);
    if (layout->header.last_line >= top->lines[first].number)
        layout->header = (Header){0}; /* it was a row without numbers */
    layout->width = layout->header.names_axes ? layout->header.width : top->dialect.shape.width;
    layout->body = (Span){top->lines[first].text.start, text.end};
    layout->lines_before = top->lines[first].number - 1;
    for (const Line *line = top->lines; line < top->lines + first; line++)
        if (line->number > layout->header.last_line && resembles_row(top, line))
            layout->skipped = (SheetText){line->number, span_trim(line->text)};
}

bool layout_find(Span text, Layout *layout, const BoltzTableRequest *request) {
    BoltzFaults *faults = request->faults;
    SheetText unreadable = {0};
    const Dialect dialect = vote(text, &unreadable);
    if (span_size(unreadable.text) > MAX_LINE_BYTES)
        return BOLTZ_TABLE_FAULT(faults,
                                 "line %zu of the table is longer than %d bytes; a table has one row for each point",
                                 unreadable.line, MAX_LINE_BYTES);
    if (!dialect.votes && unreadable.line)
        return BOLTZ_TABLE_FAULT(faults, "line %zu of the table is \"%s\", which is %s", unreadable.line,
                                 span_excerpt(unreadable.text).text, numeral_fault(unreadable.text));
    if (!dialect.votes && request->of_particles)
        return BOLTZ_TABLE_FAULT(
            faults, "the file has no particles: it is neither NPY, nor a dump, nor a table with rows of numbers");
    if (!dialect.votes)
        return BOLTZ_TABLE_FAULT(faults, "the file is neither NPY nor a table with rows of numbers, such as vx,vy,f");
    Top *top = calloc(1, sizeof *top);
    if (!top)
        return boltz_fault_no_memory(faults);
    *layout = (Layout){0};
    top->dialect = dialect;
    gather_top(text, top);
    lay_out(text, top, layout);
    free(top);
    return true;
}
