#include "server/http/form.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define MALFORMED(faults, ...) boltz_fault(faults, BOLTZ_MALFORMED, "", __VA_ARGS__)

/* `start` is NULL for text that is absent. */
typedef struct {
    const char *start, *end;
} Text;

static size_t length_of(Text text) {
    return text.end - text.start;
}

static Text trim(Text text) {
    while (text.start < text.end && isspace((unsigned char)*text.start))
        text.start++;
    while (text.start < text.end && isspace((unsigned char)text.end[-1]))
        text.end--;
    return text;
}

static bool is_word(Text text, const char *word) {
    text = trim(text);
    return length_of(text) == strlen(word) && strncasecmp(text.start, word, strlen(word)) == 0;
}

static bool starts_with(Text text, const char *start, size_t length) {
    return length_of(text) >= length && memcmp(text.start, start, length) == 0;
}

/* Gives what comes before the first `mark`, and leaves `text` with what follows it. Without a mark, gives all. */
static Text take_until(Text *text, char mark) {
    const char *found = memchr(text->start, mark, length_of(*text));
    const Text taken = {text->start, found ? found : text->end};
    text->start = found ? found + 1 : text->end;
    return taken;
}

/* Takes one parameter's value, bare or in quotes, and the semicolon after it. */
static Text take_value(Text *text) {
    *text = trim(*text);
    if (!starts_with(*text, "\"", 1))
        return trim(take_until(text, ';'));
    Text value = {text->start + 1, text->start + 1};
    while (value.end < text->end && *value.end != '"')
        value.end += *value.end == '\\' && value.end + 1 < text->end ? 2 : 1;
    text->start = value.end;
    take_until(text, ';');
    return value;
}

/* From a header's value of the form `kind; name=value; ...`. */
static Text find_parameter(Text header, const char *wanted) {
    while (header.start < header.end) {
        const char *mark = header.start;
        while (mark < header.end && *mark != '=' && *mark != ';')
            mark++;
        const Text name = {header.start, mark};
        header.start = mark + (mark < header.end);
        if (mark == header.end || *mark == ';')
            continue;
        const Text value = take_value(&header);
        if (is_word(name, wanted))
            return value;
    }
    return (Text){0};
}

/* A header's value goes on over the lines that start with a space. */
static Text find_header(Text headers, const char *wanted) {
    while (headers.start < headers.end) {
        Text value = take_until(&headers, '\n');
        while (headers.start < headers.end && isblank((unsigned char)*headers.start))
            value.end = take_until(&headers, '\n').end;
        if (is_word(take_until(&value, ':'), wanted))
            return value;
    }
    return (Text){0};
}

/* Takes the lines up to an empty one, and that line. */
static Text take_headers(Text *part) {
    Text headers = {part->start, part->start};
    while (part->start < part->end && length_of(trim(take_until(part, '\n'))) > 0)
        headers.end = part->start;
    return headers;
}

static bool is_plain_coding(Text coding) {
    return !coding.start || is_word(coding, "binary") || is_word(coding, "8bit") || is_word(coding, "7bit");
}

static bool add_part(Text text, Form *form, BoltzFaults *faults) {
    const Text headers = take_headers(&text), disposition = find_header(headers, "Content-Disposition");
    const Text name = find_parameter(disposition, "name"), file_name = find_parameter(disposition, "filename");
    if (!name.start || memchr(name.start, '\0', length_of(name)))
        return MALFORMED(faults, "part %d of the form has no name in a Content-Disposition header", form->count + 1);
    if (file_name.start && length_of(file_name) == 0 && length_of(text) == 0)
        return true;
    if (form->count == FORM_MAX_PARTS)
        return MALFORMED(faults, "the form has more than %d parts", FORM_MAX_PARTS);

    FormPart *part = &form->parts[form->count++];
    snprintf(part->name, sizeof part->name, "%.*s", (int)length_of(name), name.start);
    part->content = (BoltzBytes){text.start, length_of(text)};
    return is_plain_coding(find_header(headers, "Content-Transfer-Encoding")) ||
           MALFORMED(faults, "the part %.80s has a Content-Transfer-Encoding; send its bytes as they are", part->name);
}

typedef enum { LINE_OF_CONTENT, LINE_BEFORE_PART, LINE_AFTER_FORM } LineKind;

static LineKind classify(Text line, Text boundary) {
    if (!starts_with(line, "--", 2) ||
        !starts_with((Text){line.start + 2, line.end}, boundary.start, length_of(boundary)))
        return LINE_OF_CONTENT;
    line.start += 2 + length_of(boundary);
    return is_word(line, "") ? LINE_BEFORE_PART : is_word(line, "--") ? LINE_AFTER_FORM : LINE_OF_CONTENT;
}

/* A script that sets the Content-Type by hand often leaves the boundary out, but the body starts with it. */
static Text find_boundary(const char *type, Text body) {
    const Text stated = find_parameter((Text){type, type + strlen(type)}, "boundary");
    if (length_of(stated) > 0)
        return stated;
    body = trim(body);
    const Text line = trim(take_until(&body, '\n'));
    return starts_with(line, "--", 2) ? (Text){line.start + 2, line.end} : (Text){0};
}

/* The line break before a boundary belongs to the boundary. In a form that was typed with bare line feeds, a carriage
 * return there is data. */
static Text content_between(Text opening, const char *start, const char *end) {
    end -= end > start;
    end -= end > start && end[-1] == '\r' && opening.end[-1] == '\r';
    return (Text){start, end};
}

bool form_read(const char *type, BoltzBytes body, Form *form, BoltzFaults *faults) {
    Text rest = {body.data, (const char *)body.data + body.size}, opening = {0};
    const Text boundary = find_boundary(type, rest);
    const char *part_start = NULL;
    form->count = 0;
    if (length_of(boundary) == 0)
        return MALFORMED(faults, "the form's Content-Type has no boundary");
    while (rest.start < rest.end) {
        const Text line = take_until(&rest, '\n');
        const LineKind kind = classify(line, boundary);
        if (kind == LINE_OF_CONTENT)
            continue;
        if (part_start && !add_part(content_between(opening, part_start, line.start), form, faults))
            return false;
        if (kind == LINE_AFTER_FORM)
            return true;
        opening = line;
        part_start = rest.start;
    }
    return part_start ? MALFORMED(faults, "the form ends before its last boundary")
                      : MALFORMED(faults, "the form's body has no line with the boundary of its Content-Type");
}

bool is_form(const char *type, BoltzBytes body) {
    if (!type || body.size == 0)
        return false;
    Text header = {type, type + strlen(type)};
    const Text text = trim((Text){body.data, (const char *)body.data + body.size});
    return is_word(take_until(&header, ';'), "multipart/form-data") && !starts_with(text, "{", 1);
}
