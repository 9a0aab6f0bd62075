/* The header that frames are cut and checked by. */
#include "protocol/frame/layout.h"

#include <endian.h>
#include <stdint.h>
#include <string.h>
#include <zlib.h>

static const char magic[4] = {'B', 'L', 'T', 'Z'};

/* Offsets in the header. The checksum covers everything but itself. */
enum { VERSION_AT = 4, KIND_AT = 6, SIZE_AT = 8, CHECKSUM_AT = 12 };

static uint64_t load(const unsigned char *bytes, size_t size) {
    uint64_t value = 0;
    memcpy(&value, bytes, size);
    return le64toh(value);
}

static void store(void *bytes, uint64_t value, size_t size) {
    value = htole64(value);
    memcpy(bytes, &value, size);
}

static uint32_t checksum(const unsigned char *frame, size_t size) {
    return crc32_z(crc32_z(0, frame, CHECKSUM_AT), frame + BOLTZ_FRAME_HEADER_SIZE, size - BOLTZ_FRAME_HEADER_SIZE);
}

void boltz_frame_encode(BoltzBuffer *out, const BoltzFrame *frame) {
    const size_t start = out->size;
    boltz_buffer_extend(out, BOLTZ_FRAME_HEADER_SIZE);
    frame_write_fields(out, frame);
    const size_t size = out->size - start;
    out->failed |= size > BOLTZ_FRAME_MAX_SIZE;
    if (out->failed)
        return;
    unsigned char *header = (unsigned char *)out->data + start;
    memcpy(header, magic, sizeof magic);
    store(header + VERSION_AT, BOLTZ_FRAME_VERSION, 2);
    store(header + KIND_AT, frame->kind, 2);
    store(header + SIZE_AT, size, 4);
    store(header + CHECKSUM_AT, checksum(header, size), 4);
}

#define DAMAGED(error, cause) BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "a frame is damaged: " cause)

BoltzStatus boltz_frame_peek(const void *header, BoltzFrameKind *kind, size_t *size, BoltzError *error) {
    const unsigned char *bytes = header;
    const unsigned version = load(bytes + VERSION_AT, 2), number = load(bytes + KIND_AT, 2);
    if (memcmp(bytes, magic, sizeof magic) != 0 || version == 0)
        return DAMAGED(error, "it does not start like one");
    if (version > BOLTZ_FRAME_VERSION)
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "",
                          "a frame has format %u, from a newer version; this one reads up to format %d", version,
                          BOLTZ_FRAME_VERSION);
    *size = load(bytes + SIZE_AT, 4);
    if (number < BOLTZ_FRAME_STARTED || number > BOLTZ_FRAME_ESTIMATE || *size < BOLTZ_FRAME_HEADER_SIZE ||
        *size > BOLTZ_FRAME_MAX_SIZE)
        return DAMAGED(error, "its kind or size is impossible");
    *kind = number;
    return BOLTZ_OK;
}

BoltzStatus boltz_frame_decode(BoltzBytes bytes, BoltzFrame *frame, BoltzError *error) {
    const unsigned char *start = bytes.data;
    size_t size = 0;
    memset(frame, 0, sizeof *frame);
    if (bytes.size < BOLTZ_FRAME_HEADER_SIZE)
        return DAMAGED(error, "it is cut short");
    BOLTZ_TRY(boltz_frame_peek(start, &frame->kind, &size, error));
    if (size != bytes.size)
        return DAMAGED(error, "it is not of the size that it states");
    if (load(start + CHECKSUM_AT, 4) != checksum(start, size))
        return DAMAGED(error, "its checksum is wrong");

    const BoltzBytes fields = {start + BOLTZ_FRAME_HEADER_SIZE, size - BOLTZ_FRAME_HEADER_SIZE};
    const Codec read = frame_read_fields((int)load(start + VERSION_AT, 2), fields, frame);
    const bool exhausted = frame->memory.failed;
    if (!read.damaged && !exhausted)
        return BOLTZ_OK;
    boltz_frame_release(frame);
    if (read.newer)
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "",
                          "a frame has fields from a newer version, which this one cannot read");
    return exhausted ? BOLTZ_FAIL_MEMORY(error) : DAMAGED(error, "its contents are impossible");
}

BoltzStatus boltz_frame_decode_output(BoltzBytes bytes, BoltzFrame *frame, BoltzError *error) {
    BOLTZ_TRY(boltz_frame_decode(bytes, frame, error));
    if (frame->kind == BOLTZ_FRAME_OUTPUT)
        return BOLTZ_OK;
    boltz_frame_release(frame);
    return DAMAGED(error, "it should hold an output");
}

void boltz_frame_release(BoltzFrame *frame) {
    boltz_arena_release(&frame->memory);
}
