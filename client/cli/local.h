/* run --local: boltz-solve does the work and writes the output, and this shows its events as a daemon's are shown. */
#ifndef BOLTZ_CLI_LOCAL_H
#define BOLTZ_CLI_LOCAL_H

#include "client/cli/options.h"
#include "protocol/program/format.h"

bool run_locally(const Options *options, Format format);

#endif
