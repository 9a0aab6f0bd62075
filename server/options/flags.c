#include "server/options/flags.h"

#include <math.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define AT(member) offsetof(Options, member)
#define CENTURY 3.2e9

const Flag flags[MAX_FLAGS] = {
    {"listen", "HOST:PORT", FLAG_TEXT, AT(listen), "127.0.0.1:8642", 0, 0, "address to serve on; port 0 picks one"},
    {"data", "DIR", FLAG_TEXT, AT(data), NULL, 0, 0, "where the SQLite store is (default ~/.local/share/boltzd)"},
    {"workers", "N", FLAG_COUNT, AT(workers), NULL, 0, 4096, "jobs at once; 0 for API only (default: fill the cores)"},
    {"threads", "N", FLAG_COUNT, AT(threads), NULL, 1, 4096, "threads per job (default: half the cores, at most 8)"},
    {"nice", "N", FLAG_COUNT, AT(nice), "10", 0, 19, "how far solvers run below the API's priority"},
    {"solver", "PATH", FLAG_TEXT, AT(solver), NULL, 0, 0, "the solver program (default: the one beside boltzd)"},

    {"token-file", "FILE", FLAG_TEXT, AT(token_file), NULL, 0, 0, "require one of these bearer tokens, one a line"},
    {"open", "", FLAG_SWITCH, AT(open), NULL, 0, 0, "serve beyond loopback without tokens"},
    {"allow-origin", "URL", FLAG_LIST, AT(allow_origin), NULL, 0, 0, "let this site's pages call the API; repeatable"},
    {"allow-host", "NAME", FLAG_LIST, AT(allow_host), NULL, 0, 0, "also answer to this host name; repeatable"},

    {"max-body", "SIZE", FLAG_SIZE, AT(max_body), "64M", 1, 900 << 20, "a job and its file together"},
    {"max-nesting", "N", FLAG_COUNT, AT(max_nesting), "32", 1, BOLTZ_JSON_MAX_NESTING, "depth of a job's JSON"},
    {"max-tokens", "N", FLAG_COUNT, AT(max_tokens), "1000000", 1, INT_MAX, "keys and values in a job's JSON"},
    {"max-outputs", "N", FLAG_COUNT, AT(max_outputs), "10001", 1, 1e7, "output times of a job"},
    {"max-field-points", "N", FLAG_COUNT, AT(max_field_points), "16777216", 1, INT_MAX, "points in one field"},
    {"max-queue", "N", FLAG_COUNT, AT(max_queue), "1000000", 1, INT_MAX, "jobs waiting to run"},
    {"max-connections", "N", FLAG_COUNT, AT(max_connections), "2048", 1, 1e5, "open connections"},
    {"idle-timeout", "TIME", FLAG_TIME, AT(idle_timeout), "60s", 1, 1e6, "close a connection that is silent this long"},
    {"max-job-memory", "SIZE", FLAG_SIZE, AT(max_job_memory), NULL, 1, 1e18, "per solver (default: half the memory)"},
    {"max-job-time", "TIME", FLAG_TIME, AT(max_job_time), "7d", 1e-3, CENTURY, "a job's run time over all attempts"},
    {"max-job-storage", "SIZE", FLAG_SIZE, AT(max_job_storage), "16G", 1, 1e18, "a job's outputs in the store"},
    {"max-estimate-time", "TIME", FLAG_TIME, AT(max_estimate_time), "5m", 1e-3, CENTURY, "to compute one estimate"},
    {"max-integral-time", "TIME", FLAG_TIME, AT(max_integral_time), "1m", 1e-3, CENTURY, "to compute one integral"},
    {"max-attempts", "N", FLAG_COUNT, AT(max_attempts), "5", 1, INT_MAX, "fail a job after this many crashes"},
    {"checkpoint-interval", "TIME", FLAG_TIME, AT(checkpoint_interval), "30s", 0, CENTURY, "besides those at outputs"},
    {"retention", "TIME", FLAG_TIME, AT(retention), "0", 0, CENTURY, "delete jobs this long after they end; 0: never"},

    {"store", "URL", FLAG_SECRET, AT(store), NULL, 0, 0, "use this postgresql:// database instead of SQLite"},
    {"no-api", "", FLAG_SWITCH, AT(no_api), NULL, 0, 0, "only run jobs"},
    {"lease", "TIME", FLAG_TIME, AT(lease), "30s", 0.5, 86400, "others take over a job after this much silence"},
    {"launcher", "COMMAND", FLAG_TEXT, AT(launcher), NULL, 0, 0, "start each job under MPI, as with \"mpirun -n 4\""},
    {"exit-when-idle", "", FLAG_SWITCH, AT(exit_when_idle), NULL, 0, 0, "stop when no job is left to run"},
    {"copy-to", "URL", FLAG_SECRET, AT(copy_to), NULL, 0, 0, "copy the jobs in --data to PostgreSQL, and exit"},
    {0}};

