#include "client/cli/sweep_csv.h"

#include "protocol/text/number.h"

#include <string.h>

enum { MAX_COLUMNS = 1024 };

typedef struct {
    const char *start;
    size_t length;
    bool is_csv; /* it is written as it is */
} Cell;

typedef struct {
    int count;
    Cell cells[MAX_COLUMNS];
} Row;

/* A quote within quotes is doubled, which is to leave them and enter them again. */
static size_t cell_length(const char *cell) {
    size_t length = 0;
    for (bool quoted = false; cell[length] && (quoted || !strchr(",\r\n", cell[length])); length++)
        quoted ^= cell[length] == '"';
    return length;
}

/* Of the daemon's CSV, whose cells are safe in a spreadsheet already. Returns the next line. */
static const char *read_row(const char *line, Row *row) {
    row->count = 0;
    for (bool more = *line; more; line += more) {
        const size_t length = cell_length(line);
        if (row->count < MAX_COLUMNS)
            row->cells[row->count++] = (Cell){line, length, true};
        line += length;
        more = *line == ',';
    }
    return line + strspn(line, "\r\n");
}

/* `row->count` if it is not there. */
static int position_in(const Row *row, Cell cell) {
    int at = 0;
    while (at < row->count &&
           (row->cells[at].length != cell.length || memcmp(row->cells[at].start, cell.start, cell.length) != 0))
        at++;
    return at;
}

static const char *moments_of(const SweepJob *job) {
    return job->moments.data ? job->moments.data : "";
}

/* Writes a cell and its comma. Anything but a number is written so that a spreadsheet takes it as text. */
static void write_cell(BoltzBuffer *csv, Cell cell) {
    if (cell.is_csv) {
        boltz_buffer_printf(csv, "%.*s,", (int)cell.length, cell.start);
        return;
    }
    double number;
    const bool is_text = cell.length > 0 && !boltz_number_parse(cell.start, cell.length, &number);
    const bool like_formula = is_text && strchr("=+-@ \t\r\n", *cell.start);
    const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./[]";
    const bool quoted = like_formula || (is_text && strspn(cell.start, plain) < cell.length);
    boltz_buffer_text(csv, like_formula ? "\"'" : quoted ? "\"" : "");
    for (size_t i = 0; i < cell.length; i++) {
        const char c = cell.start[i];
        if (c == '"')
            boltz_buffer_text(csv, "\"");
        boltz_buffer_append(csv, (unsigned char)c < ' ' ? " " : &c, 1);
    }
    boltz_buffer_text(csv, quoted ? "\"," : ",");
}

static void write_text(BoltzBuffer *csv, const char *text) {
    write_cell(csv, (Cell){text ? text : "", text ? strlen(text) : 0, false});
}

static void end_row(BoltzBuffer *csv) {
    if (!csv->failed)
        csv->data[csv->size - 1] = '\n';
}

/* Scripts count on the order of the first release's columns, so the moments added since come after the notes. */
typedef struct {
    Row early, late;
} Columns;

static void add_columns(const Row *header, Columns *columns) {
    const int last_early = position_in(header, (Cell){"entropy", strlen("entropy"), true});
    for (int c = 0; c < header->count; c++) {
        Row *own = c <= last_early ? &columns->early : &columns->late;
        if (own->count < MAX_COLUMNS && position_in(own, header->cells[c]) == own->count)
            own->cells[own->count++] = header->cells[c];
    }
}

static void write_cells(BoltzBuffer *csv, const Row *columns, const Row *header, const Row *row) {
    for (int c = 0; c < columns->count; c++) {
        const int source = position_in(header, columns->cells[c]);
        write_cell(csv, source < row->count ? row->cells[source] : (Cell){"", 0, true});
    }
}

static void write_job(const Variations *variations, size_t index, const SweepJob *job, const Columns *columns,
                      BoltzBuffer *csv) {
    Row header, row;
    const char *line = read_row(moments_of(job), &header);
    /* A job without moments still gets a row, which shows its state. */
    do {
        line = read_row(line, &row);
        for (int key = 0; key < variations->count; key++)
            write_text(csv, variations_value(variations, index, key));
        write_cells(csv, &columns->early, &header, &row);
        boltz_buffer_number(csv, job->error_estimate, "");
        boltz_buffer_printf(csv, ",%s,%s,", job->id.text, job->state);
        write_text(csv, job->notes.data);
        write_cells(csv, &columns->late, &header, &row);
        end_row(csv);
    } while (*line);
}

void write_sweep_csv(const Variations *variations, const SweepJob *jobs, BoltzBuffer *csv) {
    Columns columns = {0};
    Row header;
    for (size_t i = 0; i < variations->combinations; i++) {
        read_row(moments_of(&jobs[i]), &header);
        add_columns(&header, &columns);
    }
    for (int key = 0; key < variations->count; key++)
        write_text(csv, variations->keys[key]);
    write_cells(csv, &columns.early, &columns.early, &columns.early);
    boltz_buffer_text(csv, "error_estimate,id,state,notes,");
    write_cells(csv, &columns.late, &columns.late, &columns.late);
    end_row(csv);
    for (size_t i = 0; i < variations->combinations; i++)
        write_job(variations, i, &jobs[i], &columns, csv);
}
