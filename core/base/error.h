/* Failing and passing failures on. Every fallible function returns a BoltzStatus and fills a BoltzError. */
#ifndef BOLTZ_BASE_ERROR_H
#define BOLTZ_BASE_ERROR_H

#include "core/include/boltz.h"

#define BOLTZ_TRY(call)                                                                                                \
    do {                                                                                                               \
        const BoltzStatus tried = (call);                                                                              \
        if (tried != BOLTZ_OK)                                                                                         \
            return tried;                                                                                              \
    } while (0)

/* Records a failure in `error`, which may be NULL. `place` is a JSON pointer into the job, or "". */
void boltz_set_error(BoltzError *error, BoltzStatus status, const char *place, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Records a failure and yields its status. A macro, so that static analysis sees which status comes back. */
#define BOLTZ_FAIL(error, status, place, ...) (boltz_set_error(error, status, place, __VA_ARGS__), (status))
#define BOLTZ_FAIL_MEMORY(error) BOLTZ_FAIL(error, BOLTZ_NO_MEMORY, "", "out of memory")

#endif
