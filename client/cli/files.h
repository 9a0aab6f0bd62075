/* Whole files in and out. The path "-" is standard input or output. Every function reports its own failure. */
#ifndef BOLTZ_CLI_FILES_H
#define BOLTZ_CLI_FILES_H

#include "protocol/program/output_file.h"
#include "protocol/text/buffer.h"

bool read_file(const char *path, BoltzBuffer *contents);

/* Reports errno as the reason why `path` could not be written. */
bool fail_to_write(const char *path);

bool write_file(const char *path, const BoltzBuffer *contents);

#endif
