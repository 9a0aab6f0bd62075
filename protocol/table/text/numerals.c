#include "protocol/table/text/numerals.h"

#include "protocol/table/sheet.h"
#include "protocol/text/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 400, GROUP_DIGITS = 3 };

#define DIGITS "0123456789"

/* In ASCII, where an apostrophe also stands for the narrow and no-break spaces between thousands. Returns the length.
 */
static size_t respell(Span cell, char *text) {
    size_t length = 0;
    for (size_t used; cell.start < cell.end; cell.start += used) {
        char c = *cell.start;
        used = 1;
        if (c == 'D' || c == 'd') {
            c = 'e';
        } else if (c & 0x80 && span_starts_with(cell, "\u2212")) {
            c = '-', used = 3;
        } else if (c & 0x80 && span_starts_with(cell, "\u2019")) {
            c = '\'', used = 3;
        } else if (c & 0x80 && span_blank_length(cell)) {
            c = '\'', used = span_blank_length(cell);
        }
        text[length++] = c;
    }
    text[length] = '\0';
    return length;
}

/* The end of digits grouped in threes by one mark, as in 12,345,678. It is `digits` if they are not. */
static char *end_of_groups(char *digits, int *groups) {
    const size_t leading = strspn(digits, DIGITS);
    const char mark = digits[leading];
    char *at = digits + leading;
    *groups = 0;
    if (leading == 0 || leading > GROUP_DIGITS || *digits == '0' || !mark || !strchr(".,' ", mark))
        return digits;
    for (; *at == mark && strspn(at + 1, DIGITS) == GROUP_DIGITS; at += 1 + GROUP_DIGITS)
        ++*groups;
    return *groups && *at != mark ? at : digits;
}

static MarkUse *use_of(NumberStyle *style, char mark) {
    return mark == '.' ? &style->point : &style->comma;
}

typedef struct {
    char decimal, grouping, doubtful; /* 0 for none */
} Marks;

/* Leaves the number with a decimal point and no separators. */
static Marks normalise_marks(char *text, const NumberStyle *style) {
    Marks marks = {0};
    int groups;
    char *digits = text + (*text == '-' || *text == '+'), *rest = end_of_groups(digits, &groups);
    char mark = (char)(rest == digits ? 0 : rest[-1 - GROUP_DIGITS]);
    if (mark == ' ' && style->delimiter == ',')
        mark = 0; /* "1,500 250,5" is two numbers with decimal commas, not three */
    const bool alone = (mark == '.' || mark == ',') && groups == 1 && *rest != '.' && *rest != ',';
    if (alone && !*rest)
        marks.doubtful = mark;
    if (mark && (!alone || (!*rest && mark == style->thousands))) {
        char *to = digits;
        for (const char *from = digits; *from; from++)
            if (from >= rest || *from != mark)
                *to++ = *from;
        *to = '\0';
        marks.grouping = mark;
    }
    char *decimal = digits + strspn(digits, DIGITS);
    if (*decimal == '.' || (*decimal == ',' && isdigit((unsigned char)decimal[1]))) {
        marks.decimal = *decimal;
        *decimal = '.';
    }
    return marks;
}

/* Fortran drops the letter before an exponent of three digits: 1.0-100. */
static void restore_exponent(char *text, size_t *length) {
    enum { SIGN_AND_DIGITS = 4 };
    char *sign = *length > SIGN_AND_DIGITS ? text + *length - SIGN_AND_DIGITS : NULL;
    if (sign && (*sign == '-' || *sign == '+') && isdigit((unsigned char)sign[-1])) {
        memmove(sign + 1, sign, SIGN_AND_DIGITS + 1);
        *sign = 'e';
        ++*length;
    }
}

static void note_marks(NumberStyle *style, Marks marks, Span cell, double value) {
    const uint64_t column = (uint64_t)1 << (style->column % 64);
    if (!marks.decimal && !marks.grouping && fabs(value) >= 10)
        style->with_whole |= column;
    if (marks.doubtful) {
        style->with_doubtful |= column;
        MarkUse *use = use_of(style, marks.doubtful);
        if (!use->doubtful_line)
            *use = (MarkUse){use->is_decimal, use->groups, style->line, cell};
        return;
    }
    if (marks.decimal)
        use_of(style, marks.decimal)->is_decimal = true;
    if (marks.grouping == '.' || marks.grouping == ',')
        use_of(style, marks.grouping)->groups = true;
}

