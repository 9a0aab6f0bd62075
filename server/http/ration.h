/* Bounds on what all requests together may use. Each kind of work has its own turns, so that a crowd of large uploads
 * or fields delays only its like. */
#ifndef BOLTZ_SERVER_HTTP_RATION_H
#define BOLTZ_SERVER_HTTP_RATION_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { WORK_SMALL_JOB, WORK_LARGE_JOB, WORK_CHECK, WORK_ESTIMATE, WORK_DOWNLOAD, WORK_KINDS } Work;

/* A body up to this size is neither large nor counted. */
enum { SMALL_BODY_BYTES = 64 << 10 };

void ration_prepare(size_t largest_body);

/* Waits for a turn. */
void ration_begin(Work work);
void ration_end(Work work);

/* Memory held for clients: bodies on their way in, and answers on their way out. Does not wait. */
bool ration_take_memory(size_t bytes);
void ration_return_memory(size_t bytes);

#endif
