/* Doubles to and from decimal text. */
#ifndef BOLTZ_TEXT_NUMBER_H
#define BOLTZ_TEXT_NUMBER_H

#include "protocol/text/buffer.h"

enum { BOLTZ_NUMBER_SIZE = 32 };

/* Writes a finite `value` in the fewest digits that surely read back to the same bits. Returns the length. */
size_t boltz_number_format(double value, char text[BOLTZ_NUMBER_SIZE]);

/* Appends the same, or `absent` if the value is not finite. */
void boltz_buffer_number(BoltzBuffer *buffer, double value, const char *absent);

/* Reads all of `text` as one finite decimal number. */
bool boltz_number_parse(const char *text, size_t length, double *value);

#endif
