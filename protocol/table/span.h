/* A piece of a file's text. */
#ifndef BOLTZ_TABLE_SPAN_H
#define BOLTZ_TABLE_SPAN_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *start, *end;
} Span;

static inline size_t span_size(Span span) {
    return span.start ? (size_t)(span.end - span.start) : 0;
}

bool span_starts_with(Span span, const char *text);
bool span_equal(Span a, Span b);

/* Ignores letter case. */
bool span_contains(Span span, const char *text);

/* The length of the blank that starts the span, or 0. Pasted text brings no-break spaces, zero-width ones and stray
 * byte order marks. */
size_t span_blank_length(Span span);
Span span_trim(Span span);

typedef struct {
    char text[48];
} Excerpt;

/* For a message: cut short, and without control characters. */
Excerpt span_excerpt(Span span);

#endif
