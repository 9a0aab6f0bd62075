/* What the user sees. Text from a job or a daemon may hold control characters, so all of it goes through here. */
#ifndef BOLTZ_CLI_CONSOLE_H
#define BOLTZ_CLI_CONSOLE_H

#include "protocol/program/status_line.h"

#include <stdbool.h>
#include <stdio.h>

enum { EXIT_USAGE = 2 };

/* Writes `text` with anything that a terminal would act on as \uXXXX, which is also how JSON escapes it. */
void print_escaped(FILE *stream, const char *text, bool keep_newlines);

/* One escaped line on standard error. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Each reports a fault and yields what its caller returns. */
#define FAIL(...) (say("boltz: " __VA_ARGS__), false)
#define FAIL_MEMORY() FAIL("out of memory")
#define FAIL_USAGE(...) (note_usage_fault(), FAIL(__VA_ARGS__))

void note_usage_fault(void);

/* The exit status after a failure. */
int failure_status(void);

/* What to print if the user interrupts the program from now on. */
void on_interrupt(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
