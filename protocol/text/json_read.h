/* Strict JSON into json-c objects.
 *
 * json-c's own parser takes NaN and 1e999, keeps the last of two equal keys, saturates long integers, and spends
 * memory before any limit applies. This one refuses each with its line and column. */
#ifndef BOLTZ_TEXT_JSON_READ_H
#define BOLTZ_TEXT_JSON_READ_H

#include "protocol/text/decode.h"

#include <json-c/json.h>

/* An object or a key costs as much as this many numbers, and counts as that many tokens. */
enum { BOLTZ_JSON_OBJECT_TOKENS = 8, BOLTZ_JSON_MAX_NESTING = 1000, BOLTZ_JSON_MAX_STRING_BYTES = 1 << 20 };

typedef struct {
    int nesting;   /* at most BOLTZ_JSON_MAX_NESTING */
    size_t tokens; /* keys and values */
} BoltzJsonLimits;

/* `input` is in any encoding of boltz_text_decode. Release `*value` with json_object_put; it is NULL for `null`.
 * Its strings are valid UTF-8 without NUL, and its numbers are finite. */
bool boltz_json_read(BoltzBytes input, BoltzJsonLimits limits, json_object **value, BoltzTextError *error);

/* The same for the output of boltz_text_decode. */
bool boltz_json_read_decoded(const BoltzBuffer *text, BoltzJsonLimits limits, json_object **value,
                             BoltzTextError *error);

#endif
