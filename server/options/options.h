/* The daemon's settings, from flags and from BOLTZD_ variables. A flag wins. */
#ifndef BOLTZ_SERVER_OPTIONS_H
#define BOLTZ_SERVER_OPTIONS_H

#include "core/base/arena.h"
#include "protocol/limits.h"

enum { MAX_LIST_ITEMS = 64 };

typedef struct {
    int count;
    const char *items[MAX_LIST_ITEMS];
} TextList;

/* Text that was not given is NULL. Sizes are in bytes and times in seconds. */
typedef struct {
    const char *listen, *data, *store, *copy_to, *token_file, *solver, *launcher;
    TextList allow_origin, allow_host;
    bool no_api, open, exit_when_idle;
    int workers, threads, nice;
    int max_nesting, max_tokens, max_field_points, max_outputs, max_queue, max_connections, max_attempts;
    double max_body, max_job_memory, max_job_storage;
    double idle_timeout, max_job_time, max_estimate_time, max_integral_time, retention, checkpoint_interval, lease;

    BoltzLimits limits;      /* the above, as the protocol takes them */
    TextList launcher_words; /* none without a launcher */
    const char *assessor;    /* the solver for checks and estimates, which never need MPI */
    BoltzArena memory;
} Options;

typedef enum { OPTIONS_RUN, OPTIONS_ANSWERED, OPTIONS_WRONG } OptionsOutcome;

/* Prints help, the version or what is wrong. Wipes database URLs from the arguments and the environment, where other
 * users and solvers would see their passwords. Call it before starting a thread. */
OptionsOutcome options_read(int count, char **arguments, Options *options);
void options_release(Options *options);

#endif
