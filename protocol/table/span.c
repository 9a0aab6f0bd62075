#include "protocol/table/span.h"

#include <string.h>

enum { END_OF_FILE_MARK = 0x1A, LONGEST_BLANK = 3 };

bool span_starts_with(Span span, const char *text) {
    const size_t length = strlen(text);
    return span_size(span) >= length && (length == 0 || memcmp(span.start, text, length) == 0);
}

bool span_equal(Span a, Span b) {
    return span_size(a) == span_size(b) && (span_size(a) == 0 || memcmp(a.start, b.start, span_size(a)) == 0);
}

bool span_contains(Span span, const char *text) {
    for (const size_t length = strlen(text); span_size(span) >= length; span.start++)
        if ((*span.start | ' ') == (*text | ' ') && strncasecmp(span.start, text, length) == 0)
            return true;
    return false;
}

size_t span_blank_length(Span span) {
    static const char *const wide[] = {"\xC2\xA0",     "\xA0",         "\xE2\x80\xAF",
                                       "\xE2\x80\x89", "\xE2\x80\x8B", "\xEF\xBB\xBF"};
    if (span.start == span.end)
        return 0;
    if (!(*span.start & 0x80))
        return *span.start == ' ' || *span.start == '\t' || *span.start == END_OF_FILE_MARK;
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (span_starts_with(span, wide[i]))
            return strlen(wide[i]);
    return 0;
}

static size_t last_blank_length(Span span) {
    if (span.start == span.end || (span.end[-1] > ' ' && !(span.end[-1] & 0x80)))
        return 0;
    for (size_t length = LONGEST_BLANK; length > 0; length--)
        if (span_size(span) >= length && span_blank_length((Span){span.end - length, span.end}) == length)
            return length;
    return 0;
}

Span span_trim(Span span) {
    for (size_t length; (length = span_blank_length(span));)
        span.start += length;
    for (size_t length; (length = last_blank_length(span));)
        span.end -= length;
    return span;
}

Excerpt span_excerpt(Span span) {
    Excerpt excerpt = {""};
    size_t length = span_size(span);
    if (length >= sizeof excerpt.text) {
        for (length = sizeof excerpt.text - sizeof "..."; length > 0 && (span.start[length] & 0xC0) == 0x80;)
            length--;
        memcpy(excerpt.text + length, "...", sizeof "...");
    }
    for (size_t i = 0; i < length; i++)
        excerpt.text[i] = (char)((unsigned char)span.start[i] < ' ' || span.start[i] == 0x7F ? ' ' : span.start[i]);
    return excerpt;
}
