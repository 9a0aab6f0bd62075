/* What boltz-solve says on standard error: words and a progress bar for a person, or events for a program.
 *
 * An event is a line of JSON with one member: "progress", "result", "refusal" (a problem document) or "failure" (a
 * job's error). They have the forms that the daemon gives them. */
#ifndef BOLTZ_SERVER_SOLVE_REPORT_H
#define BOLTZ_SERVER_SOLVE_REPORT_H

#include "protocol/faults.h"
#include "protocol/program/progress.h"
#include "protocol/result.h"

typedef struct {
    bool as_events;
    Progress progress;
} Reporter;

/* With events, the process ends as soon as nothing reads them, so it cannot outlive the program that started it. */
Reporter report_start(bool as_events, bool quiet);

void report_progress(Reporter *reporter, double fraction, double time);

/* A person gets the warnings, unless the output `has_warnings` itself. */
bool report_result(Reporter *reporter, const BoltzResultPieces *pieces, bool has_warnings, BoltzFaults *faults);

/* `status` is that of a run which failed after it had begun, or else BOLTZ_OK. */
void report_faults(Reporter *reporter, const BoltzFaults *faults, BoltzStatus status);

#endif
