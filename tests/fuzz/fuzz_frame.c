/* The input is a stream of frames. Their checksums are made right, so that mutations reach the decoder. */
#include "protocol/result.h"
#include "tests/fuzz/target.h"

#include <endian.h>
#include <zlib.h>

static void write_documents(BoltzBytes bytes, const BoltzFrame *frame) {
    const bool is_output = frame->kind == BOLTZ_FRAME_OUTPUT || frame->kind == BOLTZ_FRAME_MOMENTS;
    const BoltzResultPieces pieces = {NULL, is_output ? (BoltzBytes){0} : bytes, &bytes, .output_count = is_output};
    BoltzBuffer out = {0};
    if (boltz_write_result(&out, &pieces, NULL) == BOLTZ_OK)
        fuzz_check_json(&out);
    if (frame->kind == BOLTZ_FRAME_ESTIMATE) {
        boltz_write_estimate(&out, &frame->subject, &frame->estimate);
        fuzz_check_json(&out);
    }
    if (sample_field("points=3&marginal=vy", bytes, 100, &out, &(BoltzFaults){0}))
        fuzz_check_json(&out);
    if (sample_field("points=3&marginal=directions&quantity=ratio", bytes, 100, &out, &(BoltzFaults){0}))
        fuzz_check_json(&out);
    boltz_write_moments_csv(&out, &pieces, NULL);
    boltz_buffer_release(&out);
}

static void try_frame(const uint8_t *data, size_t size) {
    BoltzBuffer copy = {0};
    BoltzFrame frame;
    const uint32_t checksum =
        htole32(crc32_z(crc32_z(0, data, 12), data + BOLTZ_FRAME_HEADER_SIZE, size - BOLTZ_FRAME_HEADER_SIZE));
    boltz_buffer_append(&copy, data, size);
    memcpy(copy.data + 12, &checksum, sizeof checksum);
    if (boltz_frame_decode(boltz_buffer_bytes(&copy), &frame, NULL) == BOLTZ_OK) {
        write_documents(boltz_buffer_bytes(&copy), &frame);
        boltz_frame_release(&frame);
    }
    boltz_buffer_release(&copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    BoltzFrame frame;
    size_t length = 0;
    if (boltz_frame_decode((BoltzBytes){data, size}, &frame, NULL) == BOLTZ_OK)
        boltz_frame_release(&frame);
    while (size >= BOLTZ_FRAME_HEADER_SIZE && boltz_frame_peek(data, &frame.kind, &length, NULL) == BOLTZ_OK &&
           length <= size) {
        try_frame(data, length);
        data += length;
        size -= length;
    }
    return 0;
}
