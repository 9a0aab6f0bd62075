/* Files that a program writes for its user. The contents gather in a file without a name, and take their place only
 * when they are complete, so a failure or Ctrl-C leaves the earlier file and nothing else. The path "-" or NULL is
 * standard output. On failure, errno says why. */
#ifndef BOLTZ_PROGRAM_OUTPUT_FILE_H
#define BOLTZ_PROGRAM_OUTPUT_FILE_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

bool is_standard_stream(const char *path);

/* Finds a mistyped path before the work whose result goes there, and leaves an existing file as it is. */
bool output_is_writable(const char *path);

/* Where to gather data on its way to `path`: its own folder, which should have the room, or else TMPDIR. */
void scratch_folder(const char *path, char folder[PATH_MAX]);

/* An empty file without a name in that folder; -1 on failure. */
int scratch_open(const char *path);

bool write_all(int descriptor, const void *bytes, size_t size);

/* Writes the whole of the file `source`, wherever its position is. */
bool copy_all(int source, int target);

/* Makes the contents of `scratch` those of `path`. */
bool output_commit(int scratch, const char *path);

#endif
