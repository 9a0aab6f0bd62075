/* Reading a BoltzOptions. The reader keeps the first fault, so that its callers need not check each key. */
#ifndef BOLTZ_LIBRARY_OPTIONS_H
#define BOLTZ_LIBRARY_OPTIONS_H

#include "core/base/arena.h"
#include "core/base/error.h"

typedef struct {
    char text[sizeof((BoltzError *)0)->place];
} BoltzKey;

/* A key from a format, such as "%s/exponent". */
BoltzKey boltz_key(const char *format, ...) __attribute__((format(printf, 1, 2)));

typedef struct {
    const BoltzOptions *options;
    BoltzArena *arena;
    bool *used; /* each entry */
    BoltzError fault;
} BoltzOptionReader;

/* `meaning` completes "must be ...". */
typedef struct {
    double low, high;
    const char *meaning;
} BoltzRange;

BoltzStatus boltz_options_open(const BoltzOptions *options, BoltzArena *arena, BoltzOptionReader *reader,
                               BoltzError *error);

/* Gives the first fault, or else refuses the first key that nobody read. */
BoltzStatus boltz_options_close(BoltzOptionReader *reader, BoltzError *error);

void boltz_option_fault(BoltzOptionReader *reader, BoltzKey key, const char *cause);

/* Whether this key, or one below it, is set. */
bool boltz_option_is_set(const BoltzOptionReader *reader, BoltzKey key);

/* A key whose `otherwise` is NaN, negative or NULL is required. Arrays and texts last as long as the options. */
double boltz_option_number(BoltzOptionReader *reader, BoltzKey key, BoltzRange range, double otherwise);
int boltz_option_choice(BoltzOptionReader *reader, BoltzKey key, const char *const *names, int otherwise);
const char *boltz_option_text(BoltzOptionReader *reader, BoltzKey key, const char *otherwise);

/* NULL if it is not set. */
const double *boltz_option_array(BoltzOptionReader *reader, BoltzKey key, size_t *count);

#endif
