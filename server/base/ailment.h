/* A fault of this node that no job is to blame for, such as a missing solver or a store that takes no writes.
 *
 * Whoever meets the fault reports it. From then on the node claims no job and shows the cause at /healthz, and one
 * thread tests for the fault at growing intervals until it is gone. Every call is safe on any thread. */
#ifndef BOLTZ_SERVER_AILMENT_H
#define BOLTZ_SERVER_AILMENT_H

#include <pthread.h>
#include <stdbool.h>

enum { AILMENT_CAUSE_SIZE = 512 };

typedef struct {
    const char *patient; /* for the log */
    pthread_mutex_t lock;
    int code; /* the reporter's own; 0 while all is well */
    char cause[AILMENT_CAUSE_SIZE];
    double pause, next_test;
} Ailment;

#define NO_AILMENT(patient) ((Ailment){patient, .lock = PTHREAD_MUTEX_INITIALIZER})

void ailment_report(Ailment *ailment, int code, const char *cause);

/* Also wakes the idle workers. */
void ailment_clear(Ailment *ailment);

/* The reported code with its cause, or 0. */
int ailment_read(Ailment *ailment, char cause[AILMENT_CAUSE_SIZE]);

/* Whether it is time to test again. If so, the pause before the test after that has begun. */
bool ailment_is_due(Ailment *ailment);

#endif
