/* Waking the threads that wait for a job to change.
 *
 * A wake-up carries no data: it only says to read the store again. So open the watch first and read afterwards, and
 * no change can slip between the two. A spurious wake-up is harmless. */
#ifndef BOLTZ_SERVER_WATCH_H
#define BOLTZ_SERVER_WATCH_H

#include <stdbool.h>
#include <sys/queue.h>

/* Nodes send these values to each other. */
typedef enum {
    CHANGE_QUEUED = 1,
    CHANGE_PROGRESS = 2, /* started, or advanced */
    CHANGE_ENDED = 4,    /* or deleted */
    CHANGE_ANY = 7
} Change;

/* An announcement from another node can be lost, so a watcher of a shared store also looks this often. */
enum { RECHECK_SECONDS = 5 };

typedef struct Watch {
    const char *job; /* borrowed; NULL for every job */
    Change changes;
    int descriptor; /* readable after a change, until watch_clear */
    LIST_ENTRY(Watch) link;
} Watch;

/* If descriptors have run out the watch still works, by waking often. */
void watch_open(Watch *watch, const char *job, Change changes);
void watch_close(Watch *watch);

/* Whether a change may have happened since the last call. */
bool watch_clear(Watch *watch);

/* Returns after a change or `seconds`; or false if the daemon is stopping or the peer of `socket` (-1: none) left. */
bool watch_wait(Watch *watch, int socket, double seconds);

/* A NULL job wakes the watchers of every job. */
void watch_announce(const char *job, Change change);

#endif
