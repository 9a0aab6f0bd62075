/* The numbers, texts and sections that frames are made of. One description of a frame serves both directions: a codec
 * either appends each field or fills it in. Every field is eight bytes, little-endian, except for the bytes of a text.
 *
 * From format 2 on, a section starts with its size. So a section can gain fields at its end with no new format: a
 * reader gives a default to those that an older writer left out, and refuses a section with more than it knows. */
#ifndef BOLTZ_FRAME_CODEC_H
#define BOLTZ_FRAME_CODEC_H

#include "core/base/arena.h"
#include "protocol/text/buffer.h"

typedef struct {
    int version;
    BoltzBuffer *out;              /* NULL when decoding */
    const unsigned char *at, *end; /* the end is that of the innermost section */
    BoltzArena *memory;
    bool damaged, newer;
} Codec;

void codec_require(Codec *codec, bool condition);

/* Decoding yields 0 for a value past `most`. */
long codec_count(Codec *codec, long value, long most);
void codec_numbers(Codec *codec, double *values, size_t count);
void codec_text(Codec *codec, char *text, size_t capacity);

/* An array that the frame only points to. */
const double *codec_array(Codec *codec, const double *values, size_t count);

#define COUNT(field, most) ((field) = codec_count(codec, field, most))
#define NUMBER(field) codec_numbers(codec, &(field), 1)
#define VECTOR(field) codec_numbers(codec, field, 3)

typedef struct {
    size_t size_at;                 /* when encoding */
    const unsigned char *outer_end; /* when decoding */
} CodecSection;

CodecSection codec_open(Codec *codec);
void codec_close(Codec *codec, CodecSection section);

/* Whether the section holds the fields that follow. Format 1 has none of them. */
bool codec_has_more(const Codec *codec);

#endif
