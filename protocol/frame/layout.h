/* The fields that follow a frame's header. */
#ifndef BOLTZ_FRAME_LAYOUT_H
#define BOLTZ_FRAME_LAYOUT_H

#include "protocol/frame.h"
#include "protocol/frame/codec.h"

void frame_write_fields(BoltzBuffer *out, const BoltzFrame *frame);

/* Fills in a frame that is zero but for its kind. The codec is damaged if the fields are impossible, or not exactly
 * `bytes`. */
Codec frame_read_fields(int version, BoltzBytes bytes, BoltzFrame *frame);

#endif
