#include "client/cli/reports.h"

#include "client/cli/console.h"
#include "client/cli/moments_table.h"
#include "protocol/program/progress.h"
#include "protocol/text/document.h"

void print_json(json_object *document) {
    const int style = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE;
    const char *json = json_object_to_json_string_ext(document, style);
    print_escaped(stdout, json ? json : "", true);
    putchar('\n');
}

/* An object comes out as "key value, key value", and a list in brackets. */
static void print_value(json_object *value) {
    const char *separator = "";
    switch (json_object_get_type(value)) {
    case json_type_object: {
        json_object_object_foreach(value, key, entry) {
            fputs(separator, stdout);
            print_escaped(stdout, key, false);
            putchar(' ');
            print_value(entry);
            separator = ", ";
        }
        break;
    }
    case json_type_array:
        putchar('[');
        for (size_t i = 0; i < length_of(value); i++, separator = ", ") {
            fputs(separator, stdout);
            print_value(element(value, i));
        }
        putchar(']');
        break;
    case json_type_double:
        printf("%.6g", number_of(value));
        break;
    default:
        print_escaped(stdout, value ? json_object_get_string(value) : "-", false);
    }
}

static void print_label(const char *label) {
    printf("%-16s", label);
}

/* Nothing if the value is absent or empty. */
static void print_row(const char *label, json_object *value) {
    if (!value || (json_object_is_type(value, json_type_object) && json_object_object_length(value) == 0))
        return;
    print_label(label);
    print_value(value);
    putchar('\n');
}

static void print_rows(json_object *document, const char *const *keys) {
    for (; *keys; keys++)
        print_row(*keys, member(document, *keys));
}
#define PRINT_ROWS(document, ...) print_rows(document, (const char *const[]){__VA_ARGS__, NULL})

static double percent_done(json_object *job) {
    return floor(100 * fmax(0, number_at(member(job, "progress"), "fraction")));
}

void print_status(json_object *job) {
    PRINT_ROWS(job, "id", "name", "state");
    if (member(job, "started_at")) {
        print_label("progress");
        printf("%.0f%%, at time ", percent_done(job));
        print_value(member(member(job, "progress"), "time"));
        putchar('\n');
    }
    PRINT_ROWS(job, "created_at", "started_at", "finished_at", "attempts");
    print_row("error", member(member(job, "error"), "kind"));
    print_row("", member(member(job, "error"), "detail"));
}

/* Cut or padded to `width` bytes. */
static void print_cell(const char *text, int width) {
    char cell[64];
    snprintf(cell, sizeof cell, "%-*.*s  ", width, width, text);
    print_escaped(stdout, cell, false);
}

void print_job_list(json_object *page) {
    enum { ID = 36, STATE = 9, CREATED = 19 };
    json_object *jobs = member(page, "jobs");
    printf("%-*s  %-*s  DONE  %-*s  NAME\n", ID, "ID", STATE, "STATE", CREATED, "CREATED (UTC)");
    for (size_t i = 0; i < length_of(jobs); i++) {
        json_object *job = element(jobs, i);
        print_cell(text_at(job, "id"), ID);
        print_cell(text_at(job, "state"), STATE);
        printf("%3.0f%%  ", percent_done(job));
        print_cell(text_at(job, "created_at"), CREATED);
        print_escaped(stdout, text_at(job, "name"), false);
        putchar('\n');
    }
    if (member(page, "next"))
        say("There are older jobs; --limit 0 lists all.");
}

void print_warnings(json_object *document) {
    json_object *warnings = member(document, "warnings");
    for (size_t i = 0; i < length_of(warnings); i++)
        say("warning: %s", text_of(element(warnings, i)));
}

void describe_fault(BoltzBuffer *line, json_object *fault) {
    const char *pointer = text_at(fault, "pointer"), *parameter = text_at(fault, "parameter");
    boltz_buffer_printf(line, "%s%s%s%s", *parameter ? "--" : pointer, parameter, *pointer || *parameter ? ": " : "",
                        text_at(fault, "detail"));
}

