#ifndef BOLTZ_SERVER_FILE_H
#define BOLTZ_SERVER_FILE_H

#include "protocol/text/buffer.h"

/* Appends a whole file or pipe. On failure errno says why: EFBIG past `limit` bytes. */
bool file_read(const char *path, size_t limit, BoltzBuffer *contents);

#endif
