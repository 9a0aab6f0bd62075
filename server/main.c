/* boltzd: the daemon. */
#include "server/base/log.h"
#include "server/base/stop.h"
#include "server/http/http.h"
#include "server/http/listener.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { EXIT_USAGE = 2, LONGEST_STOP_SECONDS = 20 };

static bool prepare_process(const Options *options) {
    umask(077);

    /* If a standard stream is closed, the next file opened would take its place and receive the log. */
    int spare;
    while ((spare = open("/dev/null", O_RDWR)) >= 0 && spare <= STDERR_FILENO)
        continue;
    if (spare >= 0)
        close(spare);

    /* No higher than needed: launchers inherit the limit, and some close every descriptor up to it. */
    const rlim_t needed = 2 * options->max_connections + 8 * options->workers + 256;
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur < needed) {
        files.rlim_cur = needed < files.rlim_max ? needed : files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
#ifdef __GLIBC__
    /* Otherwise each of many threads' heaps keeps what one large request once needed. */
    mallopt(M_ARENA_MAX, 2);
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 4 << 20);
#endif
    /* Open MPI would let the ranks of a cancelled job run on for seconds. */
    setenv("OMPI_MCA_odls_base_sigkill_timeout", "0", false);
    return stop_prepare() || LOG_FAILURE("cannot start: %s", strerror(errno));
}

static Store *open_store(const char *url, const char *directory) {
    Store *store = url ? store_open_postgres(url) : store_open_sqlite(directory);
    if (!store)
        log_line(LOG_ERROR, NULL, "cannot open the store in %s: %s", url ? "PostgreSQL" : directory, store_error());
    return store;
}

static bool copy_store(const Options *options) {
    if (!store_exists_sqlite(options->data))
        return LOG_FAILURE("there is no store in %s to copy", options->data);
    Store *source = open_store(NULL, options->data), *target = source ? open_store(options->copy_to, NULL) : NULL;
    long copied = 0, skipped = 0;
    const bool done = target && store_copy(source, target, &copied, &skipped) == STORE_OK;
    if (done)
        printf("copied %ld jobs; %ld were there already\n", copied, skipped);
    else if (target)
        log_line(LOG_ERROR, NULL, "stopped after %ld jobs; run it again to go on: %s", copied, store_error());
    store_close(target);
    store_close(source);
    return done;
}

static bool run(const Options *options, const AccessRules *access, Store *store) {
    Listener listener;
    if (!options->no_api && !listener_open(&listener, options))
        return false;
    Fitness *fitness = fitness_create(options);
    if (!fitness)
        return LOG_FAILURE("cannot start: out of memory");
    Pool *pool = pool_start(options, store, fitness);
    const Service service = {options, access, store, fitness, pool};
    const bool started = pool && (options->no_api || http_start(&service, listener.socket));
    if (started) {
        log_line(LOG_INFO, NULL, "boltzd " BOLTZ_VERSION " started: %d workers of %d threads, store in %s",
                 options->workers, options->threads, options->store ? "PostgreSQL" : options->data);
        if (options->no_api)
            puts("working");
        else
            printf("listening on %s\n", listener.url);
        fflush(stdout);
        stop_await();
    }
    stop_request();
    alarm(LONGEST_STOP_SECONDS); /* dying loses nothing, so a hung disk or database need not hold us */
    http_finish();
    pool_finish(pool);
    fitness_destroy(fitness);
    log_line(LOG_INFO, NULL, "stopped");
    return started;
}

static bool serve(const Options *options) {
    if (strchr(options->solver, '/') && access(options->solver, X_OK) != 0)
        return LOG_FAILURE("cannot run the solver %s: %s", options->solver, strerror(errno));
    AccessRules rules;
    Store *store = access_load(&rules, options) ? open_store(options->store, options->data) : NULL;
    const bool served = store && run(options, &rules, store);
    store_close(store);
    access_release(&rules);
    return served;
}

int main(int count, char **arguments) {
    Options options;
    const OptionsOutcome outcome = options_read(count, arguments, &options);
    int status = outcome == OPTIONS_WRONG ? EXIT_USAGE : EXIT_SUCCESS;
    if (outcome == OPTIONS_RUN && !(prepare_process(&options) && (options.copy_to ? copy_store : serve)(&options)))
        status = EXIT_FAILURE;
    options_release(&options);
    return status;
}
