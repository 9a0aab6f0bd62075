/* The size in a gzip file's trailer may lie, and covers only the last of several members, so the bytes are counted. */
#include "protocol/table/gzip.h"

#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW_BITS = 16 + MAX_WBITS, PIECE_BYTES = 1 << 15 };

typedef enum { WHOLE, TRUNCATED, DAMAGED, TOO_LARGE, NO_MEMORY } Outcome;

bool gzip_has_signature(BoltzBytes file) {
    return file.size >= 2 && memcmp(file.data, "\x1F\x8B", 2) == 0;
}

/* Tapes and some archivers pad a file with zeros. */
static bool is_padding(const unsigned char *at, const unsigned char *end) {
    while (at < end && *at == 0)
        at++;
    return at == end;
}

/* Counts the contents in `size`, and appends them to `contents` unless that is NULL. */
static Outcome inflate_members(BoltzBytes file, size_t most, size_t *size, BoltzBuffer *contents) {
    const unsigned char *end = (const unsigned char *)file.data + file.size;
    unsigned char piece[PIECE_BYTES];
    z_stream stream = {.next_in = file.data};
    int status = inflateInit2(&stream, GZIP_WINDOW_BITS);
    for (*size = 0; status == Z_OK && *size <= most;) {
        stream.avail_in = end - stream.next_in < INT_MAX ? end - stream.next_in : INT_MAX;
        stream.next_out = piece;
        stream.avail_out = sizeof piece;
        status = inflate(&stream, Z_NO_FLUSH);
        *size += sizeof piece - stream.avail_out;
        if (contents)
            boltz_buffer_append(contents, piece, sizeof piece - stream.avail_out);
        if (status == Z_STREAM_END && !is_padding(stream.next_in, end))
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (status == Z_MEM_ERROR || (contents && contents->failed))
        return NO_MEMORY;
    return *size > most ? TOO_LARGE : status == Z_STREAM_END ? WHOLE : status == Z_BUF_ERROR ? TRUNCATED : DAMAGED;
}

bool gzip_unpack(BoltzBytes file, size_t most, BoltzBuffer *contents, BoltzFaults *faults) {
    size_t size;
    Outcome outcome = inflate_members(file, most, &size, NULL);
    if (outcome == WHOLE)
        outcome = inflate_members(file, most, &size, contents);
    if (outcome == NO_MEMORY)
        return boltz_fault_no_memory(faults);
    if (outcome == TOO_LARGE)
        return boltz_fault(faults, BOLTZ_OVERSIZED, BOLTZ_TABLE_PLACE,
                           "the gzip file unpacks to more than the limit of %zu bytes", most);
    return outcome == WHOLE ||
           BOLTZ_TABLE_FAULT(faults, "the gzip file is %s", outcome == TRUNCATED ? "truncated" : "damaged");
}
