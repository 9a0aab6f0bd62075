/* A place in a job's JSON. Each reader reports its own fault there and lets the caller go on to the next key, so one
 * answer lists every fault. A reader returns whether it stored a value: an absent one is no fault unless required. */
#ifndef BOLTZ_JOB_NODE_H
#define BOLTZ_JOB_NODE_H

#include "protocol/faults.h"

#include <float.h>
#include <json-c/json.h>

typedef struct {
    json_object *value; /* NULL if absent or null */
    bool required;
    char pointer[sizeof((BoltzFault *)0)->place];
    BoltzFaults *faults;
} Node;

/* Both ends are allowed. `meaning` completes "must be ...". */
typedef struct {
    double least, most;
    const char *meaning;
} Range;

#define ANY_NUMBER ((Range){-DBL_MAX, DBL_MAX, "a number"})
#define POSITIVE ((Range){DBL_MIN, DBL_MAX, "a positive number"})
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

Node node_optional(const Node *object, const char *key);
Node node_required(const Node *object, const char *key);
Node node_element(const Node *array, size_t index);

bool node_is_number(const json_object *value);
bool node_is_array(const json_object *value);

/* Returns false. */
bool node_fault(const Node *node, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Reports that the value is not `expected`, and what it is. Returns false. */
bool node_mismatch(const Node *node, const char *expected);

bool node_object(const Node *node);
void node_known_keys(const Node *object, const char *const *keys);
bool node_array(const Node *node, size_t *length);
bool node_number(const Node *node, Range range, double *number);
bool node_integer(const Node *node, int least, int most, int *integer);
bool node_bool(const Node *node, bool *flag);
bool node_string(const Node *node, const char **text);
bool node_choice(const Node *node, const char *const *names, int *index); /* in any letter case */

/* A list of objects, for node_element. A lone object is a list of one, which is how MATLAB and Octave write that. */
bool node_objects(const Node *node, size_t *length);

/* An array with a number for each axis. With a `dimension` of 0, which means unknown, it may have 2 or 3. */
bool node_vector(const Node *node, int dimension, Range range, double vector[3]);

/* The same, or one number for all axes. */
bool node_per_axis(const Node *node, int dimension, Range range, double vector[3]);

/* Fills `numbers` from an array of numbers that increase. */
bool node_increasing(const Node *array, Range range, double *numbers);

#endif
