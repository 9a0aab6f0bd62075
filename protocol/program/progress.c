#include "protocol/program/progress.h"

#include "protocol/program/clock.h"
#include "protocol/program/status_line.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

Progress progress_start(bool quiet, size_t total) {
    const bool visible = !quiet && status_line_width() > 0;
    return (Progress){.visible = visible, .total = total, .first_time = NAN};
}

const char *format_duration(double seconds, char text[DURATION_SIZE]) {
    const long whole = lround(fmin(seconds, 1e15));
    if (whole < 60)
        snprintf(text, DURATION_SIZE, "%.2g s", seconds);
    else if (whole < 3600)
        snprintf(text, DURATION_SIZE, "%ld min %02ld s", whole / 60, whole % 60);
    else
        snprintf(text, DURATION_SIZE, "%ld h %02ld min", whole / 3600, whole / 60 % 60);
    return text;
}

/* NaN until two readings differ. Set-up comes before the first reading, so it does not distort the pace. */
static double seconds_left(Progress *progress, double fraction) {
    const double now = boltz_clock();
    /* The fraction falls when a job starts again from a checkpoint. */
    if (fraction > 0 && (isnan(progress->first_time) || fraction < progress->latest_fraction)) {
        progress->first_time = progress->latest_time = now;
        progress->first_fraction = progress->latest_fraction = fraction;
    }
    if (fraction > progress->latest_fraction) {
        progress->latest_time = now;
        progress->latest_fraction = fraction;
    }
    if (fraction <= progress->first_fraction)
        return NAN;
    const double pace = (progress->latest_time - progress->first_time) / (fraction - progress->first_fraction);
    return fmax(1, ceil(pace * (1 - fraction) - (now - progress->latest_time)));
}

void progress_show(Progress *progress, const char *state, double fraction) {
    enum { WIDEST_BAR = 40, NARROWEST_BAR = 4, ROOM_FOR_WORDS = 36 };
    if (!progress->visible)
        return;
    const double overall = ((double)progress->done + fmin(fmax(fraction, 0), 1)) / (double)progress->total;
    const double left = seconds_left(progress, overall);
    char count[48] = "", bar[WIDEST_BAR + 1] = "", duration[DURATION_SIZE], line[256];
    const int taken =
        progress->total > 1 ? snprintf(count, sizeof count, " %zu/%zu", progress->done, progress->total) : 0;
    const int width = (int)fmax(NARROWEST_BAR, fmin(WIDEST_BAR, status_line_width() - ROOM_FOR_WORDS - taken));
    memset(bar, '-', width);
    memset(bar, '#', (size_t)(overall * width));
    snprintf(line, sizeof line, "%-7s%s [%s] %3d%%  %s%s", state, count, bar, (int)(100 * overall),
             isnan(left) ? "" : format_duration(left, duration), isnan(left) ? "" : " left");
    show_status_line(line);
}
