/* boltz-solve: one job in its own process. */
#include "server/base/system.h"
#include "server/solve/modes.h"
#include "server/solve/task.h"
#include "server/solve/team.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

enum { PROCEED = -1, EXIT_USAGE = 2, MAX_THREADS = 4096 };

static const char help[] = "Usage: boltz-solve JOB.json [--data FILE] [--threads N]\n"
                           "Solves one job without a daemon, and prints its result as JSON. '-' reads the job from\n"
                           "standard input.\n\n"
                           "  --data FILE   the NPY or CSV file of a job whose initial data is a grid\n"
                           "  --threads N   threads per process (default: every core; one under MPI)\n"
                           "  " WORKER_FLAG "      take the job from boltzd; not for use by hand\n"
                           "  --help        print this\n"
                           "  --version     print the version\n";

typedef struct {
    const char *job, *data;
    long threads;
    bool worker;
} Arguments;

static int complain(const char *problem) {
    fprintf(stderr, "%sTry 'boltz-solve --help'.\n", problem);
    return EXIT_USAGE;
}

/* PROCEED, or the exit status. */
static int read_arguments(int count, char **words, Arguments *arguments) {
    static const struct option known[] = {
        {"data", required_argument, NULL, 'd'}, {"threads", required_argument, NULL, 't'},
        {"worker", no_argument, NULL, 'w'},     {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},    {0}};
    for (int letter; (letter = getopt_long(count, words, "h", known, NULL)) != -1;) {
        char *rest;
        switch (letter) {
        case 'd':
            arguments->data = optarg;
            break;
        case 't':
            arguments->threads = strtol(optarg, &rest, 10);
            if (*rest || arguments->threads < 1 || arguments->threads > MAX_THREADS)
                return complain("boltz-solve: --threads takes a whole number from 1 to 4096\n");
            break;
        case 'w':
            arguments->worker = true;
            break;
        case 'h':
        case 'v':
            fputs(letter == 'h' ? help : "boltz-solve " BOLTZ_VERSION "\n", stdout);
            return EXIT_SUCCESS;
        default:
            return complain("");
        }
    }
    arguments->job = words[optind];
    return count - optind == !arguments->worker ? PROCEED : complain("boltz-solve: name one job file\n");
}

int main(int count, char **words) {
    Arguments arguments = {0};
    const int early_exit = read_arguments(count, words, &arguments);
    if (early_exit != PROCEED)
        return early_exit;

    const BoltzTeam team = team_join();
    const int threads = arguments.threads ? (int)arguments.threads : team.size > 1 ? 1 : system_cores();
    const BoltzStatus status =
        arguments.worker ? solve_as_worker(team) : solve_files(team, arguments.job, arguments.data, threads);
    if (status == BOLTZ_NO_MEMORY || status == BOLTZ_STOPPED || status == BOLTZ_INTERNAL)
        team_abandon();
    team_leave();
    return status == BOLTZ_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
