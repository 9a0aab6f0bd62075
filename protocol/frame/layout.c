/* One description of each frame serves both directions: a codec either appends the fields or fills them in. Every
 * field is eight bytes, little-endian, except for the bytes of a text. A change to any layout needs a new
 * BOLTZ_FRAME_VERSION, and the old layout must stay readable. */
#include "protocol/frame/layout.h"

#include <endian.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    BoltzBuffer *out; /* NULL when decoding */
    const unsigned char *at, *end;
    BoltzArena *memory;
    bool damaged;
} Codec;

static void require(Codec *codec, bool condition) {
    codec->damaged |= !condition;
}

static void code_bytes(Codec *codec, void *bytes, size_t size) {
    if (codec->out) {
        boltz_buffer_append(codec->out, bytes, size);
        return;
    }
    require(codec, size <= (size_t)(codec->end - codec->at));
    if (codec->damaged)
        return;
    memcpy(bytes, codec->at, size);
    codec->at += size;
}

static uint64_t code_word(Codec *codec, uint64_t value) {
    value = htole64(value);
    code_bytes(codec, &value, sizeof value);
    return le64toh(value);
}

/* Decoding yields 0 for a value past `most`. */
static long code_count(Codec *codec, long value, long most) {
    const uint64_t word = code_word(codec, (uint64_t)value);
    require(codec, word <= (uint64_t)most);
    return codec->out ? value : codec->damaged ? 0 : (long)word;
}

static double code_number(Codec *codec, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits = code_word(codec, bits);
    memcpy(&value, &bits, sizeof bits);
    return value;
}

static void code_numbers(Codec *codec, double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = code_number(codec, values[i]);
}

#define COUNT(field, most) ((field) = code_count(codec, field, most))
#define NUMBER(field) code_numbers(codec, &(field), 1)
#define VECTOR(field) code_numbers(codec, field, 3)

static void code_text(Codec *codec, char *text, size_t capacity) {
    code_bytes(codec, text, code_count(codec, (long)strnlen(text, capacity - 1), (long)capacity - 1));
}

/* An array that the frame only points to. */
static const double *code_array(Codec *codec, const double *values, size_t count) {
    if (codec->out) {
        for (size_t i = 0; i < count; i++)
            code_number(codec, values[i]);
        return values;
    }
    require(codec, count <= (size_t)(codec->end - codec->at) / sizeof(double));
    double *decoded = codec->damaged || !count ? NULL : boltz_arena_doubles(codec->memory, count);
    if (decoded)
        code_numbers(codec, decoded, count);
    return decoded;
}

static void code_state(Codec *codec, BoltzState *state, int dimension, bool with_coefficients) {
    BoltzSpace *space = &state->space;
    COUNT(space->dimension, 3);
    COUNT(space->basis, BOLTZ_PERIODIC);
    COUNT(space->modes, BOLTZ_MAX_WIDTH - 1);
    NUMBER(space->scale);
    VECTOR(state->centre);
    NUMBER(state->speed);
    NUMBER(state->amplitude);
    VECTOR(state->min);
    VECTOR(state->max);
    require(codec, space->dimension == dimension && space->modes >= 2 && space->scale > 0 && state->speed > 0);
    require(codec, space->basis != BOLTZ_PERIODIC || space->modes % 2 == 0);
    if (with_coefficients)
        state->coefficients = code_array(codec, state->coefficients, boltz_space_size(space));
}

static void code_output(Codec *codec, BoltzOutput *output, int dimension, bool with_coefficients) {
    BoltzMoments *moments = &output->moments;
    COUNT(output->index, INT_MAX);
    NUMBER(output->time);
    require(codec, isfinite(output->time));
    NUMBER(moments->density);
    VECTOR(moments->momentum);
    NUMBER(moments->energy);
    for (int i = 0; i < 3; i++)
        VECTOR(moments->momentum_flux[i]);
    VECTOR(moments->energy_flux);
    VECTOR(moments->velocity);
    NUMBER(moments->temperature);
    for (int i = 0; i < 3; i++)
        VECTOR(moments->pressure_tensor[i]);
    VECTOR(moments->heat_flux);
    NUMBER(moments->entropy);
    code_state(codec, &output->state, dimension, with_coefficients);
}

static void code_checkpoint(Codec *codec, BoltzCheckpoint *checkpoint, int dimension) {
    NUMBER(checkpoint->time);
    COUNT(checkpoint->next_output, INT_MAX);
    code_state(codec, &checkpoint->state, dimension, true);
    COUNT(checkpoint->history_count, BOLTZ_FRAME_MAX_SIZE);
    checkpoint->history = code_array(codec, checkpoint->history, checkpoint->history_count);
}

