/* The lines and cells of a text table. */
#ifndef BOLTZ_TABLE_CELLS_H
#define BOLTZ_TABLE_CELLS_H

#include "protocol/table/span.h"

/* In the order to try them. A space stands for any run of blanks. */
#define CSV_DELIMITERS ";\t|, "

typedef struct {
    Span text;     /* trimmed of a comment's mark */
    size_t number; /* from 1 */
    bool is_comment;
} Line;

/* Takes the line that starts `text`, and counts it in `line->number`. Lines end with LF, CRLF or CR. */
bool csv_next_line(Span *text, Line *line);

typedef struct {
    Span rest;
    char delimiter;
    bool keeps_brackets; /* for names: "f(vx, vy)" is one cell */
} Cells;

/* A cell loses its quotes and the blanks around it. A '#' after a blank ends the line. */
bool csv_next_cell(Cells *cells, Span *cell);

typedef struct {
    int width;   /* the cells up to the last that is not empty */
    int numbers; /* those of them that are numbers, finite or not */
} RowShape;

RowShape csv_row_shape(Span line, char delimiter);

#endif
