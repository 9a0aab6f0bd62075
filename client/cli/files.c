#include "client/cli/files.h"

#include "client/cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Sixteen times what a daemon takes by default. It stops an endless stream from filling the memory. */
enum { MAX_INPUT_MEBIBYTES = 1024 };

bool is_standard_stream(const char *path) {
    return !path || strcmp(path, "-") == 0;
}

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

bool check_writable(const char *path) {
    struct stat status;
    if (is_standard_stream(path))
        return true;
    if (lstat(path, &status) != 0) {
        const int probe = open(path, O_WRONLY | O_CREAT | O_EXCL, 0600);
        if (probe >= 0 && close(probe) == 0 && unlink(path) == 0)
            return true;
    } else if (S_ISDIR(status.st_mode)) {
        errno = EISDIR;
    } else if (access(path, W_OK) == 0) {
        return true;
    }
    return FAIL_USAGE("cannot write %s: %s", path, strerror(errno));
}

bool write_file(const char *path, const BoltzBuffer *contents) {
    if (contents->failed)
        return FAIL_MEMORY();
    if (is_standard_stream(path)) {
        fwrite(contents->data, 1, contents->size, stdout);
        return true; /* main checks the stream once, at the end */
    }
    FILE *stream = fopen(path, "wb");
    bool written = stream && fwrite(contents->data, 1, contents->size, stream) == contents->size;
    if (stream && fclose(stream) != 0)
        written = false;
    return written || FAIL("cannot write %s: %s", path, strerror(errno));
}