bool numeral_read(Span cell, NumberStyle *style, double *value) {
    char text[LONGEST_NUMBER + 2], *end;
    if (span_size(cell) == 0 || span_size(cell) > LONGEST_NUMBER)
        return false;
    size_t length = respell(cell, text);
    const Marks marks = normalise_marks(text, style);
    if (marks.grouping)
        length = strlen(text);
    if (marks.decimal)
        restore_exponent(text, &length);
    if (boltz_number_parse(text, length, value)) {
        note_marks(style, marks, cell, *value);
        return true;
    }
    *value = strtod(text, &end);
    return !isfinite(*value) && end == text + length;
}

bool numeral_characters_only(Span text) {
    bool has_digit = false;
    for (const char *at = text.start; at < text.end; at++) {
        if (!strchr(DIGITS "+-.,eEdD*;| \t", *at))
            return false;
        has_digit |= isdigit((unsigned char)*at) != 0;
    }
    return has_digit;
}

const char *numeral_fault(Span cell) {
    if (numeral_read(cell, &(NumberStyle){0}, &(double){0}))
        return "not finite (NaN or Infinity)";
    if (span_starts_with(cell, "**"))
        return "what Fortran writes for a number that is too wide for its format";
    const char *point = memchr(cell.start, '.', span_size(cell));
    if (point && numeral_characters_only(cell) && memchr(point + 1, '.', cell.end - point - 1))
        return "not one number; if several run together, write them with a space between";
    return "not a plain number";
}

typedef enum { DECIMAL, THOUSANDS, LIKELY_DECIMAL, LIKELY_THOUSANDS, UNKNOWN } Reading;

/* A table keeps to one convention, so any number that shows the use of either mark settles it. Without one, only the
 * delimiter is left: semicolons go with decimal commas, and the other delimiters with decimal points. Even that is no
 * help in a column such as 279, 4.494, 25, which a format with three decimals would not write. */
static Reading reading_of(char mark, const MarkUse *use, const MarkUse *other, const NumberStyle *style) {
    if (use->is_decimal)
        return use->groups || other->is_decimal ? UNKNOWN : DECIMAL;
    if (use->groups)
        return THOUSANDS;
    if (other->is_decimal)
        return other->groups ? UNKNOWN : LIKELY_THOUSANDS;
    if (other->groups)
        return DECIMAL;
    if (other->doubtful_line || style->with_doubtful & style->with_whole)
        return UNKNOWN;
    return (mark == ',') == (style->delimiter == ';') ? LIKELY_DECIMAL : UNKNOWN;
}

static bool settle_mark(NumberStyle *style, char mark, const BoltzTableRequest *request) {
    const MarkUse *use = use_of(style, mark), *other = use_of(style, mark == '.' ? ',' : '.');
    if (!use->doubtful_line)
        return true;
    const Reading reading = reading_of(mark, use, other, style);
    const char *name = mark == '.' ? "point" : "comma";
    if (reading == UNKNOWN)
        return BOLTZ_TABLE_FAULT(request->faults,
                                 "line %zu of the table has a number like 1%c500 (%s), whose %s may be decimal or a "
                                 "thousands separator; save the table with no thousands separator, and with the "
                                 "numbers in the form 1.5e3",
                                 use->doubtful_line, mark, span_excerpt(use->doubtful).text, name);
    if (reading == LIKELY_DECIMAL || reading == LIKELY_THOUSANDS)
        boltz_warn(request->warnings, "the %s in numbers such as %s, on line %zu of the table, was taken as %s", name,
                   span_excerpt(use->doubtful).text, use->doubtful_line,
                   reading == LIKELY_DECIMAL ? "decimal, not as a thousands separator" : "a thousands separator");
    if (reading == THOUSANDS || reading == LIKELY_THOUSANDS)
        style->thousands = mark;
    return true;
}

bool numerals_settle(NumberStyle *style, const BoltzTableRequest *request) {
    return settle_mark(style, ',', request) && settle_mark(style, '.', request);
}
