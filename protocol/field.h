/* A stored state on the grid and in the format that a query asks for. */
#ifndef BOLTZ_PROTOCOL_FIELD_H
#define BOLTZ_PROTOCOL_FIELD_H

#include "protocol/faults.h"
#include "protocol/limits.h"
#include "protocol/subject.h"

#include <sys/types.h>

typedef enum { BOLTZ_FIELD_JSON, BOLTZ_FIELD_NPY, BOLTZ_FIELD_CSV, BOLTZ_FIELD_VTK } BoltzFieldFormat;

/* One parameter of a URL's query, already decoded. A NULL value counts as empty. */
typedef struct {
    const char *name, *value;
} BoltzParameter;

/* One number for all axes, or one for each. */
typedef struct {
    int count; /* 0: absent */
    double values[3];
} BoltzAxisNumbers;

typedef struct {
    bool has_time; /* without one, the last output; with one, see boltz_find_output */
    double time;
    BoltzFieldFormat format;
    BoltzAxisNumbers min, max, points;
    bool sliced[3], integrated[3];
    double slice[3];
    char species[BOLTZ_MAX_SPECIES_NAME_BYTES + 2]; /* or ""; a name that is too long stays so */
    bool by_speed;                                  /* integrated over directions */
    bool as_ratio;                                  /* to the Maxwellian */
    double error_estimate; /* the species', which a ratio needs. It is no parameter: the caller sets it. */
} BoltzFieldQuery;

/* Refuses names that it does not know. */
bool boltz_field_query_read(const BoltzParameter *parameters, int count, BoltzFieldQuery *query, BoltzFaults *faults);

const char *boltz_field_media_type(BoltzFieldFormat format);
const char *boltz_field_extension(BoltzFieldFormat format); /* without the dot */

/* A field is evaluated slab by slab as it is read, so it holds about a megabyte whatever its size. */
typedef struct BoltzField BoltzField;

/* `output` is a BOLTZ_FRAME_OUTPUT, and is not kept. Evaluates nothing yet. NULL on failure. */
BoltzField *boltz_field_open(const BoltzFieldQuery *query, BoltzBytes output, const BoltzLimits *limits,
                             BoltzFaults *faults);

/* The whole size in bytes, or 0 for the text formats, where it is not known ahead. */
size_t boltz_field_size(const BoltzField *field);

/* Appends the JSON form with no values: the time, the quantity, and the axes with their names. */
void boltz_field_describe(const BoltzField *field, BoltzBuffer *out);

/* How many values it has, and the most bytes that it holds between reads, besides a copy of the output. */
size_t boltz_field_count(const BoltzField *field);
size_t boltz_field_memory(const BoltzField *field);

/* Writes the next bytes and returns their count: 0 at the end, -1 if memory ran out. */
ssize_t boltz_field_read(BoltzField *field, char *bytes, size_t capacity);
void boltz_field_close(BoltzField *field);

#endif
