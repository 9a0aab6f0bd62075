/* Bounds on what all requests together may use.
 *
 * Work that needs a processor, a connection to the store or memory for a moment waits for a turn. Memory that is held
 * for as long as a client likes is counted, and refused when it runs out. Each kind of work has its own turns and each
 * kind of holding its own reserve, so that a crowd of large uploads or fields delays only its like. */
#ifndef BOLTZ_SERVER_HTTP_RATION_H
#define BOLTZ_SERVER_HTTP_RATION_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    WORK_SMALL_JOB,
    WORK_LARGE_JOB, /* whatever needs the whole of one in memory */
    WORK_CHECK,
    WORK_BRIEF_ESTIMATE,
    WORK_LONG_ESTIMATE,
    WORK_SMALL_RESULT,
    WORK_LARGE_RESULT,
    WORK_FILE_SLICE,
    WORK_FIELD_START,
    WORK_FIELD_SLAB,
    WORK_BRIEF_INTEGRAL,
    WORK_LONG_INTEGRAL,
    WORK_KINDS
} Work;

/* A body or an answer up to this size is neither large nor counted. */
enum { SMALL_BODY_BYTES = 64 << 10 };

void ration_prepare(size_t largest_body);

/* Waits for a turn. */
void ration_begin(Work work);

/* False if no turn came within the time. */
bool ration_begin_within(Work work, double seconds);
void ration_end(Work work);

typedef enum {
    HOLD_BODY,   /* a job on its way in */
    HOLD_ANSWER, /* made whole, and on its way out */
    HOLD_STREAM, /* what a large field or a file needs while the client reads it */
    HOLD_KINDS
} Hold;

/* Adds `bytes` to `*held`, which is what one request holds of the kind. Does not wait. If there is no room the request
 * must end, and all that it held goes back at once: otherwise its neighbours would be refused too while it unwinds. */
bool ration_hold(Hold kind, size_t bytes, size_t *held);
void ration_release(Hold kind, size_t *held);

#endif
