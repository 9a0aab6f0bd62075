/* One line per event on stderr: the time, a level, the job if there is one, and a message. */
#ifndef BOLTZ_SERVER_LOG_H
#define BOLTZ_SERVER_LOG_H

#include <stdbool.h>

typedef enum { LOG_INFO, LOG_WARNING, LOG_ERROR } LogLevel;

/* `job` may be NULL. Control characters become spaces, so that no text can forge a line. */
void log_line(LogLevel level, const char *job, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Logs an error and yields false. */
#define LOG_FAILURE(...) (log_line(LOG_ERROR, NULL, __VA_ARGS__), false)

#endif
