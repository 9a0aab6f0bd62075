/* What a plan tells the writer. The head is a JSON object with these members:
 *
 *     outputs      how many will follow
 *     parameters   those of each field, as text by name
 *     error        the error estimate, even a provisional one
 *     result       the job's result, with one record of moments */
#ifndef BOLTZ_DATASET_HEAD_H
#define BOLTZ_DATASET_HEAD_H

#include "protocol/dataset.h"
#include "protocol/text/document.h"

/* Reads JSON that this program wrote, and releases `text`. NULL on failure. */
json_object *dataset_parse(BoltzBuffer *text, BoltzFaults *faults);

/* The records of a mixture's species; NULL for one gas. */
json_object *head_species(json_object *head);

/* Whether an output has a field for each species, rather than just one. */
bool head_has_species_axis(json_object *head);
size_t head_fields_per_output(json_object *head);

/* One of those, as NPY. `*description` gets its JSON form without values, to be released. NULL on failure. */
BoltzField *head_open_field(json_object *head, size_t index, BoltzBytes output, const BoltzLimits *limits,
                            json_object **description, BoltzFaults *faults);

#endif
