#include "client/cli/commands.h"
#include "client/cli/console.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define JOB_OPTIONS RANGE(OPTION_DATA, OPTION_SET)
#define OUTPUT_OPTIONS RANGE(OPTION_JSON, OPTION_FORMAT)
#define WAIT_OPTIONS ONLY(OPTION_QUIET)

/* In seconds. A command that waits for jobs should outlast a reboot; another only a busy moment. */
enum { WAITING_PATIENCE = 600, USUAL_PATIENCE = 30 };

typedef struct {
    const char *text;
    int least, most;
} Operands;

static const Operands job_file = {"[JOB.json]", 0, 1}, one_id = {"ID", 1, 1}, ids = {"ID...", 1, INT_MAX},
                      example = {"[EXAMPLE]", 0, 1}, nothing = {"", 0, 0};

typedef struct {
    const char *name;
    const Operands *operands;
    CommandFunction *run;
    unsigned options;
    const char *summary, *examples;
} Command;

static const Command commands[] = {
    {"init", &example, command_init, 0, "Print an example job, or list them", "  boltz init two-beams > job.json\n"},
    {"run", &job_file, command_run,
     ONLY(OPTION_LOCAL) | JOB_OPTIONS | OUTPUT_OPTIONS | RANGE(OPTION_MIN, OPTION_SPECIES) | WAIT_OPTIONS,
     "Submit a job, wait for it and print its moments",
     "  boltz run job.json --set solver.modes=32\n"
     "  boltz run grid.json --data f.npy -o moments.csv\n"
     "  boltz run job.json -o f.npy     (npy and vtk give the last field)\n"
     "  boltz run --local job.json -o run.nc     (no daemon; nc holds the whole run)\n"
     "  boltz run --json < job.json | jq .error_estimate\n"},
    {"submit", &job_file, command_submit, JOB_OPTIONS, "Queue a job and print its id",
     "  id=$(boltz submit job.json)\n"},
    {"estimate", &job_file, command_estimate, JOB_OPTIONS | ONLY(OPTION_JSON),
     "Show the resolution, time and memory that a job would take",
     "  boltz estimate job.json --set solver.accuracy=1e-8\n"},
    {"sweep", &job_file, command_sweep, RANGE(OPTION_DATA, OPTION_CANCEL) | ONLY(OPTION_OUTPUT) | WAIT_OPTIONS,
     "Run a job for each of many values; gather the moments in one CSV",
     "  boltz sweep job.json --vary kernel.exponent=0,0.5,1 -o sweep.csv\n"
     "  boltz sweep job.json --vary initial.time=1:3:5 --vary 'solver.centre=[0,0],[1,0]'\n"},
    {"status", &one_id, command_status, ONLY(OPTION_JSON), "Show a job's state and progress", "  boltz status 3f2a\n"},
    {"wait", &ids, command_wait, ONLY(OPTION_JSON) | WAIT_OPTIONS, "Wait until jobs end; fail unless all succeed",
     "  boltz wait 3f2a && boltz result 3f2a\n"},
    {"result", &one_id, command_result, OUTPUT_OPTIONS | ONLY(OPTION_PARTIAL),
     "Print a job's moments, settings and error estimate",
     "  boltz result 3f2a -o moments.csv\n"
     "  boltz result 3f2a --partial\n"},
    {"field", &one_id, command_field, OUTPUT_OPTIONS | GRID_OPTIONS, "Get f, or Q for a collide job, on any grid",
     "  boltz field 3f2a --time 2.5 --min -8 --max 8 --points 201 -o f.npy\n"
     "  boltz field 3f2a --vz 0 -o slice.csv\n"
     "  boltz field 3f2a -o run.nc     (every time, with the moments)\n"
     "  boltz field 3f2a --marginal vy,vz\n"
     "  boltz field 3f2a --marginal directions --quantity ratio\n"},
    {"integral", &one_id, command_integral, OUTPUT_OPTIONS | ONLY(OPTION_OF) | ONLY(OPTION_SPECIES),
     "Integrate f times a formula, at every output",
     "  boltz integral 3f2a --of 'c^6'\n"
     "  boltz integral 3f2a --of 'v > 3' -o fast.csv     (the density above a speed)\n"},
    {"list", &nothing, command_list, ONLY(OPTION_JSON) | RANGE(OPTION_STATE, OPTION_LIMIT), "List jobs, newest first",
     "  boltz list --state running\n"
     "  boltz list --name beams\n"},
    {"cancel", &ids, command_cancel, ONLY(OPTION_JSON), "Stop jobs and keep their outputs so far",
     "  boltz cancel 3f2a\n"},
    {"retry", &ids, command_retry, ONLY(OPTION_JSON), "Queue failed or cancelled jobs again, from their checkpoints",
     "  boltz retry last && boltz wait last\n"},
    {"delete", &ids, command_delete, 0, "Stop jobs and remove them", "  boltz delete 3f2a 90c1\n"},
};
enum { COMMANDS = sizeof commands / sizeof *commands };

