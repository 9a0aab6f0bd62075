/* A run, written to a file in the form that the user asks for. */
#ifndef BOLTZ_SERVER_SOLVE_EXPORT_H
#define BOLTZ_SERVER_SOLVE_EXPORT_H

#include "protocol/dataset.h"
#include "protocol/program/format.h"

enum { MAX_FIELD_PARAMETERS = 16 };

typedef struct {
    const char *path; /* NULL or "-": standard output */
    Format format;
    bool is_field;       /* JSON and CSV hold a field, and not the result */
    const char *formula; /* they hold its integral instead; or NULL */
    BoltzParameter parameters[MAX_FIELD_PARAMETERS];
    int parameter_count;
} Export;

/* Finds what can be found wrong before the work that it would waste. `run` is NULL, or has its first output. */
bool export_check(const Export *export, const BoltzRun *run, BoltzFaults *faults);

bool export_write(const Export *export, const BoltzRun *run, BoltzFaults *faults);

/* Makes the contents of a scratch file those of `path`. */
bool export_commit(int file, const char *path, BoltzFaults *faults);

#endif
