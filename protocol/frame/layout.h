/* The fields that follow a frame's header. */
#ifndef BOLTZ_FRAME_LAYOUT_H
#define BOLTZ_FRAME_LAYOUT_H

#include "protocol/frame.h"

void frame_write_fields(BoltzBuffer *out, const BoltzFrame *frame);

/* Fills in a frame that is zero but for its kind. False if the fields are impossible, or not exactly `bytes`. */
bool frame_read_fields(BoltzBytes bytes, BoltzFrame *frame);

#endif