static void print_overview(void) {
    puts("Usage: boltz COMMAND [OPTION...]\n\nSolve the homogeneous Boltzmann equation, through a boltzd daemon or on "
         "its own.\n\n"
         "Commands:");
    for (const Command *command = commands; command < commands + COMMANDS; command++)
        printf("  %-10s%s\n", command->name, command->summary);
    puts("\nOptions of every command:");
    options_print_help(COMMON_OPTIONS);
    puts("\nExamples:\n"
         "  boltz init two-beams > job.json\n"
         "  boltz run --local job.json -o run.nc\n"
         "  boltz run job.json --set solver.modes=32\n"
         "  boltz field 3f2a -o f.npy       (the start of an id is enough)\n"
         "  boltz sweep job.json --vary kernel.exponent=0,0.5,1 -o sweep.csv\n\n"
         "'boltz help COMMAND' shows a command's options.\n"
         "Exit status: 0 success, 1 job or server failure, 2 usage.");
}

static void print_command_help(const Command *command) {
    printf("Usage: boltz %s [OPTION...] %s\n\n%s.\n", command->name, command->operands->text, command->summary);
    if (command->operands == &job_file)
        puts("Without a file, or with -, the job comes from standard input.");
    else if (command->operands == &one_id || command->operands == &ids)
        puts("The start of an id is enough, and 'last' is the newest job.");
    puts("\nOptions:");
    options_print_help(command->options | COMMON_OPTIONS);
    printf("\nExamples:\n%s", command->examples);
}

static bool run_command(const Command *command, const Options *options) {
    const OptionId stray = option_outside(options, command->options | COMMON_OPTIONS);
    if (stray != OPTION_COUNT)
        return FAIL_USAGE("%s takes no --%s; see 'boltz help %s'", command->name, option_name(stray), command->name);
    if (options->operands.count < command->operands->least || options->operands.count > command->operands->most)
        return FAIL_USAGE("usage: boltz %s [OPTION...] %s", command->name, command->operands->text);
    if (options->value[OPTION_LOCAL] && options->value[OPTION_URL])
        return FAIL_USAGE("--local and --url contradict each other");
    if (command->run == command_init || options->value[OPTION_LOCAL])
        return command->run(NULL, options);
    long patience = command->options & WAIT_OPTIONS ? WAITING_PATIENCE : USUAL_PATIENCE;
    Connection connection = {0};
    const bool succeeded = option_count(options, OPTION_PATIENCE, &patience) &&
                           connection_open(&connection, options, patience) && command->run(&connection, options);
    connection_close(&connection);
    return succeeded;
}

static bool dispatch(const Options *options) {
    const char *name = options->command;
    bool help = options->value[OPTION_HELP];
    if (name && strcmp(name, "help") == 0) {
        help = true;
        name = options->operands.count ? options->operands.items[0] : NULL;
    }
    if (options->value[OPTION_VERSION]) {
        puts("boltz " BOLTZ_VERSION);
        return true;
    }
    if (!name && !help)
        return FAIL_USAGE("usage: boltz COMMAND [OPTION...]; 'boltz --help' lists the commands");
    if (!name) {
        print_overview();
        return true;
    }
    const Command *command = commands;
    while (command < commands + COMMANDS && strcmp(command->name, name) != 0)
        command++;
    if (command == commands + COMMANDS)
        return FAIL_USAGE("there is no command '%s'; 'boltz --help' lists them", name);
    if (help)
        print_command_help(command);
    return help || run_command(command, options);
}

int main(int argc, char **argv) {
    Options options = {0};
    setvbuf(stderr, NULL, _IOLBF, 0);
    bool succeeded = options_parse(argc, argv, &options) && dispatch(&options);
    if (fflush(stdout) != 0 || ferror(stdout))
        succeeded = FAIL("cannot write to standard output: %s", strerror(errno));
    options_release(&options);
    return succeeded ? EXIT_SUCCESS : failure_status();
}
