#include "server/base/frame_file.h"

bool frame_file_read(FILE *file, bool skip_outputs, BoltzFrameKind *kind, BoltzBuffer *bytes) {
    size_t size;
    boltz_buffer_truncate(bytes, 0);
    char *space = boltz_buffer_extend(bytes, BOLTZ_FRAME_HEADER_SIZE);
    if (!space || fread(space, BOLTZ_FRAME_HEADER_SIZE, 1, file) != 1 ||
        boltz_frame_peek(space, kind, &size, NULL) != BOLTZ_OK)
        return false;
    size -= BOLTZ_FRAME_HEADER_SIZE;
    if (skip_outputs && *kind == BOLTZ_FRAME_OUTPUT)
        return fseeko(file, (off_t)size, SEEK_CUR) == 0;
    return (space = boltz_buffer_extend(bytes, size)) && fread(space, 1, size, file) == size;
}
