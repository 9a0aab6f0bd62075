/* A job's text without its samples. It is copied token by token, since a tree of a large grid would take a hundred
 * bytes for each number. */
#include "protocol/names.h"
#include "protocol/result.h"

#include <string.h>

static const char *const bulk_keys[] = {"\"values\":", "\"velocities\":", "\"weights\":", NULL};

static bool is_one_of(char character, const char *set) {
    return character && strchr(set, character);
}

/* Of the string, number, word or punctuation mark that starts at `at`. */
static size_t token_length(const char *at, const char *end) {
    const char *next = at + 1;
    if (*at == '"') {
        while (next < end && *next != '"')
            next += *next == '\\' && next + 1 < end ? 2 : 1;
        return next + (next < end) - at;
    }
    while (!is_one_of(*at, "{}[],: \t\r\n") && next < end && !is_one_of(*next, "}],: \t\r\n"))
        next++;
    return next - at;
}

/* Goes to the comma or brace that ends a member. */
static const char *skip_value(const char *at, const char *end) {
    for (int depth = 0; at < end && (depth > 0 || (*at != ',' && *at != '}'));
         at += *at == '"' ? token_length(at, end) : 1)
        depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
    return at;
}

void boltz_write_job_echo(BoltzBuffer *out, BoltzBytes request) {
    const char *at = request.data, *end = at ? at + request.size : NULL;
    size_t last_string = out->size;
    if (at == end)
        boltz_buffer_text(out, "null");
    while (at != end && !out->failed) {
        const size_t length = token_length(at, end);
        if (*at == '"')
            last_string = out->size;
        if (!is_one_of(*at, " \t\r\n"))
            boltz_buffer_append(out, at, length);
        const bool is_bulk = *at == ':' && !out->failed && boltz_name_index(out->data + last_string, bulk_keys) >= 0;
        at += length;
        if (!is_bulk)
            continue;
        /* One comma goes with the member: the one before it, or else the one after. */
        const bool follows_comma = last_string > 0 && out->data[last_string - 1] == ',';
        last_string -= follows_comma;
        boltz_buffer_truncate(out, last_string);
        at = skip_value(at, end);
        at += !follows_comma && at < end && *at == ',';
    }
}
