#include "server/base/stop.h"

#include "server/base/clock.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>

static int requests = -1, signals = -1;
static atomic_bool requested;

bool stop_prepare(void) {
    /* A closed pipe and a file size limit show as failed writes instead. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);

    sigset_t endings;
    sigemptyset(&endings);
    sigaddset(&endings, SIGTERM);
    sigaddset(&endings, SIGINT);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) { /* under nohup it stays ignored */
        signal(SIGHUP, SIG_DFL);
        sigaddset(&endings, SIGHUP);
    }
    sigprocmask(SIG_BLOCK, &endings, NULL);
    signals = signalfd(-1, &endings, SFD_CLOEXEC);
    requests = eventfd(0, EFD_CLOEXEC);
    return signals >= 0 && requests >= 0;
}

void stop_request(void) {
    requested = true;
    eventfd_write(requests, 1);
}

bool stop_requested(void) {
    return requested;
}

int stop_descriptor(void) {
    return requests;
}

bool stop_or_sleep(double seconds) {
    poll(&(struct pollfd){requests, POLLIN, 0}, 1, clock_milliseconds(seconds));
    return !requested;
}

void stop_await(void) {
    struct pollfd sources[] = {{requests, POLLIN, 0}, {signals, POLLIN, 0}};
    while (poll(sources, 2, -1) < 1)
        continue;
    stop_request();
}
