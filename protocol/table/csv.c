/* A table with the columns vx, vy, (vz,) f, as programs and spreadsheets save it.
 *
 * Before the first row of numbers, any line may be a title, and the last one that names the velocities is the
 * header, even in a comment. The first row fixes the delimiter. From there on, only comments, empty rows and the
 * header again are skipped: any other line must be a row. */
#include "protocol/table/cells.h"
#include "protocol/table/scatter.h"
#include "protocol/text/decode.h"

#include <stdlib.h>
#include <string.h>

enum { ROLES = 4, VALUE_ROLE = 3, NO_COLUMN = -1, MAX_LINE_BYTES = 1 << 20, MAX_PREAMBLE_BYTES = 1 << 20 };

static const char *const role_names[ROLES] = {"vx", "vy", "vz", "f"};

typedef struct {
    int width, named; /* cells in all, and those with a role */
    int column[ROLES];
    bool repeated;
} Header;

/* The first line where a mark is surely the decimal one, and the first where it might separate thousands; or 0. */
typedef struct {
    size_t decimal_line, doubtful_line;
} MarkUse;

typedef struct {
    const BoltzTableRequest *request;
    size_t line, header_line; /* from 1; 0 if there is no header */
    Header header;
    char delimiter; /* 0 before the first row */
    MarkUse point, comma;
    Scatter scatter;
} Reader;

#define LINE_FAULT(reader, format, ...)                                                                                \
    BOLTZ_TABLE_FAULT((reader)->request->faults, "line %zu of the table" format, (reader)->line, __VA_ARGS__)

static Header split_header(Span line, char delimiter) {
    Header header = {.column = {NO_COLUMN, NO_COLUMN, NO_COLUMN, NO_COLUMN}};
    Cells cells;
    csv_split(line, delimiter, &cells);
    for (int i = 0; i < cells.count && i < CSV_MAX_CELLS; i++) {
        const Span cell = cells.cell[i];
        if (delimiter == ' ' && (*cell.start == '(' || *cell.start == '['))
            continue; /* the unit of the name before it */
        const int role = csv_column_role(cell);
        if (role >= 0) {
            header.repeated |= header.column[role] != NO_COLUMN;
            header.named += header.column[role] == NO_COLUMN;
            header.column[role] = header.width;
        }
        header.width++;
    }
    return header;
}

/* Its delimiter need not be the rows': NumPy writes whatever header it is given. */
static bool find_header(Span line, Header *header) {
    header->named = 0;
    for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
        const Header split = split_header(line, *delimiter);
        if (split.named > header->named)
            *header = split;
    }
    return header->named >= 2;
}

/* The delimiter that makes the line a row of numbers, or 0. Under a header, some cells may be text. */
static char find_delimiter(Span line, bool has_header) {
    char best = 0;
    int most = has_header ? 1 : 2;
    for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
        Cells cells;
        int numbers = 0, count = 0;
        csv_split(line, *delimiter, &cells);
        for (; count < cells.count && count < CSV_MAX_CELLS; count++)
            numbers += csv_number(cells.cell[count], &(double){0}, &(char){0}) != CSV_TEXT;
        if (numbers == count && numbers > 2)
            return *delimiter;
        if (has_header && numbers > most) {
            most = numbers;
            best = *delimiter;
        }
    }
    return best;
}

/* For a header whose cells do not line up with the rows', as in "columns: vx vy f". */
static Header keep_named_columns(const Header *header) {
    Header packed = *header;
    packed.width = header->named;
    for (int role = 0; role < ROLES; role++)
        for (int other = 0, earlier = 0; header->column[role] != NO_COLUMN && other < ROLES; other++) {
            earlier += header->column[other] != NO_COLUMN && header->column[other] < header->column[role];
            packed.column[role] = earlier;
        }
    return packed;
}

static void align_header(Header *header, Span line, const Cells *row) {
    if (header->width > row->count && header->named == row->count)
        *header = keep_named_columns(header);
    if (header->width + 1 == row->count && strncmp(line.start, "\"1\"", 3) == 0) {
        header->width++; /* R numbers its rows, in quotes, in a column without a name */
        for (int role = 0; role < ROLES; role++)
            header->column[role] += header->column[role] != NO_COLUMN;
    }
}

static bool check_header(Reader *reader) {
    const int dimension = reader->request->dimension;
    Header *header = &reader->header;
    const char *fault = header->repeated                                   ? "names a column twice"
                        : dimension == 2 && header->column[2] != NO_COLUMN ? "has a column vz, but the dimension is 2"
                                                                           : NULL;
    if (fault)
        return BOLTZ_TABLE_FAULT(reader->request->faults, "the table's header, on line %zu, %s", reader->header_line,
                                 fault);
    if (header->column[VALUE_ROLE] == NO_COLUMN && header->width == dimension + 1) {
        /* The one column that is no velocity holds f, whatever its name. */
        header->column[VALUE_ROLE] = dimension * (dimension + 1) / 2;
        for (int axis = 0; axis < dimension; axis++)
            header->column[VALUE_ROLE] -= header->column[axis];
    }
    for (int role = 0; role < ROLES; role++)
        if (header->column[role] == NO_COLUMN && (role < dimension || role == VALUE_ROLE))
            return BOLTZ_TABLE_FAULT(reader->request->faults,
                                     "the table's header, on line %zu, lacks the column %s; a %dD table has vx,vy,%sf",
                                     reader->header_line, role_names[role], dimension, dimension == 3 ? "vz," : "");
    return true;
}

