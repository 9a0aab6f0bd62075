/* The daemon's documents as text for people, on standard output. Warnings go to standard error. */
#ifndef BOLTZ_CLI_REPORTS_H
#define BOLTZ_CLI_REPORTS_H

#include <json-c/json.h>

void print_json(json_object *document);
void print_status(json_object *job);
void print_job_list(json_object *page);
void print_result(json_object *result);
void print_estimate(json_object *estimate);
void print_warnings(json_object *document);

#endif
