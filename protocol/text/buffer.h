/* Bytes that are borrowed, and bytes that grow. */
#ifndef BOLTZ_TEXT_BUFFER_H
#define BOLTZ_TEXT_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const void *data; /* NULL: absent */
    size_t size;
} BoltzBytes;

/* Starts as all zeros. After any append, `data` comes from malloc and has a NUL after its `size` bytes. Once memory
 * has run out, `failed` stays set and appends do nothing, so a writer checks once at the end. */
typedef struct {
    char *data;
    size_t size, capacity;
    bool failed;
} BoltzBuffer;

/* Adds `size` bytes for the caller to fill, or returns NULL. */
char *boltz_buffer_extend(BoltzBuffer *buffer, size_t size);
void boltz_buffer_append(BoltzBuffer *buffer, const void *data, size_t size);
void boltz_buffer_text(BoltzBuffer *buffer, const char *text);
void boltz_buffer_printf(BoltzBuffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Keeps the first `size` bytes. */
void boltz_buffer_truncate(BoltzBuffer *buffer, size_t size);
void boltz_buffer_release(BoltzBuffer *buffer);

static inline BoltzBytes boltz_buffer_bytes(const BoltzBuffer *buffer) {
    return (BoltzBytes){buffer->data, buffer->size};
}

#endif
