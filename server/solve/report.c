#include "server/solve/report.h"

#include "protocol/limits.h"
#include "protocol/program/output_file.h"
#include "protocol/program/status_line.h"
#include "protocol/text/document.h"
#include "protocol/text/json_write.h"

#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* A thread of its own, so that it acts inside a long evaluation too. */
static void *end_with_the_reader(void *unused) {
    (void)unused;
    while (poll(&(struct pollfd){STDERR_FILENO, 0, 0}, 1, -1) < 1)
        continue;
    _exit(EXIT_FAILURE);
}

Reporter report_start(bool as_events, bool quiet) {
    pthread_t thread;
    if (as_events && pthread_create(&thread, NULL, end_with_the_reader, NULL) == 0)
        pthread_detach(thread);
    return (Reporter){as_events, progress_start(quiet || as_events, 1)};
}

/* Its value is to follow. */
static BoltzBuffer open_event(const char *name) {
    BoltzBuffer event = {0};
    boltz_buffer_printf(&event, "{\"%s\":", name);
    return event;
}

static void send_event(BoltzBuffer *event) {
    boltz_buffer_text(event, "}\n");
    if (!event->failed)
        write_all(STDERR_FILENO, event->data, event->size);
    boltz_buffer_release(event);
}

void report_progress(Reporter *reporter, double fraction, double time) {
    progress_show(&reporter->progress, "running", fraction);
    if (!reporter->as_events)
        return;
    BoltzBuffer event = open_event("progress");
    boltz_json_open(&event, NULL, '{');
    boltz_json_number(&event, "fraction", fraction);
    boltz_json_number(&event, "time", time);
    boltz_json_close(&event, '}');
    send_event(&event);
}

static void print_faults(const BoltzFaults *faults) {
    BoltzBuffer lines = {0};
    boltz_write_fault_lines(&lines, faults);
    fputs(lines.failed ? "out of memory\n" : lines.data, stderr);
    boltz_buffer_release(&lines);
}

static void print_warnings(const BoltzBuffer *result) {
    json_object *document;
    BoltzTextError error;
    boltz_json_read_decoded(result, BOLTZ_NO_LIMITS.json, &document, &error);
    json_object *warnings = member(document, "warnings");
    BoltzFaults lines = {0};
    for (size_t i = 0; i < length_of(warnings); i++)
        boltz_fault(&lines, 0, "warning", "%s", text_of(element(warnings, i)));
    if (lines.count > 0)
        print_faults(&lines);
    json_object_put(document);
}

bool report_result(Reporter *reporter, const BoltzResultPieces *pieces, bool has_warnings, BoltzFaults *faults) {
    show_status_line("");
    if (!reporter->as_events && has_warnings)
        return true;
    BoltzBuffer text = reporter->as_events ? open_event("result") : (BoltzBuffer){0};
    BoltzError error;
    const BoltzResultPieces summary = {.summary = pieces->summary};
    const bool sound = boltz_write_result(&text, reporter->as_events ? pieces : &summary, &error) == BOLTZ_OK;
    if (sound)
        reporter->as_events ? send_event(&text) : print_warnings(&text);
    boltz_buffer_release(&text);
    return sound || boltz_fault_from_error(faults, &error);
}

void report_faults(Reporter *reporter, const BoltzFaults *faults, BoltzStatus status) {
    show_status_line("");
    if (!reporter->as_events) {
        print_faults(faults);
        return;
    }
    const bool is_refusal = status == BOLTZ_OK && faults->status < BOLTZ_BROKEN;
    const BoltzFault *fault = &faults->items[0];
    BoltzBuffer event = open_event(is_refusal ? "refusal" : "failure");
    if (is_refusal) {
        boltz_write_faults(&event, faults);
    } else {
        char detail[sizeof *fault + 2];
        snprintf(detail, sizeof detail, "%s%s%s", fault->place, *fault->place ? ": " : "", fault->detail);
        boltz_json_open(&event, NULL, '{');
        boltz_json_string(&event, "kind", boltz_status_name(status == BOLTZ_OK ? BOLTZ_INTERNAL : status));
        boltz_json_string(&event, "detail", detail);
        boltz_json_close(&event, '}');
    }
    send_event(&event);
}
