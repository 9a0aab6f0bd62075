#ifndef BOLTZ_CLI_MOMENTS_TABLE_H
#define BOLTZ_CLI_MOMENTS_TABLE_H

#include <json-c/json.h>

/* Prints the central moments of an evolution's records, one row for each. Leaves out the columns that are zero to
 * rounding throughout, as symmetry makes many. */
void print_moments_table(json_object *records);

/* The same for the records of the task `transport`. */
void print_transport_table(json_object *records);

/* A mixture's records of one species, which get their times. The caller releases the list. */
json_object *records_of_species(json_object *records, size_t species);

#endif
