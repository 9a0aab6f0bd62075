#include "client/cli/options.h"

#include "client/cli/console.h"
#include "protocol/text/number.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* getopt_long returns this plus the id for a long option, and OPERAND for a word that is no option. */
enum { LONG_OPTION = 256, OPERAND = 1 };

static const struct {
    const char *name, *argument, *help;
    char letter;
} known[OPTION_COUNT] = {
    [OPTION_LOCAL] = {"local", NULL, "solve on this machine, without a daemon", 0},
    [OPTION_DATA] = {"data", "[NAME=]FILE", "send a file of initial data; with NAME, for that initial.file", 0},
    [OPTION_SET] = {"set", "KEY=VALUE", "change one key of the job; null removes it", 0},
    [OPTION_VARY] = {"vary", "KEY=A,B,...", "one job for each value; FIRST:LAST:COUNT is a range", 0},
    [OPTION_RESUME] = {"resume", "TAG", "re-attach to an interrupted sweep", 0},
    [OPTION_CANCEL] = {"cancel", NULL, "with --resume: cancel the sweep's jobs", 0},
    [OPTION_JSON] = {"json", NULL, "print JSON, for scripts", 0},
    [OPTION_OUTPUT] = {"output", "FILE", "write to FILE, in the format that its name ends in", 'o'},
    [OPTION_FORMAT] = {"format", "NAME", "json or csv; for a field also npy or vtk; nc for a whole run", 0},
    [OPTION_PARTIAL] = {"partial", NULL, "give what exists of a job that has not succeeded", 0},
    [OPTION_OF] = {"of", "FORMULA", "in vx, vy, vz, the speed v, and the speed c about the mean", 0},
    [OPTION_TIME] = {"time", "T", "an output time (default: the last)", 0},
    [OPTION_MIN] = {"min", "V[,V,V]", "the grid's first point", 0},
    [OPTION_MAX] = {"max", "V[,V,V]", "the grid's last point", 0},
    [OPTION_POINTS] = {"points", "N[,N,N]", "points per axis", 0},
    [OPTION_VX] = {"vx", "V", "slice at this vx", 0},
    [OPTION_VY] = {"vy", "V", "slice at this vy", 0},
    [OPTION_VZ] = {"vz", "V", "slice at this vz", 0},
    [OPTION_MARGINAL] = {"marginal", "AXES", "integrate over these axes, such as vy,vz, or over directions", 0},
    [OPTION_QUANTITY] = {"quantity", "NAME", "f, or ratio for f over its Maxwellian", 0},
    [OPTION_SPECIES] = {"species", "NAME", "of this species of a mixture", 0},
    [OPTION_STATE] = {"state", "STATE", "only queued, running, succeeded, failed or cancelled jobs", 0},
    [OPTION_NAME] = {"name", "TEXT", "only jobs whose name contains TEXT", 0},
    [OPTION_LIMIT] = {"limit", "N", "at most N jobs (default 50; 0 for all)", 0},
    [OPTION_QUIET] = {"quiet", NULL, "show no progress", 'q'},
    [OPTION_PATIENCE] = {"patience", "SECONDS", "how long the daemon may be away (default 30; 600 while waiting)", 0},
    [OPTION_URL] = {"url", "URL", "the daemon (BOLTZ_URL; default http://127.0.0.1:8642)", 0},
    [OPTION_TOKEN_FILE] = {"token-file", "FILE", "read the access token from FILE, not BOLTZ_TOKEN", 0},
    [OPTION_CACERT] = {"cacert", "FILE", "trust this certificate for https (BOLTZ_CACERT)", 0},
    [OPTION_HELP] = {"help", NULL, "show help", 'h'},
    [OPTION_VERSION] = {"version", NULL, "show the version", 'V'},
};

const char *option_name(OptionId option) {
    return known[option].name;
}

static void add_word(Words *words, char *word) {
    words->items[words->count++] = word;
}

static void take_operand(Options *options, char *word) {
    if (options->command)
        add_word(&options->operands, word);
    else
        options->command = word;
}

static void take_option(Options *options, int code) {
    for (int id = 0; id < OPTION_COUNT; id++)
        if (code == LONG_OPTION + id || code == known[id].letter)
            options->value[id] = known[id].argument ? optarg : "";
    if (code == LONG_OPTION + OPTION_SET)
        add_word(&options->sets, optarg);
    if (code == LONG_OPTION + OPTION_VARY)
        add_word(&options->varies, optarg);
    if (code == LONG_OPTION + OPTION_DATA)
        add_word(&options->files, optarg);
}

bool options_parse(int argc, char **argv, Options *options) {
    char **room = calloc(4 * (size_t)argc, sizeof *room);
    if (!room)
        return FAIL_MEMORY();
    options->operands.items = room;
    options->sets.items = room + argc;
    options->varies.items = room + 2 * argc;
    options->files.items = room + 3 * argc;

    struct option long_options[OPTION_COUNT + 1] = {{0}};
    for (int id = 0; id < OPTION_COUNT; id++)
        long_options[id] = (struct option){known[id].name, known[id].argument != NULL, NULL, LONG_OPTION + id};
    argv[0] = "boltz"; /* getopt_long starts its messages with it */
    for (int code; (code = getopt_long(argc, argv, "-o:qhV", long_options, NULL)) != -1;) {
        if (code == '?')
            return FAIL_USAGE("'boltz help COMMAND' lists a command's options");
        if (code == OPERAND)
            take_operand(options, optarg);
        else
            take_option(options, code);
    }
    while (optind < argc)
        take_operand(options, argv[optind++]);
    return true;
}

void options_release(Options *options) {
    free(options->operands.items);
}

OptionId option_outside(const Options *options, unsigned allowed) {
    int id = 0;
    while (id < OPTION_COUNT && (!options->value[id] || allowed & ONLY(id)))
        id++;
    return id;
}

bool option_count(const Options *options, OptionId option, long *value) {
    const char *text = options->value[option];
    double number;
    if (!text)
        return true;
    if (!boltz_number_parse(text, strlen(text), &number) || number < 0 || number > 1e9 || number != floor(number))
        return FAIL_USAGE("--%s needs a whole number from 0 to 1e9, not '%s'", known[option].name, text);
    *value = (long)number;
    return true;
}

void options_print_help(unsigned chosen) {
    for (int id = 0; id < OPTION_COUNT; id++) {
        if (!(chosen & ONLY(id)))
            continue;
        int width = known[id].letter ? printf("  -%c, ", known[id].letter) : printf("      ");
        width += printf("--%s %s", known[id].name, known[id].argument ? known[id].argument : "");
        printf("%*s%s\n", 26 - width, "", known[id].help);
    }
}