bool print_faults(const char *who, json_object *problem) {
    json_object *faults = member(problem, "errors");
    if (length_of(faults) > 0)
        say("boltz: %s refused this:", who);
    for (size_t i = 0; i < length_of(faults); i++) {
        BoltzBuffer line = {0};
        describe_fault(&line, element(faults, i));
        say("  %s", line.failed ? "out of memory" : line.data);
        boltz_buffer_release(&line);
    }
    return length_of(faults) > 0;
}

static void print_duration(const char *label, double seconds) {
    char duration[DURATION_SIZE];
    print_label(label);
    fputs(format_duration(seconds, duration), stdout);
}

static void print_figure(json_object *result, const char *key, const char *label, char conversion) {
    if (!member(result, key))
        return;
    print_label(label);
    printf(conversion == 'e' ? "%.1e\n" : "%.3g\n", number_at(result, key));
}

static void print_records(json_object *records, bool of_q) {
    if (of_q)
        PRINT_ROWS(element(records, 0), "density", "momentum", "energy", "momentum_flux", "energy_flux");
    else
        print_moments_table(records);
}

static void print_moments(json_object *records, bool of_q) {
    json_object *species = member(element(records, 0), "species");
    const size_t count = length_of(species) > 1 ? length_of(species) : 0;
    if (of_q)
        puts("Moments of Q(f, f):");
    if (count)
        puts("The whole mixture:");
    print_records(records, of_q);
    for (size_t i = 0; i < count; i++) {
        json_object *own = records_of_species(records, i);
        printf("\nSpecies %s:\n",
               json_object_to_json_string_ext(member(element(species, i), "name"), JSON_C_TO_STRING_NOSLASHESCAPE));
        print_records(own, of_q);
        json_object_put(own);
    }
}

void print_result(json_object *result) {
    json_object *records = member(result, "moments"), *first = element(records, 0), *stats = member(result, "stats");
    json_object *transport = member(result, "transport");
    if (length_of(transport) > 0) {
        print_transport_table(transport);
    } else if (!first) {
        puts("There is no output yet.");
    } else {
        print_moments(records, strcmp(text_at(result, "task"), "collide") == 0);
    }
    putchar('\n');
    if (member(result, "units")) {
        print_label("units");
        puts("SI");
    }
    PRINT_ROWS(result, "id", "solver");
    print_figure(result, "error_estimate", "error estimate", 'e');
    print_figure(result, "moment_error_estimate", "moment error", 'e');
    print_figure(result, "smoothing", "smoothing", 'g');
    print_figure(result, "trusted_speed", "trusted speed", 'g');
    if (stats) {
        print_duration("solved in", number_at(stats, "evaluation_seconds") + number_at(stats, "setup_seconds"));
        if (!transport)
            printf(", %.0f evaluation%s of Q", number_at(stats, "evaluations"),
                   number_at(stats, "evaluations") == 1 ? "" : "s");
        putchar('\n');
    }
}

void print_integral(json_object *integral) {
    json_object *times = member(integral, "times");
    printf("%12s %16s %11s\n", "time", "value", "tail error");
    for (size_t i = 0; i < length_of(times); i++)
        printf("%12.6g %16.9g %11.1e\n", number_of(element(times, i)),
               number_of(element(member(integral, "values"), i)),
               number_of(element(member(integral, "tail_errors"), i)));
    print_warnings(integral);
}

void print_estimate(json_object *estimate) {
    json_object *faster = member(estimate, "faster");
    PRINT_ROWS(estimate, "solver", "quadrature");
    print_duration("time", number_at(estimate, "seconds"));
    putchar('\n');
    print_label("memory");
    printf("%.0f MB\n", ceil(number_at(estimate, "memory_bytes") / 1e6));
    if (faster) {
        print_duration("faster", number_at(faster, "seconds"));
        fputs(" with --set solver.algorithm=", stdout);
        print_value(member(faster, "algorithm"));
        putchar('\n');
    }
    print_warnings(estimate);
}
