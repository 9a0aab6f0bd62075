#include "protocol/program/status_line.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool status_line_shown;

int status_line_width(void) {
    const char *terminal = getenv("TERM");
    struct winsize size;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || (terminal && strcmp(terminal, "dumb") == 0))
        return 0;
    /* A character in the last column would wrap on some terminals. */
    return (size.ws_col ? size.ws_col : 80) - 1;
}

void show_status_line(const char *line) {
    if (*line || status_line_shown)
        fprintf(stderr, "\r%.*s\033[K", status_line_width(), line);
    fflush(stderr);
    status_line_shown = *line;
}
