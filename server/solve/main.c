/* boltz-solve: one job in its own process. */
#include "protocol/program/output_file.h"
#include "server/base/system.h"
#include "server/solve/modes.h"
#include "server/solve/task.h"
#include "server/solve/team.h"

#include <errno.h>
#include <getopt.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PROCEED = -1, EXIT_USAGE = 2, MAX_THREADS = 4096, FIELD_PARAMETER = 'p' };

static const char help[] =
    "Usage: boltz-solve JOB.json [OPTION...]\n"
    "       boltz-solve --from RUN [OPTION...]\n"
    "Solves one job without a daemon, and prints its result as JSON. '-' reads the job from\n"
    "standard input.\n\n"
    "  --data FILE        the file of a job whose initial data is a grid or particles\n"
    "  --data NAME=FILE   the one that a species' initial.file names; may be repeated\n"
    "  --threads N        threads per process (default: every core; one under MPI)\n"
    "  -o, --output FILE  write to FILE, in the format that its name ends in\n"
    "  --format NAME      json or csv: the result; npy or vtk: the last field; nc: the whole run\n"
    "  --save RUN         also keep every output in the file RUN\n"
    "  --from RUN         solve nothing, and write a field or the whole of a saved run\n"
    "  --of FORMULA       with --from: write the integral of f times FORMULA at every output\n"
    "  -q, --quiet        show no progress\n"
    "  --events           report on standard error in lines of JSON, for programs\n"
    "  " WORKER_FLAG "           take the job from boltzd; not for use by hand\n"
    "  --help             print this\n"
    "  --version          print the version\n\n"
    "The grid of a field:\n"
    "  --min V[,V,V], --max V[,V,V], --points N[,N,N]\n"
    "  --vx V, --vy V, --vz V  slice at this velocity\n"
    "  --marginal AXES         integrate over these axes, such as vy,vz, or over directions\n"
    "  --species NAME          of this species of a mixture\n"
    "  --quantity ratio        f over its Maxwellian\n"
    "  --time T                an output time of a saved run (default: the last)\n"
    "  --parameter NAME=VALUE  any parameter of the API's field, for programs\n";

static const struct option known[] = {
    {"data", required_argument, NULL, 'd'},
    {"threads", required_argument, NULL, 't'},
    {"output", required_argument, NULL, 'o'},
    {"format", required_argument, NULL, 'f'},
    {"save", required_argument, NULL, 's'},
    {"from", required_argument, NULL, 'r'},
    {"of", required_argument, NULL, 'i'},
    {"quiet", no_argument, NULL, 'q'},
    {"events", no_argument, NULL, 'e'},
    {"worker", no_argument, NULL, 'w'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'v'},
    {"parameter", required_argument, NULL, 'n'},
    /* These go to the field under their own names. */
    {"time", required_argument, NULL, FIELD_PARAMETER},
    {"min", required_argument, NULL, FIELD_PARAMETER},
    {"max", required_argument, NULL, FIELD_PARAMETER},
    {"points", required_argument, NULL, FIELD_PARAMETER},
    {"vx", required_argument, NULL, FIELD_PARAMETER},
    {"vy", required_argument, NULL, FIELD_PARAMETER},
    {"vz", required_argument, NULL, FIELD_PARAMETER},
    {"marginal", required_argument, NULL, FIELD_PARAMETER},
    {"species", required_argument, NULL, FIELD_PARAMETER},
    {"quantity", required_argument, NULL, FIELD_PARAMETER},
    {0},
};

typedef struct {
    FileOptions files;
    const char *format;
    bool worker;
} Arguments;

#define COMPLAIN(...)                                                                                                  \
    (fprintf(stderr, "boltz-solve: " __VA_ARGS__), fputs("\nTry 'boltz-solve --help'.\n", stderr), EXIT_USAGE)

/* The place of a parameter in the list, or the list's end. */
static int find_parameter(const Export *export, const char *name) {
    int place = 0;
    while (place < export->parameter_count && strcmp(export->parameters[place].name, name) != 0)
        place++;
    return place;
}

/* As with any option, the last one counts. This and those below give PROCEED, or the exit status. */
static int set_parameter(Export *export, const char *name, const char *value) {
    const int place = find_parameter(export, name);
    if (place == MAX_FIELD_PARAMETERS)
        return COMPLAIN("a field has no more than %d parameters", MAX_FIELD_PARAMETERS);
    export->parameters[place] = (BoltzParameter){name, value};
    export->parameter_count += place == export->parameter_count;
    return PROCEED;
}

