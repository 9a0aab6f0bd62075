#include "client/cli/sweep_csv.h"

#include "protocol/text/number.h"

#include <string.h>

enum { MAX_COLUMNS = 256 };

typedef struct {
    const char *start;
    size_t length;
} Cell;

typedef struct {
    int count;
    Cell cells[MAX_COLUMNS];
} Row;

/* The daemon's CSV holds only numbers and plain names, so nothing in it is quoted. Returns the next line. */
static const char *read_row(const char *line, Row *row) {
    row->count = 0;
    for (bool more = *line; more; line += more) {
        const size_t length = strcspn(line, ",\r\n");
        if (row->count < MAX_COLUMNS)
            row->cells[row->count++] = (Cell){line, length};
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
    write_cell(csv, (Cell){text ? text : "", text ? strlen(text) : 0});
}

static void end_row(BoltzBuffer *csv) {
    if (!csv->failed)
        csv->data[csv->size - 1] = '\n';
}

static void write_job(const Variations *variations, size_t index, const SweepJob *job, const Row *columns,
                      BoltzBuffer *csv) {
    Row header, row;
    int source[MAX_COLUMNS];
    const char *line = read_row(moments_of(job), &header);
    for (int c = 0; c < columns->count; c++)
        source[c] = position_in(&header, columns->cells[c]);
    /* A job without moments still gets a row, which shows its state. */
    do {
        line = read_row(line, &row);
        for (int key = 0; key < variations->count; key++)
            write_text(csv, variations_value(variations, index, key));
        for (int c = 0; c < columns->count; c++)
            write_cell(csv, source[c] < row.count ? row.cells[source[c]] : (Cell){"", 0});
        boltz_buffer_number(csv, job->error_estimate, "");
        boltz_buffer_printf(csv, ",%s,%s,", job->id.text, job->state);
        write_text(csv, job->notes.data);
        end_row(csv);
    } while (*line);
}

void write_sweep_csv(const Variations *variations, const SweepJob *jobs, BoltzBuffer *csv) {
    Row columns = {0}, header;
    for (size_t i = 0; i < variations->combinations; i++) {
        read_row(moments_of(&jobs[i]), &header);
        for (int c = 0; c < header.count && columns.count < MAX_COLUMNS; c++)
            if (position_in(&columns, header.cells[c]) == columns.count)
                columns.cells[columns.count++] = header.cells[c];
    }
    for (int key = 0; key < variations->count; key++)
        write_text(csv, variations->keys[key]);
    for (int c = 0; c < columns.count; c++)
        write_cell(csv, columns.cells[c]);
    boltz_buffer_text(csv, "error_estimate,id,state,notes\n");
    for (size_t i = 0; i < variations->combinations; i++)
        write_job(variations, i, &jobs[i], &columns, csv);
}
