#include "client/cli/console.h"

#include "protocol/text/decode.h"

#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool usage_fault;
static char farewell[2048];
static size_t farewell_size;

static unsigned code_point(const unsigned char *bytes, size_t length) {
    unsigned point = length == 1 ? bytes[0] : bytes[0] & (0x7Fu >> length);
    for (size_t i = 1; i < length; i++)
        point = point << 6 | (bytes[i] & 0x3Fu);
    return point;
}

/* Control characters, line separators, and the marks that reverse the direction of what follows. */
static bool acts_on_terminal(unsigned point) {
    return point < 0x20 || (point >= 0x7F && point < 0xA0) || (point >= 0x2028 && point <= 0x202E) ||
           (point >= 0x2066 && point <= 0x2069);
}

void print_escaped(FILE *stream, const char *text, bool keep_newlines) {
    for (const char *end = text + strlen(text); text < end;) {
        const size_t length = boltz_utf8_length(text, end - text);
        const unsigned point = length ? code_point((const unsigned char *)text, length) : 0xFFFD;
        if (length && (!acts_on_terminal(point) || (keep_newlines && point == '\n')))
            fwrite(text, 1, length, stream);
        else
            fprintf(stream, "\\u%04x", point);
        text += length ? length : 1;
    }
}

void say(const char *format, ...) {
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    show_status_line("");
    fflush(stdout);
    print_escaped(stderr, line, false);
    fputc('\n', stderr);
}

void note_usage_fault(void) {
    usage_fault = true;
}

int failure_status(void) {
    return usage_fault ? EXIT_USAGE : EXIT_FAILURE;
}

/* Ends by the same signal, so that a shell loop around the program stops too. */
static void interrupted(int signal_number) {
    const ssize_t written = write(STDERR_FILENO, farewell, farewell_size);
    (void)written;
    raise(signal_number);
}

void on_interrupt(const char *format, ...) {
    const struct sigaction action = {.sa_handler = interrupted, .sa_flags = SA_RESETHAND};
    sigset_t interrupt, mask;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    sigprocmask(SIG_BLOCK, &interrupt, &mask);

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(farewell, sizeof farewell, format, arguments);
    va_end(arguments);
    farewell_size = strlen(farewell);

    sigaction(SIGINT, &action, NULL);
    sigprocmask(SIG_SETMASK, &mask, NULL);
}