static int take_option(int letter, const char *name, Arguments *arguments) {
    FileOptions *files = &arguments->files;
    const char **text = letter == 'o'   ? &files->export.path
                        : letter == 'f' ? &arguments->format
                        : letter == 's' ? &files->save
                        : letter == 'i' ? &files->export.formula
                        : letter == 'r' ? &files->from
                                        : NULL;
    if (text)
        *text = optarg;
    if (letter == 'd' && files->data_count == BOLTZ_MAX_PARTS)
        return COMPLAIN("a job has at most %d data files", BOLTZ_MAX_PARTS);
    if (letter == 'd')
        files->data[files->data_count++] = optarg;
    files->quiet |= letter == 'q';
    files->events |= letter == 'e';
    arguments->worker |= letter == 'w';
    if (letter == FIELD_PARAMETER)
        return set_parameter(&files->export, name, optarg);
    if (letter == 'n') {
        char *value = optarg;
        const char *given_name = strsep(&value, "=");
        return set_parameter(&files->export, given_name, value);
    }
    if (letter == 't') {
        char *rest;
        const long threads = strtol(optarg, &rest, 10);
        if (*rest || threads < 1 || threads > MAX_THREADS)
            return COMPLAIN("--threads takes a whole number from 1 to %d", MAX_THREADS);
        files->threads = (int)threads;
    }
    if (letter == 'h' || letter == 'v') {
        fputs(letter == 'h' ? help : "boltz-solve " BOLTZ_VERSION "\n", stdout);
        return EXIT_SUCCESS;
    }
    return letter == '?' ? COMPLAIN("the command line is wrong") : PROCEED;
}

static int choose_output(Arguments *arguments) {
    FileOptions *files = &arguments->files;
    Export *export = &files->export;
    FormatComplaint complaint;
    if (!format_choose(arguments->format, export->path, FORMATS(FORMAT_JSON, FORMAT_NETCDF), &export->format,
                       &complaint))
        return COMPLAIN("%s", complaint.text);
    if (export->formula && (!files->from || export->format >= FORMAT_NPY ||
                            export->parameter_count > (find_parameter(export, "species") < export->parameter_count)))
        return COMPLAIN("--of needs --from, writes json or csv, and takes no grid");
    export->is_field = files->from || export->format >= FORMAT_NPY;
    files->exports = !files->events || export->path || arguments->format;
    if (files->from && (files->save || files->data_count))
        return COMPLAIN("--from solves nothing, so it takes no --save or --data");
    if (!export->is_field && export->parameter_count > 0)
        return COMPLAIN("--%s is for a field; give -o with a name that ends in npy, vtk or nc",
                        export->parameters[0].name);
    if (!files->from && find_parameter(export, "time") < export->parameter_count)
        return COMPLAIN("--time is for --from; a file that ends in nc holds every time");
    if (files->save && is_standard_stream(files->save))
        return COMPLAIN("--save needs a file");
    return output_is_writable(files->save) ? PROCEED : COMPLAIN("cannot write %s: %s", files->save, strerror(errno));
}

static int read_arguments(int count, char **words, Arguments *arguments) {
    int status = PROCEED;
    for (int letter, index = 0; status == PROCEED && (letter = getopt_long(count, words, "ho:q", known, &index)) != -1;)
        status = take_option(letter, known[index].name, arguments);
    if (status != PROCEED)
        return status;
    arguments->files.job = words[optind];
    if (count - optind != !(arguments->worker || arguments->files.from))
        return COMPLAIN("name one job file, or else give --from");
    return arguments->worker ? PROCEED : choose_output(arguments);
}

int main(int count, char **words) {
    Arguments arguments = {0};
    const int early_exit = read_arguments(count, words, &arguments);
    if (early_exit != PROCEED)
        return early_exit;

    /* Choosing a resolution frees and takes the same few megabytes many times, and fresh pages are slow. */
    mallopt(M_MMAP_THRESHOLD, 8 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
    const BoltzTeam team = team_join();
    if (!arguments.files.threads)
        arguments.files.threads = team.size > 1 ? 1 : system_cores();
    const BoltzStatus status = arguments.worker ? solve_as_worker(team) : solve_files(team, &arguments.files);
    if (status == BOLTZ_NO_MEMORY || status == BOLTZ_STOPPED || status == BOLTZ_INTERNAL)
        team_abandon();
    team_leave();
    return status == BOLTZ_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
