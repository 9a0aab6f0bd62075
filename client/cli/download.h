/* Getting a job's result or field in the form that --json, --format and -o ask for. */
#ifndef BOLTZ_CLI_DOWNLOAD_H
#define BOLTZ_CLI_DOWNLOAD_H

#include "client/cli/jobs.h"
#include "protocol/program/format.h"

/* Chooses among the `allowed` formats, whose first is the default, and checks that the output can be written. */
bool choose_format(const Options *options, unsigned allowed, Format *format);

bool download_result(Connection *connection, const JobId *id, const Options *options, Format format);

bool download_integral(Connection *connection, const JobId *id, const Options *options, Format format);

/* FORMAT_NETCDF gives the whole run. */
bool download_field(Connection *connection, const JobId *id, const Options *options, Format format);

#endif
