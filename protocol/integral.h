/* The integral of f times a formula, at every output of a run. */
#ifndef BOLTZ_PROTOCOL_INTEGRAL_H
#define BOLTZ_PROTOCOL_INTEGRAL_H

#include "core/space/observable.h"
#include "protocol/dataset.h"

typedef struct {
    const char *formula;
    bool as_csv;
    BoltzPatience patience;
    const char *species; /* or NULL */
} BoltzIntegralQuery;

/* Appends the document, with its newline. Of the run's pieces it needs only the summary and the count of outputs. If
 * patience runs out it gives false and reports no fault. */
bool boltz_write_integral(BoltzBuffer *out, const BoltzRun *run, const BoltzIntegralQuery *query, BoltzFaults *faults);

#endif
