#include "client/cli/edit.h"

#include "client/cli/console.h"
#include "protocol/limits.h"
#include "protocol/text/document.h"
#include "protocol/text/json_write.h"
#include "protocol/text/number.h"

#include <stdlib.h>

#define SEPARATORS "./[] "

char *split_assignment(const char *option, char *assignment) {
    char *equals = strchr(assignment, '=');
    if (!equals || assignment + strspn(assignment, SEPARATORS) == equals) {
        (void)FAIL_USAGE("--%s needs KEY=VALUE, such as solver.modes=32, not '%s'", option, assignment);
        return NULL;
    }
    char *end = equals;
    while (end[-1] == ' ')
        end--;
    *end = '\0';
    return equals + 1 + strspn(equals + 1, " ");
}

bool same_key(const char *first, const char *second) {
    for (size_t length = 1; length > 0; first += length, second += length) {
        first += strspn(first, SEPARATORS);
        second += strspn(second, SEPARATORS);
        length = strcspn(first, SEPARATORS);
        if (length != strcspn(second, SEPARATORS) || strncmp(first, second, length) != 0)
            return false;
    }
    return true;
}

static bool is_utf8(const char *text) {
    for (size_t left = strlen(text), length; left > 0; left -= length, text += length)
        if (!(length = boltz_utf8_length(text, left)))
            return false;
    return true;
}

static bool parse_value(const char *key, const char *text, json_object **value) {
    /* A name is text even when it looks like a number or starts with a bracket. */
    const bool is_name = same_key(key, "name");
    const bool is_word = strcmp(text, "true") == 0 || strcmp(text, "false") == 0;
    BoltzBuffer json = {0};
    BoltzTextError error;
    double number;
    if (!is_utf8(text))
        return FAIL_USAGE("the value for %s is not UTF-8", key);
    if (*text == '"' || strcmp(text, "null") == 0 || (!is_name && (*text == '[' || *text == '{' || is_word)))
        boltz_buffer_text(&json, text);
    else if (!is_name && boltz_number_parse(text, strlen(text), &number))
        boltz_json_number(&json, NULL, number);
    else
        boltz_json_string(&json, NULL, text);
    const bool parsed = json.failed ? FAIL_MEMORY()
                                    : boltz_json_read(boltz_buffer_bytes(&json), BOLTZ_NO_LIMITS.json, value, &error) ||
                                          FAIL_USAGE("the value for %s is not JSON: %s", key, error.detail);
    boltz_buffer_release(&json);
    return parsed;
}

/* An index may be one past the end, which appends. */
static bool parse_index(json_object *array, const char *key, const char *step, size_t *index) {
    *index = strtoul(step, NULL, 10);
    return (!step[strspn(step, "0123456789")] && *index <= length_of(array)) ||
           FAIL_USAGE("%s: '%s' is no place in a list of %zu, which counts from 0", key, step, length_of(array));
}

/* Takes over `value`; NULL removes. */
static bool put_child(json_object *parent, const char *step, size_t index, json_object *value) {
    const bool in_array = json_object_is_type(parent, json_type_array);
    if (!value && in_array)
        json_object_array_del_idx(parent, index, 1);
    else if (!value)
        json_object_object_del(parent, step);
    else if (in_array ? json_object_array_put_idx(parent, index, value) : json_object_object_add(parent, step, value)) {
        json_object_put(value);
        return FAIL_MEMORY();
    }
    return true;
}

/* Walks `path`, a scratch copy of `key`, and makes the objects that are missing on the way. */
static bool put_at(json_object *node, const char *key, char *path, json_object *value) {
    char *rest;
    for (const char *step = strtok_r(path, SEPARATORS, &rest), *next; step; step = next) {
        const bool in_array = json_object_is_type(node, json_type_array);
        size_t index = 0;
        if (in_array && !parse_index(node, key, step, &index))
            return false;
        if (!in_array && !json_object_is_type(node, json_type_object))
            return FAIL_USAGE("%s: the job has a single value where '%s' needs an object or a list", key, step);
        if (!(next = strtok_r(NULL, SEPARATORS, &rest)))
            return put_child(node, step, index, json_object_get(value));
        json_object *child = in_array ? element(node, index) : member(node, step);
        if (!child && !value)
            break;
        if (!child) {
            child = *next >= '0' && *next <= '9' ? json_object_new_array() : json_object_new_object();
            if (!(child ? put_child(node, step, index, child) : FAIL_MEMORY()))
                return false;
        }
        node = child;
    }
    return true;
}

bool edit_job(json_object *job, const char *key, const char *value) {
    json_object *parsed = NULL;
    char *path = strdup(key);
    const bool edited = path ? parse_value(key, value, &parsed) && put_at(job, key, path, parsed) : FAIL_MEMORY();
    json_object_put(parsed);
    free(path);
    return edited;
}
