/* Frames, one after another, in a file or a pipe. */
#ifndef BOLTZ_SERVER_FRAME_FILE_H
#define BOLTZ_SERVER_FRAME_FILE_H

#include "protocol/frame.h"

#include <stdio.h>

/* Replaces `bytes` with the next frame. With `skip_outputs`, passes over all but the header of an output. */
bool frame_file_read(FILE *file, bool skip_outputs, BoltzFrameKind *kind, BoltzBuffer *bytes);

#endif
