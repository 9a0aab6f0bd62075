#include "protocol/text/json_read.h"

#include "protocol/text/json_scan.h"
#include "protocol/text/number.h"

#include <json-c/printbuf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    JsonScanner scanner;
    BoltzJsonLimits limits;
    size_t tokens;
    int depth;
} Reader;

/* Even when these fail, the caller releases `*value`. */
static bool read_value(Reader *reader, json_object **value);

static bool out_of_memory(Reader *reader) {
    return json_scan_fail(&reader->scanner, BOLTZ_TEXT_NO_MEMORY, "out of memory");
}

static bool created(Reader *reader, json_object **value, json_object *object) {
    *value = object;
    return object || out_of_memory(reader);
}

static bool count_tokens(Reader *reader, size_t count) {
    reader->tokens += count;
    return reader->tokens <= reader->limits.tokens ||
           json_scan_fail(&reader->scanner, BOLTZ_TEXT_PAST_LIMIT,
                          "more keys and values than the limit of %zu tokens; send a large grid as an NPY file",
                          reader->limits.tokens);
}

/* json-c would print 0.1 as 0.10000000000000001. */
static int print_number(json_object *number, struct printbuf *out, int level, int flags) {
    (void)level, (void)flags;
    char text[BOLTZ_NUMBER_SIZE];
    const size_t length = boltz_number_format(json_object_get_double(number), text);
    return printbuf_memappend(out, text, (int)length);
}

static bool read_number(Reader *reader, json_object **value) {
    double number;
    bool whole;
    if (!json_scan_number(&reader->scanner, &number, &whole))
        return false;
    if (!created(reader, value, whole ? json_object_new_int64((int64_t)number) : json_object_new_double(number)))
        return false;
    if (!whole)
        json_object_set_serializer(*value, print_number, NULL, NULL);
    return true;
}

static bool read_element(Reader *reader, json_object *array) {
    json_object *element = NULL;
    if (read_value(reader, &element) && (json_object_array_add(array, element) == 0 || out_of_memory(reader)))
        return true;
    json_object_put(element);
    return false;
}

static bool read_key(Reader *reader, json_object *object) {
    JsonScanner *scanner = &reader->scanner;
    const char *start = scanner->at;
    if (*start != '"')
        return json_scan_expected(scanner, "a key in double quotes");
    if (!count_tokens(reader, BOLTZ_JSON_OBJECT_TOKENS) || !json_scan_string(scanner))
        return false;
    if (json_object_object_get_ex(object, scanner->string.data, NULL)) {
        scanner->at = start;
        return json_scan_fail(scanner, BOLTZ_TEXT_MALFORMED, "duplicate key \"%.80s\"", scanner->string.data);
    }
    json_scan_space(scanner);
    return json_scan_word(scanner, ":") || json_scan_expected(scanner, "':'");
}

static bool read_member(Reader *reader, json_object *object) {
    if (!read_key(reader, object))
        return false;
    char *key = strdup(reader->scanner.string.data);
    json_object *member = NULL;
    const bool added = read_value(reader, &member) &&
                       ((key && json_object_object_add(object, key, member) == 0) || out_of_memory(reader));
    if (!added)
        json_object_put(member);
    free(key);
    return added;
}

static bool read_container(Reader *reader, json_object **value) {
    JsonScanner *scanner = &reader->scanner;
    const bool is_object = *scanner->at == '{';
    const char *closing = is_object ? "}" : "]";
    if (++reader->depth > reader->limits.nesting || reader->depth > BOLTZ_JSON_MAX_NESTING)
        return json_scan_fail(scanner, BOLTZ_TEXT_MALFORMED, "nesting is deeper than the limit of %d levels",
                              reader->depth - 1);
    if (!created(reader, value, is_object ? json_object_new_object() : json_object_new_array_ext(4)))
        return false;
    scanner->at++;
    json_scan_space(scanner);
    for (bool first = true; !json_scan_word(scanner, closing); first = false) {
        if (!first && !json_scan_word(scanner, ","))
            return json_scan_expected(scanner, is_object ? "',' or '}'" : "',' or ']'");
        json_scan_space(scanner);
        if (*scanner->at == *closing)
            return json_scan_fail(scanner, BOLTZ_TEXT_MALFORMED, "JSON allows no trailing comma before '%s'", closing);
        if (!(is_object ? read_member(reader, *value) : read_element(reader, *value)))
            return false;
        json_scan_space(scanner);
    }
    reader->depth--;
    return true;
}

static bool read_value(Reader *reader, json_object **value) {
    JsonScanner *scanner = &reader->scanner;
    json_scan_space(scanner);
    const char first = *scanner->at;
    if (!count_tokens(reader, first == '{' ? BOLTZ_JSON_OBJECT_TOKENS : 1))
        return false;
    if (first == '{' || first == '[')
        return read_container(reader, value);
    if (first == '"')
        return json_scan_string(scanner) && created(reader, value, json_object_new_string(scanner->string.data));
    if (json_scan_word(scanner, "true") || json_scan_word(scanner, "false"))
        return created(reader, value, json_object_new_boolean(first == 't'));
    return json_scan_word(scanner, "null") || read_number(reader, value);
}

/* YAML and TOML start, after any comments, with a bare key or a rule. */
static bool looks_like_yaml(const char *text) {
    while (*(text += strspn(text, " \t\r\n")) == '#')
        text += strcspn(text, "\n");
    const char *after_key = text + strspn(text, "abcdefghijklmnopqrstuvwxyz_");
    const char *after_space = after_key + strspn(after_key, " ");
    return strncmp(text, "---", 3) == 0 || strncmp(text, "%YAML", 5) == 0 ||
           (after_key > text && (*after_space == ':' || *after_space == '=') && strspn(after_space + 1, " \r\n") > 0);
}

static bool read_document(Reader *reader, json_object **value) {
    JsonScanner *scanner = &reader->scanner;
    json_scan_space(scanner);
    if (scanner->at == scanner->end) {
        *scanner->error = (BoltzTextError){BOLTZ_TEXT_MALFORMED, "it is empty"};
        return false;
    }
    if (looks_like_yaml(scanner->at))
        return json_scan_fail(scanner, BOLTZ_TEXT_MALFORMED,
                              "this looks like YAML or TOML; write JSON, with braces and quoted keys, as in "
                              "{\"dimension\": 2, \"time\": {\"end\": 5}}");
    if (!read_value(reader, value))
        return false;
    json_scan_space(scanner);
    return scanner->at == scanner->end || json_scan_expected(scanner, "no text after the JSON value");
}

bool boltz_json_read_decoded(const BoltzBuffer *text, BoltzJsonLimits limits, json_object **value,
                             BoltzTextError *error) {
    Reader reader = {{text->data, text->data, text->data + text->size, {0}, error}, limits, 0, 0};
    json_object *document = NULL;
    const bool valid = read_document(&reader, &document);
    boltz_buffer_release(&reader.scanner.string);
    if (!valid)
        json_object_put(document);
    *value = valid ? document : NULL;
    return valid;
}

bool boltz_json_read(BoltzBytes input, BoltzJsonLimits limits, json_object **value, BoltzTextError *error) {
    BoltzBuffer text = {0};
    *value = NULL;
    const bool valid = boltz_text_decode(input, &text, error) && boltz_json_read_decoded(&text, limits, value, error);
    boltz_buffer_release(&text);
    return valid;
}