static bool choose_columns(Reader *reader, Span line, const Cells *row) {
    const int dimension = reader->request->dimension;
    if (reader->header_line) {
        align_header(&reader->header, line, row);
        return check_header(reader);
    }
    reader->header = (Header){.width = dimension + 1, .column = {0, 1, 2, dimension}};
    return row->count == dimension + 1 ||
           LINE_FAULT(reader,
                      " has %d columns and no header to name them; a %dD table has one row for each point, with the "
                      "columns vx,vy,%sf",
                      row->count, dimension, dimension == 3 ? "vz," : "");
}

static void note_mark(Reader *reader, Span cell, char mark) {
    MarkUse *use = mark == '.' ? &reader->point : &reader->comma;
    size_t *first = csv_may_be_thousands(cell) ? &use->doubtful_line : &use->decimal_line;
    if (mark && !*first)
        *first = reader->line;
}

/* 1,500 and 1.500 each have two readings. A point is decimal unless the table has commas in numbers too. A comma is
 * decimal if no number has a point, and semicolons or another number show it. */
static bool check_marks(const Reader *reader) {
    const MarkUse *point = &reader->point, *comma = &reader->comma;
    const bool has_point = point->decimal_line || point->doubtful_line;
    const bool comma_in_doubt =
        comma->doubtful_line && (has_point || (!comma->decimal_line && reader->delimiter != ';'));
    if (!comma_in_doubt && !(point->doubtful_line && comma->decimal_line))
        return true;
    return BOLTZ_TABLE_FAULT(reader->request->faults,
                             "line %zu of the table has a number like 1%c500, whose mark may be decimal or separate "
                             "thousands; save the table with decimal points and no thousands separator",
                             comma_in_doubt ? comma->doubtful_line : point->doubtful_line, comma_in_doubt ? ',' : '.');
}

static bool read_cell(Reader *reader, const Cells *row, int role, double *value) {
    const int column = reader->header.column[role];
    if (column >= row->count || column >= CSV_MAX_CELLS || row->cell[column].start == row->cell[column].end)
        return LINE_FAULT(reader, ": the value of %s is missing", role_names[role]);
    const Span cell = row->cell[column];
    const int shown = cell.end - cell.start < 40 ? (int)(cell.end - cell.start) : 40;
    char mark;
    const CellKind kind = csv_number(cell, value, &mark);
    if (kind != CSV_NUMBER)
        return LINE_FAULT(reader, ": %s is \"%.*s\", which is %s", role_names[role], shown, cell.start,
                          kind == CSV_TEXT ? "not a plain number" : "not finite (NaN or Infinity)");
    note_mark(reader, cell, mark);
    return true;
}

static bool read_row(Reader *reader, const Cells *row) {
    double numbers[ROLES];
    if (row->count > reader->header.width)
        return LINE_FAULT(reader, " has %d columns, not %d%s", row->count, reader->header.width,
                          reader->delimiter == ',' ? "; with decimal commas, separate columns by semicolons" : "");
    for (int role = 0; role < ROLES; role++)
        if ((role < reader->request->dimension || role == VALUE_ROLE) && !read_cell(reader, row, role, &numbers[role]))
            return false;
    return scatter_add(&reader->scatter, numbers, numbers[VALUE_ROLE], reader->line);
}

static bool repeats_header(const Reader *reader, Span line) {
    Header header;
    const char *letter = line.start;
    while (letter < line.end && (*letter | 0x20) != 'x')
        letter++;
    return letter < line.end && find_header(line, &header) && header.width == reader->header.width &&
           memcmp(header.column, reader->header.column, sizeof header.column) == 0;
}

static bool read_line(Reader *reader, Span line) {
    const bool comment = csv_skip_comment_mark(&line), first = !reader->delimiter;
    Header header;
    if (first && find_header(line, &header)) {
        reader->header = header;
        reader->header_line = reader->line;
        return true;
    }
    if (comment || (first && !(reader->delimiter = find_delimiter(line, reader->header_line))))
        return true;
    Cells row;
    csv_split(line, reader->delimiter, &row);
    if (row.count == 0 || repeats_header(reader, line))
        return true;
    return (!first || choose_columns(reader, line, &row)) && read_row(reader, &row);
}

static bool read_lines(Reader *reader, Span text, BoltzTable *table) {
    BoltzFaults *faults = reader->request->faults;
    if (memchr(text.start, '\0', text.end - text.start))
        return BOLTZ_TABLE_FAULT(faults, "the file is binary, but not NPY; send NPY (numpy.save) or a CSV table");
    const char *start = text.start;
    for (Span line; (reader->delimiter || text.start - start < MAX_PREAMBLE_BYTES) && csv_next_line(&text, &line);) {
        reader->line++;
        if (line.end - line.start > MAX_LINE_BYTES)
            return LINE_FAULT(reader, " is longer than %d bytes; a table has one row for each point", MAX_LINE_BYTES);
        if (!read_line(reader, line))
            return false;
    }
    if (!reader->delimiter)
        return BOLTZ_TABLE_FAULT(faults, "the file is neither NPY nor a table with rows of numbers vx,vy,%sf",
                                 reader->request->dimension == 3 ? "vz," : "");
    return check_marks(reader) && scatter_finish(&reader->scatter, table);
}

bool boltz_csv_read(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table) {
    Reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return boltz_fault_no_memory(request->faults);
    reader->request = reader->scatter.request = request;
    BoltzBuffer text = {0};
    BoltzTextError error;
    bool valid = boltz_text_decode(file, &text, &error);
    if (valid)
        valid = read_lines(reader, (Span){text.data, text.data + text.size}, table);
    else if (error.failure == BOLTZ_TEXT_NO_MEMORY)
        boltz_fault_no_memory(request->faults);
    else
        BOLTZ_TABLE_FAULT(request->faults, "the file is neither NPY nor readable text: %s", error.detail);
    boltz_buffer_release(&text);
    boltz_buffer_release(&reader->scatter.rows);
    free(reader);
    return valid;
}
