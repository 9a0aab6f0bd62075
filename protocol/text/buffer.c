#include "protocol/text/buffer.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(BoltzBuffer *buffer, size_t size) {
    if (size < buffer->capacity - buffer->size)
        return true;
    if (size > SIZE_MAX / 4 || buffer->capacity > SIZE_MAX / 4)
        return false;
    const size_t needed = buffer->size + size + 1, grown = buffer->capacity + buffer->capacity / 2 + 128;
    const size_t capacity = needed > grown ? needed : grown;
    char *data = realloc(buffer->data, capacity);
    if (!data)
        return false;
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

char *boltz_buffer_extend(BoltzBuffer *buffer, size_t size) {
    if (buffer->failed || !make_room(buffer, size)) {
        buffer->failed = true;
        return NULL;
    }
    char *added = buffer->data + buffer->size;
    buffer->size += size;
    added[size] = '\0';
    return added;
}

void boltz_buffer_append(BoltzBuffer *buffer, const void *data, size_t size) {
    char *added = boltz_buffer_extend(buffer, size);
    if (added && size)
        memcpy(added, data, size);
}

void boltz_buffer_text(BoltzBuffer *buffer, const char *text) {
    boltz_buffer_append(buffer, text, strlen(text));
}

void boltz_buffer_printf(BoltzBuffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        buffer->failed = true;
        return;
    }
    boltz_buffer_append(buffer, text, (size_t)length);
    free(text);
}

void boltz_buffer_truncate(BoltzBuffer *buffer, size_t size) {
    if (size >= buffer->size)
        return;
    buffer->size = size;
    buffer->data[size] = '\0';
}

void boltz_buffer_release(BoltzBuffer *buffer) {
    free(buffer->data);
    *buffer = (BoltzBuffer){0};
}
