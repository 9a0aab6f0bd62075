/* Changing one key of a job, for --set and --vary.
 *
 * A key is a path: solver.modes, initial.components.0.density, initial.components[0].density or /solver/modes.
 * A value is JSON, a number as people type it, or else plain text. null removes the key. */
#ifndef BOLTZ_CLI_EDIT_H
#define BOLTZ_CLI_EDIT_H

#include <json-c/json.h>
#include <stdbool.h>

/* Splits KEY=VALUE in place and returns the value; NULL, with a report, if `assignment` has another form. */
char *split_assignment(const char *option, char *assignment);

/* Whether two paths name one key, however they are spelled. */
bool same_key(const char *first, const char *second);

/* `job` is an object. Reports its own failure. */
bool edit_job(json_object *job, const char *key, const char *value);

#endif
