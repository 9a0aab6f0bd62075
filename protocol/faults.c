#include "protocol/faults.h"

#include "protocol/text/json_write.h"

#include <stdarg.h>
#include <stdio.h>

bool boltz_fault(BoltzFaults *faults, int status, const char *place, const char *format, ...) {
    if (!faults->status)
        faults->status = status;
    if (faults->count == BOLTZ_MAX_FAULTS) {
        faults->omitted++;
        return false;
    }
    BoltzFault *fault = &faults->items[faults->count++];
    snprintf(fault->place, sizeof fault->place, "%s", place);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->detail, sizeof fault->detail, format, arguments);
    va_end(arguments);
    return false;
}

bool boltz_fault_from_error(BoltzFaults *faults, const BoltzError *error) {
    const int status = error->status == BOLTZ_NO_MEMORY || error->status == BOLTZ_STOPPED ? BOLTZ_EXHAUSTED
                       : error->status == BOLTZ_INTERNAL                                  ? BOLTZ_BROKEN
                                                                                          : BOLTZ_SENSELESS;
    return boltz_fault(faults, status, error->place, "%s", error->detail);
}

bool boltz_fault_no_memory(BoltzFaults *faults) {
    return boltz_fault(faults, BOLTZ_EXHAUSTED, "", "out of memory");
}

static const char *title_of(int status) {
    static const struct {
        int status;
        const char *title;
    } titles[] = {
        {400, "Bad Request"},
        {401, "Unauthorized"},
        {403, "Forbidden"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {408, "Request Timeout"},
        {409, "Conflict"},
        {413, "Content Too Large"},
        {414, "URI Too Long"},
        {415, "Unsupported Media Type"},
        {421, "Misdirected Request"},
        {422, "Unprocessable Content"},
        {429, "Too Many Requests"},
        {501, "Not Implemented"},
        {503, "Service Unavailable"},
        {504, "Gateway Timeout"},
        {507, "Insufficient Storage"},
    };
    for (size_t i = 0; i < sizeof titles / sizeof *titles; i++)
        if (titles[i].status == status)
            return titles[i].title;
    return status < 500 ? "Request Refused" : "Internal Server Error";
}

static void open_problem(BoltzBuffer *out, int status, const char *detail) {
    boltz_json_open(out, NULL, '{');
    boltz_json_string(out, "title", title_of(status));
    boltz_json_number(out, "status", status);
    boltz_json_string(out, "detail", detail);
}

void boltz_write_problem(BoltzBuffer *out, int status, const char *detail) {
    open_problem(out, status, detail);
    boltz_json_close(out, '}');
}

void boltz_write_faults(BoltzBuffer *out, const BoltzFaults *faults) {
    const BoltzFault *first = &faults->items[0];
    const int others = faults->count + faults->omitted - 1;
    char more[48] = "", detail[sizeof *first + sizeof more + 2];
    if (others > 0)
        snprintf(more, sizeof more, " (and %d more fault%s)", others, others == 1 ? "" : "s");
    snprintf(detail, sizeof detail, "%s%s%s%s", first->place, first->place[0] ? ": " : "", first->detail, more);

    open_problem(out, faults->status, detail);
    boltz_json_open(out, "errors", '[');
    for (const BoltzFault *fault = first; fault < first + faults->count; fault++) {
        boltz_json_open(out, NULL, '{');
        boltz_json_string(out, fault->place[0] && fault->place[0] != '/' ? "parameter" : "pointer", fault->place);
        boltz_json_string(out, "detail", fault->detail);
        boltz_json_close(out, '}');
    }
    boltz_json_close(out, ']');
    boltz_json_close(out, '}');
}

void boltz_write_fault_lines(BoltzBuffer *out, const BoltzFaults *faults) {
    for (const BoltzFault *fault = faults->items; fault < faults->items + faults->count; fault++) {
        const size_t start = out->size;
        boltz_buffer_printf(out, "%s%s%s", fault->place, fault->place[0] ? ": " : "", fault->detail);
        for (size_t i = start; i < out->size; i++)
            if ((unsigned char)out->data[i] < ' ' || out->data[i] == 0x7F)
                out->data[i] = ' ';
        boltz_buffer_text(out, "\n");
    }
    if (faults->omitted)
        boltz_buffer_printf(out, "and %d more\n", faults->omitted);
}
