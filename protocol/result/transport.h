/* The records of the task `transport` in the job's units, as JSON and as CSV. */
#ifndef BOLTZ_RESULT_TRANSPORT_H
#define BOLTZ_RESULT_TRANSPORT_H

#include "protocol/frame.h"

/* The members "transport" and "units" of a result. */
void transport_write_json(BoltzBuffer *out, const BoltzSubject *subject, const BoltzReport *report);
void transport_write_units(BoltzBuffer *out);

void transport_write_csv(BoltzBuffer *out, const BoltzSubject *subject, const BoltzReport *report);

#endif
