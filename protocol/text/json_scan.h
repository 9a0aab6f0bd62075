/* The tokens of JSON, for json_read.c. */
#ifndef BOLTZ_TEXT_JSON_SCAN_H
#define BOLTZ_TEXT_JSON_SCAN_H

#include "protocol/text/decode.h"

typedef struct {
    const char *start, *at, *end; /* a NUL follows the text */
    BoltzBuffer string;           /* the last one scanned */
    BoltzTextError *error;
} JsonScanner;

/* Both report at the current place and return false. */
bool json_scan_fail(JsonScanner *scanner, BoltzTextFailure failure, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool json_scan_expected(JsonScanner *scanner, const char *what);

void json_scan_space(JsonScanner *scanner);

/* Moves past `word` if it comes next. */
bool json_scan_word(JsonScanner *scanner, const char *word);

/* At an opening quote. */
bool json_scan_string(JsonScanner *scanner);

/* `whole` says that it was written as an integer, and is exact. */
bool json_scan_number(JsonScanner *scanner, double *value, bool *whole);

#endif