typedef struct {
    const char *suffix;
    double factor;
} Unit;

static const Unit plain_units[] = {{"", 1}, {0}};
static const Unit time_units[] = {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}, {0}};
static const Unit size_units[] = {{"", 1},     {"K", 0x1p10},   {"M", 0x1p20},   {"G", 0x1p30},   {"T", 0x1p40},
                                  {"B", 1},    {"KiB", 0x1p10}, {"MiB", 0x1p20}, {"GiB", 0x1p30}, {"TiB", 0x1p40},
                                  {"kB", 1e3}, {"MB", 1e6},     {"GB", 1e9},     {"TB", 1e12},    {0}};

bool options_complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("boltzd: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\nTry 'boltzd --help'.\n", stderr);
    va_end(arguments);
    return false;
}

const char *options_keep(Options *options, const char *text, size_t length) {
    char *copy = boltz_arena_alloc(&options->memory, length + 1, 1);
    return copy ? memcpy(copy, text, length) : "";
}

/* NaN if the text is not a number with one of the units. */
static double read_quantity(const char *text, const Unit *units) {
    char *suffix;
    const double number = strtod(text, &suffix);
    for (const Unit *unit = units; suffix != text && unit->suffix; unit++)
        if (strcasecmp(suffix, unit->suffix) == 0)
            return number * unit->factor;
    return NAN;
}

static bool set_number(const Flag *flag, const char *source, const char *text, void *member) {
    const bool is_count = flag->type == FLAG_COUNT, is_size = flag->type == FLAG_SIZE;
    const double value = read_quantity(text, is_count ? plain_units : is_size ? size_units : time_units);
    if (!(value >= flag->least && value <= flag->most) || (is_count && value != floor(value)))
        return options_complain("%s takes %s from %.10g to %.10g, not '%s'", source,
                                is_count  ? "a whole number"
                                : is_size ? "bytes (or K, M, G)"
                                          : "seconds (or m, h, d)",
                                flag->least, flag->most, text);
    if (is_count)
        *(int *)member = (int)value;
    else
        *(double *)member = value;
    return true;
}

static bool set_switch(const char *source, const char *text, bool *member) {
    static const char *const words[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasecmp(text, words[i]) == 0) {
            *member = i % 2;
            return true;
        }
    return options_complain("%s takes true or false, not '%s'", source, text);
}

static bool extend_list(const char *source, const char *text, TextList *list, Options *options) {
    for (text += strspn(text, ", "); *text; text += strspn(text, ", ")) {
        if (list->count == MAX_LIST_ITEMS)
            return options_complain("%s takes at most %d values", source, MAX_LIST_ITEMS);
        const size_t length = strcspn(text, ", ");
        list->items[list->count++] = options_keep(options, text, length - (text[length - 1] == '/'));
        text += length;
    }
    return true;
}

bool flag_set(const Flag *flag, const char *source, const char *text, Options *options) {
    void *member = (char *)options + flag->offset;
    switch (flag->type) {
    case FLAG_TEXT:
    case FLAG_SECRET:
        *(const char **)member = options_keep(options, text, strlen(text));
        return *text || options_complain("%s needs a value", source);
    case FLAG_LIST:
        return extend_list(source, text, member, options);
    case FLAG_SWITCH:
        return set_switch(source, text, member);
    default:
        return set_number(flag, source, text, member);
    }
}

void flags_print_help(void) {
    puts("Usage: boltzd [FLAG]...\nServes and runs jobs that solve the homogeneous Boltzmann equation.\n");
    for (const Flag *flag = flags; flag->name; flag++) {
        printf("  --%s %-*s %s", flag->name, 24 - (int)strlen(flag->name), flag->argument, flag->help);
        if (flag->initial)
            printf(" (default %s)", flag->initial);
        putchar('\n');
    }
    puts("  --help                      print this\n"
         "  --version                   print the version\n\n"
         "Each flag also reads a variable, such as BOLTZD_MAX_BODY for --max-body.\n"
         "A SIZE is bytes, or has K, M or G after it. A TIME is seconds, or has m, h or d after it.");
}
