/* Why a request is refused, and the problem document (RFC 9457) that says so. */
#ifndef BOLTZ_PROTOCOL_FAULTS_H
#define BOLTZ_PROTOCOL_FAULTS_H

#include "core/include/boltz.h"
#include "protocol/text/buffer.h"

#define BOLTZ_PROBLEM_MEDIA_TYPE "application/problem+json"

enum {
    BOLTZ_MALFORMED = 400, /* does not parse */
    BOLTZ_OVERSIZED = 413, /* too many bytes or tokens */
    BOLTZ_SENSELESS = 422, /* makes no sense, or asks for more than a limit allows */
    BOLTZ_BROKEN = 500,
    BOLTZ_EXHAUSTED = 503, /* out of memory */
    BOLTZ_MAX_FAULTS = 32
};

typedef struct {
    char place[160]; /* a JSON pointer into the job ("" for all of it), or the name of a query parameter */
    char detail[512];
} BoltzFault;

/* Starts as all zeros, and owns no memory. */
typedef struct {
    int status; /* HTTP; that of the first fault, or 0 */
    int count;  /* in `items` */
    int omitted;
    BoltzFault items[BOLTZ_MAX_FAULTS];
} BoltzFaults;

/* Returns false, so that a reader can report and fail in one statement. */
bool boltz_fault(BoltzFaults *faults, int status, const char *place, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
bool boltz_fault_from_error(BoltzFaults *faults, const BoltzError *error);
bool boltz_fault_no_memory(BoltzFaults *faults);

/* A problem document with `errors`; its status is faults->status. */
void boltz_write_faults(BoltzBuffer *out, const BoltzFaults *faults);

/* A problem document without. */
void boltz_write_problem(BoltzBuffer *out, int status, const char *detail);

/* One "place: detail" line per fault, for a terminal or a log. Control characters become spaces. */
void boltz_write_fault_lines(BoltzBuffer *out, const BoltzFaults *faults);

#endif
