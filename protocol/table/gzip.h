/* Files compressed with gzip. */
#ifndef BOLTZ_TABLE_GZIP_H
#define BOLTZ_TABLE_GZIP_H

#include "protocol/table/table.h"

bool gzip_has_signature(BoltzBytes file);

/* Takes memory only once the contents are known to be whole and within `most` bytes. */
bool gzip_unpack(BoltzBytes file, size_t most, BoltzBuffer *contents, BoltzFaults *faults);

#endif
