#include "protocol/frame/codec.h"

#include <endian.h>
#include <stdint.h>
#include <string.h>

void codec_require(Codec *codec, bool condition) {
    codec->damaged |= !condition;
}

static void code_bytes(Codec *codec, void *bytes, size_t size) {
    if (codec->out) {
        boltz_buffer_append(codec->out, bytes, size);
        return;
    }
    codec_require(codec, size <= (size_t)(codec->end - codec->at));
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

long codec_count(Codec *codec, long value, long most) {
    const uint64_t word = code_word(codec, (uint64_t)value);
    codec_require(codec, word <= (uint64_t)most);
    return codec->out ? value : codec->damaged ? 0 : (long)word;
}

static double code_number(Codec *codec, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits = code_word(codec, bits);
    memcpy(&value, &bits, sizeof bits);
    return value;
}

void codec_numbers(Codec *codec, double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = code_number(codec, values[i]);
}

void codec_text(Codec *codec, char *text, size_t capacity) {
    code_bytes(codec, text, codec_count(codec, (long)strnlen(text, capacity - 1), (long)capacity - 1));
}

const double *codec_array(Codec *codec, const double *values, size_t count) {
    if (codec->out) {
        for (size_t i = 0; i < count; i++)
            code_number(codec, values[i]);
        return values;
    }
    codec_require(codec, count <= (size_t)(codec->end - codec->at) / sizeof(double));
    double *decoded = codec->damaged || !count ? NULL : boltz_arena_doubles(codec->memory, count);
    if (decoded)
        codec_numbers(codec, decoded, count);
    return decoded;
}

CodecSection codec_open(Codec *codec) {
    const CodecSection section = {codec->out ? codec->out->size : 0, codec->end};
    if (codec->version < 2)
        return section;
    const uint64_t size = code_word(codec, 0);
    if (codec->out)
        return section;
    codec_require(codec, size <= (uint64_t)(codec->end - codec->at));
    if (!codec->damaged)
        codec->end = codec->at + size;
    return section;
}

void codec_close(Codec *codec, CodecSection section) {
    if (codec->version < 2)
        return;
    if (!codec->out) {
        codec->newer |= !codec->damaged && codec->at < codec->end;
        codec->damaged |= codec->newer;
        codec->end = section.outer_end;
    } else if (!codec->out->failed) {
        const uint64_t size = htole64(codec->out->size - section.size_at - sizeof size);
        memcpy(codec->out->data + section.size_at, &size, sizeof size);
    }
}

bool codec_has_more(const Codec *codec) {
    return codec->out || (codec->version >= 2 && !codec->damaged && codec->at < codec->end);
}
