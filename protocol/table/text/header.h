/* Finds the names and units of the columns among the lines above the rows. */
#ifndef BOLTZ_TABLE_HEADER_H
#define BOLTZ_TABLE_HEADER_H

#include "protocol/table/sheet.h"
#include "protocol/table/text/cells.h"

enum { MAX_LINE_BYTES = 1 << 20, MAX_NAMES = 256 };

typedef struct {
    size_t line, last_line; /* 0 if there is no header; the last may be that of the units */
    Span text, units_text;  /* to know them if they come again */
    bool names_axes;        /* two or more of the velocities */
    int width;
    Span names[MAX_NAMES], units[MAX_NAMES];

    /* The top row of a matrix has coordinates for names, and more than fit above. They start in the second column. */
    Span coordinates;
} Header;

/* `width` is that of the rows. `numbered` says that their first column may count them, and so have no name. */
Header header_find(const Line *lines, int count, char delimiter, int width, bool numbered);

/* Whether a line among the rows is the header or its units again, as where files were joined. */
bool header_repeats(const Header *header, Span line);

#endif
