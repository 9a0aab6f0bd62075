/* Whole files in and out. The path "-" is standard input or output. Every function reports its own failure. */
#ifndef BOLTZ_CLI_FILES_H
#define BOLTZ_CLI_FILES_H

#include "protocol/text/buffer.h"

/* NULL counts as "-" too. */
bool is_standard_stream(const char *path);

bool read_file(const char *path, BoltzBuffer *contents);

/* Finds a mistyped path before the work whose result goes there, and leaves an existing file as it is. */
bool check_writable(const char *path);

bool write_file(const char *path, const BoltzBuffer *contents);

#endif
