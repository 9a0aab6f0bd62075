/* Numbers as programs and spreadsheets of any country write them. Most say by themselves what their marks are. One
 * such as 1,500 or 1.500 does not, and is read as the rest of its table suggests. */
#ifndef BOLTZ_TABLE_NUMERALS_H
#define BOLTZ_TABLE_NUMERALS_H

#include "protocol/table/span.h"
#include "protocol/table/table.h"

/* What the numbers read so far show about the point or the comma. */
typedef struct {
    bool is_decimal, groups; /* somewhere, beyond doubt */
    size_t doubtful_line;    /* of the first number with two readings, or 0 */
    Span doubtful;
} MarkUse;

/* Starts as zeros but for the delimiter. */
typedef struct {
    char delimiter;
    char thousands; /* the mark that separates thousands in a doubtful number; 0 if both are decimal */
    size_t line;    /* with `column`, kept up to date by the caller */
    int column;
    uint64_t with_doubtful, with_whole; /* a bit for each column that has such numbers; whole ones count from 10 */
    MarkUse point, comma;
} NumberStyle;

/* False for text. NaN and infinities are numbers. */
bool numeral_read(Span cell, NumberStyle *style, double *value);

/* Completes "which is ..." for a cell that is not a finite number. */
const char *numeral_fault(Span cell);

/* Whether the text has digits and nothing but what numbers and delimiters are made of. */
bool numeral_characters_only(Span text);

/* After the last number: refuses a doubt that remains, or warns of how it was settled. If that sets
 * `style->thousands`, the numbers must be read again. */
bool numerals_settle(NumberStyle *style, const BoltzTableRequest *request);

#endif
