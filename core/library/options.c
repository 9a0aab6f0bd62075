#include "core/library/options.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Eight species with all their pairs have about 400 keys. */
enum { MOST_ENTRIES = 1024 };

typedef enum { NUMBER, TEXT, ARRAY } Kind;

typedef struct {
    BoltzKey key;
    Kind kind;
    size_t count;
    void *value;
} Entry;

struct BoltzOptions {
    BoltzError failure; /* the first of a setter */
    int count;
    Entry entries[MOST_ENTRIES];
};

BoltzKey boltz_key(const char *format, ...) {
    BoltzKey key;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(key.text, sizeof key.text, format, arguments);
    va_end(arguments);
    return key;
}

BoltzOptions *boltz_options_create(void) {
    return calloc(1, sizeof(BoltzOptions));
}

void boltz_options_destroy(BoltzOptions *options) {
    for (int i = 0; options && i < options->count; i++)
        free(options->entries[i].value);
    free(options);
}

/* The count of entries if there is none. */
static int find(const BoltzOptions *options, const char *key) {
    int index = 0;
    while (index < options->count && strcmp(options->entries[index].key.text, key) != 0)
        index++;
    return index;
}

static BoltzStatus set(BoltzOptions *options, const char *key, Kind kind, size_t count, const void *value) {
    if (!options)
        return BOLTZ_NO_MEMORY;
    BoltzError *error = options->failure.status == BOLTZ_OK ? &options->failure : NULL;
    if (!key || !value)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, key ? key : "", "a key and its value cannot be NULL");
    Entry entry = {boltz_key("%s", key + (*key == '/')), kind, count, NULL};
    const size_t size = kind == TEXT ? 1 : sizeof(double);
    const int index = find(options, entry.key.text);
    if (index == MOST_ENTRIES)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, key, "there are more than the limit of %d keys", MOST_ENTRIES);
    if (!(entry.value = calloc(count ? count : 1, size)))
        return BOLTZ_FAIL_MEMORY(error);
    memcpy(entry.value, value, count * size);
    free(options->entries[index].value);
    options->entries[index] = entry;
    options->count += index == options->count;
    return BOLTZ_OK;
}

BoltzStatus boltz_options_set_number(BoltzOptions *options, const char *key, double number) {
    return set(options, key, NUMBER, 1, &number);
}

BoltzStatus boltz_options_set_text(BoltzOptions *options, const char *key, const char *text) {
    return set(options, key, TEXT, text ? strlen(text) + 1 : 0, text);
}

BoltzStatus boltz_options_set_array(BoltzOptions *options, const char *key, size_t count, const double *numbers) {
    return set(options, key, ARRAY, count, numbers);
}

BoltzStatus boltz_options_open(const BoltzOptions *options, BoltzArena *arena, BoltzOptionReader *reader,
                               BoltzError *error) {
    bool *used = options ? boltz_arena_alloc(arena, options->count, sizeof *used) : NULL;
    if (!used)
        return BOLTZ_FAIL_MEMORY(error);
    *reader = (BoltzOptionReader){options, arena, used, options->failure};
    return BOLTZ_OK;
}

BoltzStatus boltz_options_close(BoltzOptionReader *reader, BoltzError *error) {
    if (reader->arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < reader->options->count; i++)
        if (!reader->used[i])
            boltz_option_fault(reader, reader->options->entries[i].key,
                               "is not an option of this version, or does not go with the others");
    if (error && reader->fault.status != BOLTZ_OK)
        *error = reader->fault;
    return reader->fault.status;
}

void boltz_option_fault(BoltzOptionReader *reader, BoltzKey key, const char *cause) {
    if (reader->fault.status == BOLTZ_OK)
        boltz_set_error(&reader->fault, BOLTZ_INVALID, key.text, "%s", cause);
}

bool boltz_option_is_set(const BoltzOptionReader *reader, BoltzKey key) {
    const size_t length = strlen(key.text);
    for (int i = 0; i < reader->options->count; i++) {
        const char *other = reader->options->entries[i].key.text;
        if (strncmp(other, key.text, length) == 0 && (other[length] == '/' || !other[length]))
            return true;
    }
    return false;
}

static const Entry *take(BoltzOptionReader *reader, BoltzKey key, Kind kind, bool required) {
    static const char *const mismatches[] = {"must be a number", "must be a text", "must be an array of numbers"};
    const int index = find(reader->options, key.text);
    if (index == reader->options->count) {
        if (required)
            boltz_option_fault(reader, key, "is required");
        return NULL;
    }
    reader->used[index] = true;
    if (reader->options->entries[index].kind == kind)
        return &reader->options->entries[index];
    boltz_option_fault(reader, key, mismatches[kind]);
    return NULL;
}

double boltz_option_number(BoltzOptionReader *reader, BoltzKey key, BoltzRange range, double otherwise) {
    const Entry *entry = take(reader, key, NUMBER, isnan(otherwise));
    if (!entry)
        return otherwise;
    const double number = *(const double *)entry->value;
    if (number >= range.low && number <= range.high)
        return number;
    char cause[sizeof reader->fault.detail];
    snprintf(cause, sizeof cause, "must be %s, not %g", range.meaning, number);
    boltz_option_fault(reader, key, cause);
    return otherwise;
}

const char *boltz_option_text(BoltzOptionReader *reader, BoltzKey key, const char *otherwise) {
    const Entry *entry = take(reader, key, TEXT, !otherwise);
    return entry ? entry->value : otherwise ? otherwise : "";
}

int boltz_option_choice(BoltzOptionReader *reader, BoltzKey key, const char *const *names, int otherwise) {
    const char *text = boltz_option_text(reader, key, otherwise < 0 ? NULL : names[otherwise]);
    char cause[sizeof reader->fault.detail] = "must be one of";
    for (int i = 0; names[i]; i++) {
        if (strcmp(text, names[i]) == 0)
            return i;
        const size_t length = strlen(cause);
        snprintf(cause + length, sizeof cause - length, "%s \"%.64s\"", i ? "," : "", names[i]);
    }
    boltz_option_fault(reader, key, cause);
    return 0;
}

const double *boltz_option_array(BoltzOptionReader *reader, BoltzKey key, size_t *count) {
    const Entry *entry = take(reader, key, ARRAY, false);
    *count = entry ? entry->count : 0;
    return entry ? entry->value : NULL;
}
