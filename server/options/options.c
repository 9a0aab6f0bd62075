#include "server/base/system.h"
#include "server/options/flags.h"

#include <ctype.h>
#include <math.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wordexp.h>

enum { UNSET = -1 };

/* Sets each flag that the arguments did not, from its variable or else its default. */
static bool read_environment(const bool *given, Options *options) {
    for (const Flag *flag = flags; flag->name; flag++) {
        char variable[64];
        snprintf(variable, sizeof variable, "BOLTZD_%s", flag->name);
        for (char *letter = variable; *letter; letter++)
            *letter = *letter == '-' ? '_' : (char)toupper(*letter);
        const char *text = getenv(variable);
        if (!text || !*text)
            text = flag->initial;
        if (text && !given[flag - flags] && !flag_set(flag, variable, text, options))
            return false;
        if (flag->type == FLAG_SECRET)
            unsetenv(variable);
    }
    return true;
}

static const Flag *find_flag(const char *argument, size_t length) {
    for (const Flag *flag = flags; flag->name; flag++)
        if (length == 2 + strlen(flag->name) && strncmp(argument + 2, flag->name, length - 2) == 0)
            return flag;
    return NULL;
}

static bool read_arguments(int count, char **arguments, bool *given, Options *options) {
    for (int i = 1; i < count; i++) {
        char *argument = arguments[i];
        if (strncmp(argument, "--", 2) != 0) /* not quoted: it may be a URL with a password */
            return options_complain("argument %d is not a flag", i);
        const size_t length = strcspn(argument, "= ");
        const Flag *flag = find_flag(argument, length);
        if (!flag)
            return options_complain("unknown flag %.*s", (int)length, argument);

        char source[64], yes[] = "true";
        snprintf(source, sizeof source, "--%s", flag->name);
        char *text = argument[length] ? argument + length + 1 : flag->type == FLAG_SWITCH ? yes : arguments[++i];
        if (!text || strncmp(text, "--", 2) == 0)
            return options_complain("%s needs a value", source);
        if (!flag_set(flag, source, text, options))
            return false;
        given[flag - flags] = true;
        if (flag->type == FLAG_SECRET)
            memset(text, '*', strlen(text));
    }
    return true;
}

static bool is_postgres_url(const char *url) {
    return strncmp(url, "postgresql://", 13) == 0 || strncmp(url, "postgres://", 11) == 0;
}

static bool check_combination(const Options *options) {
    if ((options->store && !is_postgres_url(options->store)) ||
        (options->copy_to && !is_postgres_url(options->copy_to)))
        return options_complain("--store and --copy-to take a URL that starts with postgresql://");
    if (options->workers == 0 && (options->no_api || options->exit_when_idle))
        return options_complain("--no-api and --exit-when-idle need at least one worker");
    for (int i = 0; i < options->allow_origin.count; i++) {
        const char *origin = options->allow_origin.items[i], *host = strstr(origin, "://");
        if (!host || !host[3] || strpbrk(host + 3, "/*"))
            return options_complain("--allow-origin takes one site, such as https://example.org:8443, not '%s'",
                                    origin);
    }
    for (int i = 0; i < options->allow_host.count; i++)
        if (strpbrk(options->allow_host.items[i], "/*"))
            return options_complain("--allow-host takes one name, such as boltz.example.org, not '%s'",
                                    options->allow_host.items[i]);
    return true;
}

static void share_cores(Options *options) {
    const double cores = system_cores();
    /* A node that runs no jobs cannot know what the others allow. */
    const bool unknown = options->workers == 0 && options->threads == UNSET;
    if (options->threads == UNSET)
        options->threads = (int)fmax(1, options->workers > 0 ? cores / options->workers : fmin(8, cores / 2));
    if (options->launcher && options->workers == UNSET)
        options->workers = 1;
    if (options->workers == UNSET)
        options->workers = (int)fmax(1, cores / options->threads);
    options->limits.threads = unknown ? INT_MAX : options->threads;
}

static const char *join(Options *options, const char *folder, const char *name) {
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return options_keep(options, path, strlen(path));
}

static bool choose_data(Options *options) {
    if (options->data || (options->store && !options->copy_to))
        return true;
    const char *shared = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    const struct passwd *user = home && *home ? NULL : getpwuid(getuid());
    if (user)
        home = user->pw_dir;
    if (shared && *shared == '/')
        options->data = join(options, shared, "boltzd");
    else if (home && *home)
        options->data = join(options, home, ".local/share/boltzd");
    return options->data || options_complain("there is no home directory, so give --data");
}

static bool choose_solver(Options *options) {
    char folder[PATH_MAX];
    options->assessor = options->solver;
    if (options->solver && !options->launcher)
        return true;
    if (!realpath("/proc/self/exe", folder))
        return options_complain("cannot tell where boltzd is installed, so give --solver");
    *strrchr(folder, '/') = '\0';
    options->assessor = join(options, folder, "boltz-solve");
    if (!options->solver)
        options->solver = options->launcher ? join(options, folder, "boltz-solve-mpi") : options->assessor;
    return true;
}

static bool split_launcher(Options *options) {
    if (!options->launcher)
        return true;
    wordexp_t words;
    if (wordexp(options->launcher, &words, WRDE_NOCMD | WRDE_UNDEF) != 0)
        return options_complain("--launcher takes a command and its arguments; quotes and set variables are allowed");
    TextList *list = &options->launcher_words;
    const bool fits = words.we_wordc > 0 && words.we_wordc <= MAX_LIST_ITEMS;
    for (; fits && list->count < (int)words.we_wordc; list->count++)
        list->items[list->count] =
            options_keep(options, words.we_wordv[list->count], strlen(words.we_wordv[list->count]));
    wordfree(&words);
    return fits || options_complain("--launcher takes 1 to %d words", MAX_LIST_ITEMS);
}

static bool complete(Options *options) {
    options->limits = (BoltzLimits){.body_bytes = (size_t)options->max_body,
                                    .json = {options->max_nesting, options->max_tokens},
                                    .outputs = options->max_outputs,
                                    .field_points = options->max_field_points};
    share_cores(options);
    if (options->max_job_memory == UNSET)
        options->max_job_memory = system_memory_bytes() / 2;
    return choose_data(options) && choose_solver(options) && split_launcher(options) &&
           (!options->memory.failed || options_complain("out of memory"));
}

OptionsOutcome options_read(int count, char **arguments, Options *options) {
    *options = (Options){.workers = UNSET, .threads = UNSET, .max_job_memory = UNSET};
    for (int i = 1; i < count; i++) {
        if (strcmp(arguments[i], "--help") == 0 || strcmp(arguments[i], "-h") == 0)
            flags_print_help();
        else if (strcmp(arguments[i], "--version") == 0)
            puts("boltzd " BOLTZ_VERSION);
        else
            continue;
        return OPTIONS_ANSWERED;
    }
    bool given[MAX_FLAGS] = {0};
    const bool sound = read_arguments(count, arguments, given, options) && read_environment(given, options) &&
                       check_combination(options) && complete(options);
    return sound ? OPTIONS_RUN : OPTIONS_WRONG;
}

void options_release(Options *options) {
    boltz_arena_release(&options->memory);
}
