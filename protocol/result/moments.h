/* The moments of one output in the job's units, as JSON and as CSV. */
#ifndef BOLTZ_RESULT_MOMENTS_H
#define BOLTZ_RESULT_MOMENTS_H

#include "protocol/frame.h"

void moments_write_json(BoltzBuffer *out, const BoltzSubject *subject, const BoltzOutput *output);

/* The header line if `output` is NULL. */
void moments_write_csv(BoltzBuffer *out, const BoltzSubject *subject, const BoltzOutput *output);

/* The member "units" of a result. */
void moments_write_units(BoltzBuffer *out, const BoltzSubject *subject);

#endif
