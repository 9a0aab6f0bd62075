#include "client/cli/files.h"

#include "client/cli/console.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Sixteen times what a daemon takes by default. It stops an endless stream from filling the memory. */
enum { MAX_INPUT_MEBIBYTES = 1024 };

static bool read_stream(FILE *stream, const char *path, BoltzBuffer *contents) {
    const size_t limit = (size_t)MAX_INPUT_MEBIBYTES << 20;
    struct stat status;
    bool too_large = fstat(fileno(stream), &status) == 0 && (size_t)status.st_size > limit;
    boltz_buffer_text(contents, "");
    while (!too_large && !contents->failed && !feof(stream)) {
        char piece[1 << 16];
        const size_t size = fread(piece, 1, sizeof piece, stream);
        if (ferror(stream))
            return FAIL_USAGE("cannot read %s: %s", path, strerror(errno));
        boltz_buffer_append(contents, piece, size);
        too_large = contents->size > limit;
    }
    if (too_large)
        return FAIL("%s is larger than the limit of %d MiB", path, MAX_INPUT_MEBIBYTES);
    return !contents->failed || FAIL_MEMORY();
}

bool read_file(const char *path, BoltzBuffer *contents) {
    if (is_standard_stream(path))
        return read_stream(stdin, "standard input", contents);
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return FAIL_USAGE("cannot read %s: %s", path, strerror(errno));
    const bool complete = read_stream(stream, path, contents);
    fclose(stream);
    return complete;
}

bool fail_to_write(const char *path) {
    return FAIL("cannot write %s: %s", is_standard_stream(path) ? "to standard output" : path, strerror(errno));
}

bool write_file(const char *path, const BoltzBuffer *contents) {
    if (contents->failed)
        return FAIL_MEMORY();
    const int scratch = scratch_open(path);
    const bool written =
        (scratch >= 0 && write_all(scratch, contents->data, contents->size) && output_commit(scratch, path)) ||
        fail_to_write(path);
    if (scratch >= 0)
        close(scratch);
    return written;
}
