#include "protocol/text/json_file.h"

#include "protocol/text/decode.h"

#include <string.h>

/* 0 unless a whole comment starts at `at`. */
static size_t comment_length(const char *at) {
    if (*at == '#' || strncmp(at, "//", 2) == 0 || strncmp(at, "```", 3) == 0)
        return strcspn(at, "\r\n");
    const char *end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
    return end ? (size_t)(end + 2 - at) : 0;
}

/* With its quotes. A string that is not closed runs to the end. */
static size_t string_length(const char *start) {
    const char *at = start + 1;
    while (*at && *at != '"')
        at += *at == '\\' && at[1] ? 2 : 1;
    return at + (*at == '"') - start;
}

/* One space for each character, not each byte. Returns the end of what was written. */
static char *write_blanks(char *to, const char *comment, size_t length) {
    for (const char *at = comment; at < comment + length; at++)
        if ((*at & 0xC0) != 0x80)
            *to++ = *at == '\n' ? '\n' : ' ';
    return to;
}

/* Returns whether anything changed. */
static bool blank_extras(BoltzBuffer *text) {
    char *to = text->data, *comma = NULL, previous = '[';
    const char *at = text->data;
    bool changed = false;
    for (size_t length; *at; at += length) {
        if ((length = comment_length(at))) {
            to = write_blanks(to, at, length);
            changed = true;
            continue;
        }
        if (strncmp(at, "/*", 2) == 0)
            break; /* never closed: the parser names the place */
        if (comma && strchr("]}", *at)) {
            *comma = ' ';
            changed = true;
        }
        if (!strchr(" \t\r\n", *at)) {
            comma = *at == ',' && !strchr("[{,:", previous) ? to : NULL;
            previous = *at;
        }
        length = *at == '"' ? string_length(at) : 1;
        to = (char *)memmove(to, at, length) + length;
    }
    const size_t rest = text->data + text->size - at;
    memmove(to, at, rest);
    boltz_buffer_truncate(text, to + rest - text->data);
    return changed;
}

bool boltz_json_make_strict(BoltzBuffer *file) {
    BoltzBuffer text = {0};
    BoltzTextError error;
    if (boltz_text_decode(boltz_buffer_bytes(file), &text, &error) && blank_extras(&text)) {
        boltz_buffer_release(file);
        *file = text;
        return true;
    }
    const bool had_memory = !text.failed;
    boltz_buffer_release(&text);
    return had_memory;
}
