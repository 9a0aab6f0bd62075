/* The lines, cells and numbers of a text table. */
#ifndef BOLTZ_TABLE_CELLS_H
#define BOLTZ_TABLE_CELLS_H

#include <stdbool.h>
#include <stddef.h>

/* In the order to try them. A space stands for any run of blanks. */
#define CSV_DELIMITERS ";\t|, "

enum { CSV_MAX_CELLS = 64 };

typedef struct {
    const char *start, *end;
} Span;

typedef struct {
    int count; /* up to the last that is not empty; only the first CSV_MAX_CELLS are kept */
    Span cell[CSV_MAX_CELLS];
} Cells;

typedef enum { CSV_TEXT, CSV_NOT_FINITE, CSV_NUMBER } CellKind;

/* Takes the next line from `text`. Lines end with LF, CRLF or CR. */
bool csv_next_line(Span *text, Span *line);

/* If the line is a comment, moves its start past the mark. */
bool csv_skip_comment_mark(Span *line);

/* Cells lose their quotes and the blanks around them. A '#' after a blank ends the line. */
void csv_split(Span line, char delimiter, Cells *cells);

/* Takes a decimal point or comma, and says in `mark` which it met, or 0. */
CellKind csv_number(Span cell, double *value, char *mark);

/* Whether a number has the form of 12,345 or 12.345. */
bool csv_may_be_thousands(Span number);

/* 0 to 2 for a name of vx, vy or vz; 3 for f; else -1. Case, underscores and units in brackets do not matter. */
int csv_column_role(Span cell);

#endif
