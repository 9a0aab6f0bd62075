#include "core/base/error.h"

#include <stdarg.h>
#include <stdio.h>

const char *boltz_status_name(BoltzStatus status) {
    static const char *const names[] = {
        [BOLTZ_OK] = "ok",
        [BOLTZ_INVALID] = "invalid",
        [BOLTZ_UNRESOLVED] = "unresolved",
        [BOLTZ_TOO_LARGE] = "too_large",
        [BOLTZ_UNSTABLE] = "unstable",
        [BOLTZ_NO_MEMORY] = "out_of_memory",
        [BOLTZ_STOPPED] = "stopped",
        [BOLTZ_INTERNAL] = "internal",
    };
    return (unsigned)status <= BOLTZ_INTERNAL ? names[status] : "unknown";
}

void boltz_set_error(BoltzError *error, BoltzStatus status, const char *place, const char *format, ...) {
    if (!error)
        return;
    error->status = status;
    snprintf(error->place, sizeof error->place, "%s", place);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
}
