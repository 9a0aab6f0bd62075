#include "tests/protocol/checks.h"

#include <endian.h>
#include <stdio.h>
#include <zlib.h>

static void assert_is_sample(BoltzBytes bytes, BoltzFrameKind kind) {
    BoltzFrame frame;
    BoltzBuffer again = {0}, expected = sample_bytes(kind, SAMPLE_3D);
    assert_ok(boltz_frame_decode(bytes, &frame, &error));
    boltz_frame_encode(&again, &frame);
    assert_int_equal(again.size, expected.size);
    assert_memory_equal(again.data, expected.data, expected.size);
    boltz_frame_release(&frame);
    boltz_buffer_release(&again);
    boltz_buffer_release(&expected);
}

static void stored_frames_of_format_1_stay_readable(void **state) {
    (void)state;
    static char stream[1 << 14];
    FILE *file = fopen("format-1.frames", "rb");
    assert_non_null(file);
    const size_t total = fread(stream, 1, sizeof stream, file);
    fclose(file);
    size_t at = 0, size = 0;
    for (BoltzFrameKind expected = BOLTZ_FRAME_STARTED, kind; expected <= BOLTZ_FRAME_ESTIMATE;
         expected++, at += size) {
        assert_ok(boltz_frame_peek(stream + at, &kind, &size, &error));
        assert_int_equal(kind, expected);
        assert_is_sample((BoltzBytes){stream + at, size}, kind);
    }
    assert_int_equal(at, total);
}

static void a_checkpoint_keeps_its_arrays(void **state) {
    (void)state;
    const BoltzCheckpoint sent = sample_frame(BOLTZ_FRAME_CHECKPOINT, SAMPLE_2D).checkpoint;
    BoltzBuffer bytes = sample_bytes(BOLTZ_FRAME_CHECKPOINT, SAMPLE_2D);
    BoltzFrame frame;
    assert_ok(boltz_frame_decode(boltz_buffer_bytes(&bytes), &frame, &error));
    boltz_buffer_release(&bytes);
    assert_near(frame.checkpoint.time, 1.875, 0);
    assert_int_equal(frame.checkpoint.next_output, 8);
    assert_int_equal(frame.checkpoint.history_count, 3);
    assert_memory_equal(frame.checkpoint.history, sent.history, 3 * sizeof(double));
    assert_memory_equal(frame.checkpoint.states->coefficients, sent.states->coefficients, 25 * sizeof(double));
    boltz_frame_release(&frame);
}

static void any_flipped_bit_or_cut_is_noticed(void **state) {
    (void)state;
    BoltzBuffer bytes = sample_bytes(BOLTZ_FRAME_OUTPUT, SAMPLE_2D);
    unsigned char *data = (unsigned char *)bytes.data;
    BoltzFrame frame;
    for (size_t bit = 0; bit < 8 * bytes.size; bit++) {
        data[bit / 8] ^= 1U << bit % 8;
        assert_int_equal(boltz_frame_decode(boltz_buffer_bytes(&bytes), &frame, NULL), BOLTZ_INTERNAL);
        data[bit / 8] ^= 1U << bit % 8;
        assert_int_equal(boltz_frame_decode((BoltzBytes){data, bit / 8}, &frame, NULL), BOLTZ_INTERNAL);
    }
    boltz_buffer_release(&bytes);
}

static void a_newer_format_is_named(void **state) {
    (void)state;
    BoltzBuffer bytes = sample_bytes(BOLTZ_FRAME_PROGRESS, (BoltzSubject){0});
    BoltzFrame frame;
    BoltzError error;
    bytes.data[4] = BOLTZ_FRAME_VERSION + 1;
    assert_int_equal(boltz_frame_decode(boltz_buffer_bytes(&bytes), &frame, &error), BOLTZ_INTERNAL);
    assert_contains(error.detail, "newer version");
    boltz_buffer_release(&bytes);
}

static void species_keep_their_own_axes(void **state) {
    (void)state;
    BoltzFrame sent = sample_frame(BOLTZ_FRAME_OUTPUT, SAMPLE_3D), frame;
    BoltzState *second = &sent.output.states[sent.output.species_count++];
    *second = sent.output.states[0];
    second->space = (BoltzSpace){3, {{BOLTZ_LOGARITHMIC, 9, 2, 0}, {BOLTZ_LOGARITHMIC, 6, 3, 2}}};
    second->rotation = (BoltzRotation){true, {{0.6, 0.8, 0}, {-0.8, 0.6, 0}, {0, 0, 1}}};
    BoltzBuffer bytes = {0};
    boltz_frame_encode(&bytes, &sent);
    assert_ok(boltz_frame_decode(boltz_buffer_bytes(&bytes), &frame, &error));
    const BoltzState *read = &frame.output.states[1];
    assert_int_equal(frame.output.species_count, 2);
    assert_true(boltz_space_is_cube(&frame.output.states->space) && !frame.output.states->rotation.turned);
    assert_true(boltz_spaces_equal(&read->space, &second->space) && read->rotation.turned);
    assert_near(read->rotation.axes[1][0], -0.8, 0);
    assert_memory_equal(read->coefficients, second->coefficients, sizeof(double[10][4]));
    boltz_frame_release(&frame);
    boltz_buffer_release(&bytes);
}

static void a_section_with_unknown_fields_is_named_as_newer(void **state) {
    (void)state;
    enum { BODY_SIZE_AT = BOLTZ_FRAME_HEADER_SIZE + 32 };
    BoltzBuffer bytes = sample_bytes(BOLTZ_FRAME_PROGRESS, (BoltzSubject){0});
    boltz_buffer_append(&bytes, "12345678", 8);
    unsigned char *data = (unsigned char *)bytes.data;
    data[8] += 8;
    data[BODY_SIZE_AT] += 8;
    const uint32_t checksum = htole32(crc32_z(crc32_z(0, data, 12), data + 16, bytes.size - 16));
    memcpy(data + 12, &checksum, sizeof checksum);
    BoltzFrame frame;
    BoltzError error;
    assert_int_equal(boltz_frame_decode(boltz_buffer_bytes(&bytes), &frame, &error), BOLTZ_INTERNAL);
    assert_contains(error.detail, "newer version");
    boltz_buffer_release(&bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(stored_frames_of_format_1_stay_readable),
                                       cmocka_unit_test(a_checkpoint_keeps_its_arrays),
                                       cmocka_unit_test(any_flipped_bit_or_cut_is_noticed),
                                       cmocka_unit_test(a_newer_format_is_named),
                                       cmocka_unit_test(species_keep_their_own_axes),
                                       cmocka_unit_test(a_section_with_unknown_fields_is_named_as_newer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
