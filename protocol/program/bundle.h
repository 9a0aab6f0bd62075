/* Several named files as one run of bytes, so that a job's data is stored and passed on as one thing however many
 * species it is for. docs/formats.md has the layout. Bytes that are no bundle are one file, named "data". */
#ifndef BOLTZ_PROGRAM_BUNDLE_H
#define BOLTZ_PROGRAM_BUNDLE_H

#include "protocol/text/buffer.h"

#define BOLTZ_DEFAULT_PART "data"

enum { BOLTZ_MAX_PARTS = 8, BOLTZ_PART_NAME_SIZE = 256 };

typedef struct {
    char name[BOLTZ_PART_NAME_SIZE];
    BoltzBytes content; /* borrowed */
} BoltzPart;

typedef struct {
    int count;
    BoltzPart parts[BOLTZ_MAX_PARTS];
} BoltzBundle;

/* Appends a part to an empty buffer or to a bundle. */
void boltz_bundle_add(BoltzBuffer *bundle, const char *name, BoltzBytes content);

/* NULL data has no parts. Returns what is wrong, or NULL. */
const char *boltz_bundle_read(BoltzBytes bytes, BoltzBundle *bundle);

/* The index of a part, whatever the case of its name's letters; or -1. */
int boltz_bundle_find(const BoltzBundle *bundle, const char *name);

/* Takes a command line's FILE or NAME=FILE apart. The name of a file that exists is never split. Returns the file. */
const char *boltz_split_part(const char *argument, char name[BOLTZ_PART_NAME_SIZE]);

#endif
