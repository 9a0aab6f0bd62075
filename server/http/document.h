/* A stored job as JSON. */
#ifndef BOLTZ_SERVER_HTTP_DOCUMENT_H
#define BOLTZ_SERVER_HTTP_DOCUMENT_H

#include "server/store/store.h"

void write_job(BoltzBuffer *out, const JobRecord *job);
void write_progress(BoltzBuffer *out, const char *key, const JobRecord *job);

#endif
