#include "protocol/text/decode.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name; /* NULL: UTF-8 */
    size_t mark_size;
} Encoding;

static bool starts_with(BoltzBytes input, const char *mark, size_t size) {
    return input.size >= size && memcmp(input.data, mark, size) == 0;
}

/* Without a mark, the zero bytes of the first characters tell: they are ASCII in every format that we read. */
static Encoding detect(BoltzBytes input) {
    static const struct {
        const char *mark;
        Encoding encoding;
    } marked[] = {{"\xEF\xBB\xBF", {NULL, 3}},
                  {"\xFF\xFE\0\0", {"UTF-32LE", 4}},
                  {"\0\0\xFE\xFF", {"UTF-32BE", 4}},
                  {"\xFF\xFE", {"UTF-16LE", 2}},
                  {"\xFE\xFF", {"UTF-16BE", 2}}};
    for (size_t i = 0; i < sizeof marked / sizeof *marked; i++)
        if (starts_with(input, marked[i].mark, marked[i].encoding.mark_size))
            return marked[i].encoding;

    static const char *const by_nonzero_bytes[16] = {
        [0x1] = "UTF-32LE", [0x8] = "UTF-32BE", [0x5] = "UTF-16LE", [0xA] = "UTF-16BE"};
    const unsigned char *bytes = input.data;
    unsigned nonzero = 0;
    for (unsigned i = 0; input.size >= 4 && i < 4; i++)
        nonzero |= (unsigned)(bytes[i] != 0) << i;
    return (Encoding){by_nonzero_bytes[nonzero], 0};
}

static bool convert(BoltzBytes input, Encoding encoding, BoltzBuffer *text, BoltzTextError *error) {
    char *from = (char *)input.data + encoding.mark_size;
    size_t left = input.size - encoding.mark_size;
    iconv_t converter = iconv_open("UTF-8", encoding.name);
    if (converter == (iconv_t)-1) { /* NOLINT(performance-no-int-to-ptr): iconv's own convention */
        snprintf(error->detail, sizeof error->detail, "this system cannot read %s; save it as UTF-8", encoding.name);
        return false;
    }
    bool valid = true;
    while (left && valid && !text->failed) {
        char piece[16384], *to = piece;
        size_t room = sizeof piece;
        valid = iconv(converter, &from, &left, &to, &room) != (size_t)-1 || errno == E2BIG;
        boltz_buffer_append(text, piece, sizeof piece - room);
    }
    iconv_close(converter);
    if (!valid)
        snprintf(error->detail, sizeof error->detail, "invalid or truncated %s at byte %zu", encoding.name,
                 input.size - left + 1);
    return valid;
}

bool boltz_text_decode(BoltzBytes input, BoltzBuffer *text, BoltzTextError *error) {
    const Encoding encoding = detect(input);
    error->failure = BOLTZ_TEXT_MALFORMED;
    boltz_buffer_extend(text, 0);
    if (encoding.name && !convert(input, encoding, text, error))
        return false;
    if (!encoding.name && input.size) {
        /* A tool that adds a mark to a file that has one leaves two. */
        while (starts_with(input, "\xEF\xBB\xBF", 3))
            input = (BoltzBytes){(const char *)input.data + 3, input.size - 3};
        boltz_buffer_append(text, input.data, input.size);
    }
    if (text->failed)
        *error = (BoltzTextError){BOLTZ_TEXT_NO_MEMORY, "out of memory"};
    return !text->failed;
}

size_t boltz_utf8_length(const char *text, size_t available) {
    const unsigned char *bytes = (const unsigned char *)text;
    if (available == 0 || bytes[0] < 0x80)
        return available != 0;
    const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4 || length > available)
        return 0;
    unsigned long code_point = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code_point = code_point << 6 | (bytes[i] & 0x3F);
    }
    static const unsigned long least[] = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code_point >= 0xD800 && code_point < 0xE000;
    return code_point < least[length] || code_point > 0x10FFFF || surrogate ? 0 : length;
}

void boltz_utf8_append(BoltzBuffer *text, unsigned long code_point) {
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = code_point < 0x80 ? 1 : code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    unsigned char bytes[4];
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6)
        bytes[i] = 0x80 | (code_point & 0x3F);
    bytes[0] = lead[length] | code_point;
    boltz_buffer_append(text, bytes, length);
}
