#include "protocol/text/json_write.h"

#include "protocol/text/decode.h"
#include "protocol/text/number.h"

#include <string.h>

static void write_quoted(BoltzBuffer *out, const char *text) {
    boltz_buffer_text(out, "\"");
    for (const char *end = text + strlen(text); text < end;) {
        const size_t length = boltz_utf8_length(text, end - text);
        if (length == 0)
            boltz_utf8_append(out, 0xFFFD);
        else if (*text == '"' || *text == '\\')
            boltz_buffer_append(out, (char[]){'\\', *text}, 2);
        else if ((unsigned char)*text < 0x20 || *text == 0x7F)
            boltz_buffer_printf(out, "\\u%04x", (unsigned)*text);
        else
            boltz_buffer_append(out, text, length);
        text += length ? length : 1;
    }
    boltz_buffer_text(out, "\"");
}

static void begin_value(BoltzBuffer *out, const char *key) {
    if (out->size && !strchr("{[:, \n", out->data[out->size - 1]))
        boltz_buffer_text(out, ",");
    if (key) {
        write_quoted(out, key);
        boltz_buffer_text(out, ":");
    }
}

void boltz_json_open(BoltzBuffer *out, const char *key, char bracket) {
    begin_value(out, key);
    boltz_buffer_append(out, &bracket, 1);
}

void boltz_json_close(BoltzBuffer *out, char bracket) {
    boltz_buffer_append(out, &bracket, 1);
}

void boltz_json_string(BoltzBuffer *out, const char *key, const char *text) {
    begin_value(out, key);
    if (text)
        write_quoted(out, text);
    else
        boltz_buffer_text(out, "null");
}

void boltz_json_number(BoltzBuffer *out, const char *key, double value) {
    begin_value(out, key);
    boltz_buffer_number(out, value, "null");
}

void boltz_json_numbers(BoltzBuffer *out, const char *key, const double *values, size_t count) {
    boltz_json_open(out, key, '[');
    for (size_t i = 0; i < count; i++)
        boltz_json_number(out, NULL, values[i]);
    boltz_json_close(out, ']');
}

void boltz_json_bool(BoltzBuffer *out, const char *key, bool value) {
    boltz_json_raw(out, key, value ? "true" : "false");
}

void boltz_json_raw(BoltzBuffer *out, const char *key, const char *json) {
    begin_value(out, key);
    boltz_buffer_text(out, json);
}
