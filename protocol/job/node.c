#include "protocol/job/node.h"

#include "protocol/names.h"
#include "protocol/text/decode.h"
#include "protocol/text/number.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A key too long for the pointer is cut at a character. */
static Node descend(const Node *parent, const char *key, json_object *value, bool required) {
    Node node = *parent;
    node.value = value;
    node.required = required;
    char *at = strchr(node.pointer, '\0');
    const char *last = node.pointer + sizeof node.pointer - 6;
    if (at < last)
        *at++ = '/';
    for (size_t length; *key && at < last && (length = boltz_utf8_length(key, 4)); key += length)
        at = *key == '~' || *key == '/' ? mempcpy(at, *key == '~' ? "~0" : "~1", 2) : mempcpy(at, key, length);
    *at = '\0';
    return node;
}

Node node_optional(const Node *object, const char *key) {
    return descend(object, key, json_object_object_get(object->value, key), false);
}

Node node_required(const Node *object, const char *key) {
    return descend(object, key, json_object_object_get(object->value, key), true);
}

Node node_element(const Node *array, size_t index) {
    if (!node_is_array(array->value))
        return *array;
    char key[24];
    snprintf(key, sizeof key, "%zu", index);
    return descend(array, key, json_object_array_get_idx(array->value, index), true);
}

bool node_is_number(const json_object *value) {
    return json_object_is_type(value, json_type_double) || json_object_is_type(value, json_type_int);
}

bool node_is_array(const json_object *value) {
    return json_object_is_type(value, json_type_array);
}

bool node_fault(const Node *node, const char *format, ...) {
    char detail[sizeof node->faults->items->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    return boltz_fault(node->faults, BOLTZ_SENSELESS, node->pointer, "%s", detail);
}

bool node_mismatch(const Node *node, const char *expected) {
    double number;
    switch (json_object_get_type(node->value)) {
    case json_type_null:
        return node->required && node_fault(node, "is required, and must be %s", expected);
    case json_type_object:
        return node_fault(node, "must be %s, not an object", expected);
    case json_type_array:
        return node_fault(node, "must be %s, not an array of %zu", expected, json_object_array_length(node->value));
    case json_type_string: {
        const char *text = json_object_get_string(node->value);
        const bool quoted_number = strstr(expected, "number") && boltz_number_parse(text, strlen(text), &number);
        return node_fault(node, "must be %s, not the string \"%.60s\"%s", expected, text,
                          quoted_number ? "; write the number without quotes" : "");
    }
    default:
        return node_fault(node, "must be %s, not %s", expected, json_object_get_string(node->value));
    }
}

bool node_object(const Node *node) {
    return json_object_is_type(node->value, json_type_object) || node_mismatch(node, "an object");
}

void node_known_keys(const Node *object, const char *const *keys) {
    json_object_iter member;
    json_object_object_foreachC(object->value, member) {
        if (boltz_name_index(member.key, keys) >= 0)
            continue;
        if (object->faults->count == BOLTZ_MAX_FAULTS) { /* spares a hint that nobody would see */
            object->faults->omitted++;
            continue;
        }
        const Node unknown = node_optional(object, member.key);
        node_fault(&unknown, "unknown key \"%.60s\"; %s", member.key, boltz_name_hint(member.key, keys).text);
    }
}

bool node_array(const Node *node, size_t *length) {
    if (!node_is_array(node->value))
        return node_mismatch(node, "an array");
    *length = json_object_array_length(node->value);
    return true;
}

bool node_objects(const Node *node, size_t *length) {
    *length = json_object_is_type(node->value, json_type_object);
    return *length || node_array(node, length);
}

bool node_number(const Node *node, Range range, double *number) {
    const double value = node_is_number(node->value) ? json_object_get_double(node->value) : NAN;
    if (!(value >= range.least && value <= range.most))
        return node_mismatch(node, range.meaning);
    *number = value;
    return true;
}

bool node_integer(const Node *node, int least, int most, int *integer) {
    const double value = node_is_number(node->value) ? json_object_get_double(node->value) : NAN;
    if (value >= least && value <= most && value == floor(value)) {
        *integer = (int)value;
        return true;
    }
    char expected[64];
    snprintf(expected, sizeof expected, "a whole number from %d to %d", least, most);
    return node_mismatch(node, expected);
}

bool node_bool(const Node *node, bool *flag) {
    if (!json_object_is_type(node->value, json_type_boolean))
        return node_mismatch(node, "true or false");
    *flag = json_object_get_boolean(node->value);
    return true;
}

bool node_string(const Node *node, const char **text) {
    if (!json_object_is_type(node->value, json_type_string))
        return node_mismatch(node, "a string");
    *text = json_object_get_string(node->value);
    return true;
}

bool node_choice(const Node *node, const char *const *names, int *index) {
    const char *name = "";
    if (!node->value && node->required)
        return node_fault(node, "is required; %s", boltz_name_hint("", names).text);
    if (!node_string(node, &name))
        return false;
    const int found = boltz_choice_index(name, names);
    if (found < 0)
        return node_fault(node, "unknown value \"%.60s\"; %s", name, boltz_name_hint(name, names).text);
    *index = found;
    return true;
}

bool node_vector(const Node *node, int dimension, Range range, double vector[3]) {
    const size_t length = node_is_array(node->value) ? json_object_array_length(node->value) : 0;
    if (length < 2 || length > 3 || (dimension && (int)length != dimension))
        return node_mismatch(node, dimension == 2   ? "an array of 2 numbers, one for each axis"
                                   : dimension == 3 ? "an array of 3 numbers, one for each axis"
                                                    : "an array with a number for each axis");
    bool valid = true;
    for (size_t axis = 0; axis < length; axis++) {
        const Node element = node_element(node, axis);
        valid &= node_number(&element, range, &vector[axis]);
    }
    return valid;
}

bool node_per_axis(const Node *node, int dimension, Range range, double vector[3]) {
    if (node_is_array(node->value))
        return node_vector(node, dimension, range, vector);
    if (!node_number(node, range, vector))
        return false;
    vector[1] = vector[2] = vector[0];
    return true;
}

bool node_increasing(const Node *array, Range range, double *numbers) {
    for (size_t i = 0; i < json_object_array_length(array->value); i++) {
        const Node element = node_element(array, i);
        if (!node_number(&element, range, &numbers[i]))
            return false;
        if (i > 0 && numbers[i] <= numbers[i - 1])
            return node_fault(&element, "the list must increase, but %.15g follows %.15g", numbers[i], numbers[i - 1]);
    }
    return true;
}
