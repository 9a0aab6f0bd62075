#include "core/solve.h"

#include <stdarg.h>
#include <stdio.h>

void boltz_warn(BoltzWarnings *warnings, const char *format, ...) {
    if (warnings->count == BOLTZ_MAX_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warnings->text[warnings->count++], BOLTZ_WARNING_SIZE, format, arguments);
    va_end(arguments);
}