static void code_choices(Codec *codec, BoltzChoices *choices) {
    BoltzSettings *settings = &choices->settings;
    COUNT(settings->algorithm, BOLTZ_FOURIER);
    NUMBER(settings->accuracy);
    COUNT(settings->modes, BOLTZ_MAX_WIDTH - 1);
    COUNT(settings->mapping, BOLTZ_PERIODIC);
    NUMBER(settings->scale);
    NUMBER(settings->half_width);
    COUNT(settings->has_centre, 1);
    VECTOR(settings->centre);
    COUNT(settings->directions, INT_MAX);
    NUMBER(settings->nufft_tolerance);
    COUNT(settings->skip_conservation, 1);
    COUNT(choices->radii, INT_MAX);
    COUNT(choices->centres, INT_MAX);
    NUMBER(choices->reach);
}

static void code_warnings(Codec *codec, BoltzWarnings *warnings) {
    COUNT(warnings->count, BOLTZ_MAX_WARNINGS);
    for (int i = 0; i < warnings->count; i++)
        code_text(codec, warnings->text[i], BOLTZ_WARNING_SIZE);
}

static void code_summary(Codec *codec, BoltzSummary *summary) {
    BoltzReport *report = &summary->report;
    code_choices(codec, &report->choices);
    NUMBER(report->error_estimate);
    NUMBER(report->projection_error);
    NUMBER(report->quadrature_error);
    NUMBER(report->time_error);
    NUMBER(report->initial_correction);
    code_warnings(codec, &report->warnings);
    COUNT(report->evaluations, LONG_MAX);
    COUNT(report->steps, LONG_MAX);
    COUNT(report->rejected_steps, LONG_MAX);
    NUMBER(report->evaluation_seconds);
    NUMBER(report->setup_seconds);
    COUNT(summary->threads, INT_MAX);
    COUNT(summary->ranks, INT_MAX);
    COUNT(summary->instructions, BOLTZ_INSTRUCTION_SETS - 1);
}

static void code_estimate(Codec *codec, BoltzEstimate *estimate) {
    code_choices(codec, &estimate->choices);
    NUMBER(estimate->seconds);
    NUMBER(estimate->memory_bytes);
    COUNT(estimate->faster_algorithm, BOLTZ_FOURIER);
    NUMBER(estimate->faster_seconds);
    code_warnings(codec, &estimate->warnings);
}

static void code_frame(Codec *codec, BoltzFrame *frame) {
    BoltzSubject *subject = &frame->subject;
    COUNT(subject->task, BOLTZ_COLLIDE);
    COUNT(subject->dimension, 3);
    NUMBER(subject->particle_mass);
    require(codec,
            subject->dimension >= 2 || frame->kind == BOLTZ_FRAME_PROGRESS || frame->kind == BOLTZ_FRAME_FAILURE);
    switch (frame->kind) {
    case BOLTZ_FRAME_STARTED:
    case BOLTZ_FRAME_SUMMARY:
        code_summary(codec, &frame->summary);
        break;
    case BOLTZ_FRAME_OUTPUT:
    case BOLTZ_FRAME_MOMENTS:
        code_output(codec, &frame->output, subject->dimension, frame->kind == BOLTZ_FRAME_OUTPUT);
        break;
    case BOLTZ_FRAME_CHECKPOINT:
        code_checkpoint(codec, &frame->checkpoint, subject->dimension);
        break;
    case BOLTZ_FRAME_PROGRESS:
        NUMBER(frame->progress.fraction);
        NUMBER(frame->progress.time);
        break;
    case BOLTZ_FRAME_FAILURE:
        COUNT(frame->failure.status, BOLTZ_INTERNAL);
        code_text(codec, frame->failure.place, sizeof frame->failure.place);
        code_text(codec, frame->failure.detail, sizeof frame->failure.detail);
        break;
    case BOLTZ_FRAME_ESTIMATE:
        code_estimate(codec, &frame->estimate);
        break;
    }
}

void frame_write_fields(BoltzBuffer *out, const BoltzFrame *frame) {
    BoltzFrame copy = *frame;
    code_frame(&(Codec){.out = out}, &copy);
}

bool frame_read_fields(BoltzBytes bytes, BoltzFrame *frame) {
    const unsigned char *start = bytes.data;
    Codec codec = {.at = start, .end = start + bytes.size, .memory = &frame->memory};
    code_frame(&codec, frame);
    return !codec.damaged && codec.at == codec.end;
}
