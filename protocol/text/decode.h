/* Text as editors and spreadsheets save it. */
#ifndef BOLTZ_TEXT_DECODE_H
#define BOLTZ_TEXT_DECODE_H

#include "protocol/text/buffer.h"

typedef enum { BOLTZ_TEXT_MALFORMED, BOLTZ_TEXT_PAST_LIMIT, BOLTZ_TEXT_NO_MEMORY } BoltzTextFailure;

typedef struct {
    BoltzTextFailure failure;
    char detail[320]; /* the place and the cause */
} BoltzTextError;

/* Appends `input` as UTF-8 without a byte order mark. UTF-16 and UTF-32 are known by their mark or their zero bytes.
 * Anything else is copied unchecked. */
bool boltz_text_decode(BoltzBytes input, BoltzBuffer *text, BoltzTextError *error);

/* The length of the valid UTF-8 character that starts `text`, or 0. */
size_t boltz_utf8_length(const char *text, size_t available);

void boltz_utf8_append(BoltzBuffer *text, unsigned long code_point);

#endif
