#include "server/base/ailment.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/watch.h"

#include <math.h>
#include <stdio.h>

/* In seconds. The longest pause is how long an operator waits to see that a repair has worked. */
static const double first_pause = 0.25, longest_pause = 8;

/* A small test can pass where the next job fails again. A fault that is back this soon keeps its longer pause. */
static const double relapse_seconds = 60;

void ailment_report(Ailment *ailment, int code, const char *cause) {
    const double now = boltz_clock();
    pthread_mutex_lock(&ailment->lock);
    if (!ailment->code) {
        log_line(LOG_ERROR, NULL, "holding the queue until %s works again: %s", ailment->patient, cause);
        if (ailment->pause == 0 || now > ailment->next_test + relapse_seconds)
            ailment->pause = first_pause;
        ailment->next_test = now + ailment->pause;
    }
    ailment->code = code;
    snprintf(ailment->cause, sizeof ailment->cause, "%s", cause);
    pthread_mutex_unlock(&ailment->lock);
}

void ailment_clear(Ailment *ailment) {
    pthread_mutex_lock(&ailment->lock);
    const bool was_ill = ailment->code;
    ailment->code = 0;
    pthread_mutex_unlock(&ailment->lock);
    if (was_ill) {
        log_line(LOG_INFO, NULL, "%s works again", ailment->patient);
        watch_announce(NULL, CHANGE_QUEUED);
    }
}

int ailment_read(Ailment *ailment, char cause[AILMENT_CAUSE_SIZE]) {
    pthread_mutex_lock(&ailment->lock);
    const int code = ailment->code;
    if (code)
        snprintf(cause, AILMENT_CAUSE_SIZE, "%s", ailment->cause);
    pthread_mutex_unlock(&ailment->lock);
    return code;
}

bool ailment_is_due(Ailment *ailment) {
    const double now = boltz_clock();
    pthread_mutex_lock(&ailment->lock);
    const bool due = ailment->code && now >= ailment->next_test;
    if (due) {
        ailment->pause = fmin(2 * ailment->pause, longest_pause);
        ailment->next_test = now + ailment->pause;
    }
    pthread_mutex_unlock(&ailment->lock);
    return due;
}
