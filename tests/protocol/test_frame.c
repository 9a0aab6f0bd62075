#include "tests/protocol/checks.h"

#include <stdio.h>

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
    assert_memory_equal(frame.checkpoint.state.coefficients, sent.state.coefficients, 25 * sizeof(double));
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stored_frames_of_format_1_stay_readable), cmocka_unit_test(a_checkpoint_keeps_its_arrays),
        cmocka_unit_test(any_flipped_bit_or_cut_is_noticed), cmocka_unit_test(a_newer_format_is_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
