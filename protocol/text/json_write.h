/* Writes compact JSON straight into a buffer. Commas follow from the last byte written, so there is no state.
 * `key` is NULL for an array's element and for the outermost value. */
#ifndef BOLTZ_TEXT_JSON_WRITE_H
#define BOLTZ_TEXT_JSON_WRITE_H

#include "protocol/text/buffer.h"

/* `bracket` is '{' or '[', and then '}' or ']'. */
void boltz_json_open(BoltzBuffer *out, const char *key, char bracket);
void boltz_json_close(BoltzBuffer *out, char bracket);

/* NULL gives null. Bytes that are not UTF-8 become U+FFFD. */
void boltz_json_string(BoltzBuffer *out, const char *key, const char *text);

/* A value that is not finite gives null. */
void boltz_json_number(BoltzBuffer *out, const char *key, double value);
void boltz_json_numbers(BoltzBuffer *out, const char *key, const double *values, size_t count);
void boltz_json_bool(BoltzBuffer *out, const char *key, bool value);

/* `json` is one complete value. */
void boltz_json_raw(BoltzBuffer *out, const char *key, const char *json);

#endif
