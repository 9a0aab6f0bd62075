#include "server/base/file.h"

#include <errno.h>
#include <stdio.h>

bool file_read(const char *path, size_t limit, BoltzBuffer *contents) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    char block[1 << 16];
    size_t count;
    do {
        count = fread(block, 1, sizeof block, file);
        boltz_buffer_append(contents, block, count);
    } while (count == sizeof block && !contents->failed && contents->size <= limit);
    const int cause = ferror(file) ? errno : contents->failed ? ENOMEM : contents->size > limit ? EFBIG : 0;
    fclose(file);
    errno = cause;
    return cause == 0;
}
