#include "server/base/log.h"

#include "server/base/clock.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

void log_line(LogLevel level, const char *job, const char *format, ...) {
    static const char *const levels[] = {"info", "warning", "error"};
    char now[TIMESTAMP_SIZE], message[1024];
    clock_format(clock_date(), now);

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    size_t length = 0;
    for (const char *next = message; *next; next++) {
        if (!iscntrl((unsigned char)*next) && *next != ' ')
            message[length++] = *next;
        else if (length > 0 && message[length - 1] != ' ')
            message[length++] = ' ';
    }
    if (length > 0 && message[length - 1] == ' ')
        length--;
    fprintf(stderr, "%s %s %s%s%s%.*s\n", now, levels[level], job ? "job=" : "", job ? job : "", job ? " " : "",
            (int)length, message);
}
