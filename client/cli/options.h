/* The command line. Options may come before or after the command. */
#ifndef BOLTZ_CLI_OPTIONS_H
#define BOLTZ_CLI_OPTIONS_H

#include <stdbool.h>

typedef enum {
    OPTION_LOCAL,
    OPTION_DATA,
    OPTION_SET,
    OPTION_VARY,
    OPTION_RESUME,
    OPTION_CANCEL,
    OPTION_JSON,
    OPTION_OUTPUT,
    OPTION_FORMAT,
    OPTION_PARTIAL,
    OPTION_OF,
    OPTION_TIME,
    OPTION_MIN,
    OPTION_MAX,
    OPTION_POINTS,
    OPTION_VX,
    OPTION_VY,
    OPTION_VZ,
    OPTION_MARGINAL,
    OPTION_QUANTITY,
    OPTION_SPECIES,
    OPTION_STATE,
    OPTION_NAME,
    OPTION_LIMIT,
    OPTION_QUIET,
    OPTION_PATIENCE,
    OPTION_URL,
    OPTION_TOKEN_FILE,
    OPTION_CACERT,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
} OptionId;

/* Sets of options, as bits. */
#define ONLY(option) (1u << (option))
#define RANGE(first, last) (2 * ONLY(last) - ONLY(first))
#define COMMON_OPTIONS RANGE(OPTION_PATIENCE, OPTION_VERSION)
#define GRID_OPTIONS RANGE(OPTION_TIME, OPTION_SPECIES)

typedef struct {
    char **items;
    int count;
} Words;

typedef struct {
    const char *value[OPTION_COUNT]; /* the last one given, "" for a switch; NULL if absent */
    const char *command;
    Words operands, sets, varies, files;
} Options;

/* `options` starts as all zeros and borrows from `argv`. */
bool options_parse(int argc, char **argv, Options *options);
void options_release(Options *options);

/* The long name, without its dashes. */
const char *option_name(OptionId option);

/* The first option given that is not in the set, or OPTION_COUNT. */
OptionId option_outside(const Options *options, unsigned allowed);

/* Leaves `*value` as it is if the option is absent. */
bool option_count(const Options *options, OptionId option, long *value);

void options_print_help(unsigned chosen);

#endif
