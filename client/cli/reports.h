/* The daemon's documents as text for people, on standard output. Warnings and faults go to standard error. */
#ifndef BOLTZ_CLI_REPORTS_H
#define BOLTZ_CLI_REPORTS_H

#include "protocol/text/buffer.h"

#include <json-c/json.h>

void print_json(json_object *document);
void print_status(json_object *job);
void print_job_list(json_object *page);
void print_result(json_object *result);
void print_integral(json_object *integral);
void print_estimate(json_object *estimate);
void print_warnings(json_object *document);

/* Appends "place: detail" for an entry of a problem's "errors". */
void describe_fault(BoltzBuffer *line, json_object *fault);

/* Says that `who` refused a request, with a line for each fault. False if the problem lists none. */
bool print_faults(const char *who, json_object *problem);

#endif
