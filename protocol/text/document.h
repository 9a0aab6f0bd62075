/* Reading the API's JSON without trusting its shape: what is absent or of another type reads as empty. */
#ifndef BOLTZ_TEXT_DOCUMENT_H
#define BOLTZ_TEXT_DOCUMENT_H

#include <json-c/json.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

static inline json_object *member(json_object *object, const char *key) {
    return json_object_object_get(object, key);
}

static inline size_t length_of(json_object *array) {
    return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

static inline json_object *element(json_object *array, size_t index) {
    return index < length_of(array) ? json_object_array_get_idx(array, index) : NULL;
}

static inline const char *text_of(json_object *value) {
    return json_object_is_type(value, json_type_string) ? json_object_get_string(value) : "";
}

static inline const char *text_at(json_object *object, const char *key) {
    return text_of(member(object, key));
}

static inline double number_of(json_object *value) {
    const bool is_number = json_object_is_type(value, json_type_double) || json_object_is_type(value, json_type_int);
    return is_number ? json_object_get_double(value) : NAN;
}

static inline double number_at(json_object *object, const char *key) {
    return number_of(member(object, key));
}

static inline bool in_state(json_object *job, const char *state) {
    return strcmp(text_at(job, "state"), state) == 0;
}

#endif
