#include "server/base/watch.h"

#include "server/base/clock.h"
#include "server/base/stop.h"

#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static LIST_HEAD(, Watch) watches = LIST_HEAD_INITIALIZER(watches);
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void watch_open(Watch *watch, const char *job, Change changes) {
    *watch = (Watch){.job = job, .changes = changes, .descriptor = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    if (watch->descriptor < 0)
        return;
    pthread_mutex_lock(&lock);
    LIST_INSERT_HEAD(&watches, watch, link);
    pthread_mutex_unlock(&lock);
}

void watch_close(Watch *watch) {
    if (watch->descriptor < 0)
        return;
    pthread_mutex_lock(&lock);
    LIST_REMOVE(watch, link);
    pthread_mutex_unlock(&lock);
    close(watch->descriptor);
}

bool watch_clear(Watch *watch) {
    eventfd_t count;
    return watch->descriptor < 0 || eventfd_read(watch->descriptor, &count) == 0;
}

bool watch_wait(Watch *watch, int socket, double seconds) {
    struct pollfd sources[] = {{socket, POLLRDHUP, 0}, {watch->descriptor, POLLIN, 0}, {stop_descriptor(), POLLIN, 0}};
    poll(sources, 3, clock_milliseconds(watch->descriptor < 0 ? fmin(seconds, 0.2) : seconds));
    watch_clear(watch);
    return !sources[0].revents && !stop_requested();
}

void watch_announce(const char *job, Change change) {
    pthread_mutex_lock(&lock);
    for (const Watch *watch = LIST_FIRST(&watches); watch; watch = LIST_NEXT(watch, link))
        if ((watch->changes & change) && (!job || !watch->job || strcmp(job, watch->job) == 0))
            eventfd_write(watch->descriptor, 1);
    pthread_mutex_unlock(&lock);
}
