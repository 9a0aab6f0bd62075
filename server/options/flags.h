/* The table of flags, and reading one value. */
#ifndef BOLTZ_SERVER_OPTIONS_FLAGS_H
#define BOLTZ_SERVER_OPTIONS_FLAGS_H

#include "server/options/options.h"

typedef enum { FLAG_TEXT, FLAG_SECRET, FLAG_LIST, FLAG_SWITCH, FLAG_COUNT, FLAG_SIZE, FLAG_TIME } FlagType;

typedef struct {
    const char *name, *argument;
    FlagType type;
    size_t offset; /* in Options */
    const char *initial;
    double least, most;
    const char *help;
} Flag;

enum { MAX_FLAGS = 64 };

/* Ends with a NULL name. */
extern const Flag flags[MAX_FLAGS];

/* `source` is what the user wrote to name it, for the message. */
bool flag_set(const Flag *flag, const char *source, const char *text, Options *options);

void flags_print_help(void);

/* Prints a usage error and returns false. */
bool options_complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A copy that lasts as long as the options. If memory runs out it is empty, and options->memory has failed. */
const char *options_keep(Options *options, const char *text, size_t length);

#endif
