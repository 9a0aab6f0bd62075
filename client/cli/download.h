/* Getting a job's result or field in the form that --json, --format and -o ask for. */
#ifndef BOLTZ_CLI_DOWNLOAD_H
#define BOLTZ_CLI_DOWNLOAD_H

#include "client/cli/jobs.h"

typedef enum { FORMAT_TABLE, FORMAT_JSON, FORMAT_CSV, FORMAT_NPY, FORMAT_VTK, FORMAT_COUNT } Format;

/* Chooses among the formats from `first`, the default, to `last`, and checks that the output can be written. */
bool choose_format(const Options *options, Format first, Format last, Format *format);

bool download_result(Connection *connection, const JobId *id, const Options *options, Format format);
bool download_field(Connection *connection, const JobId *id, const Options *options, Format format);

#endif
