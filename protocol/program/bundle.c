#include "protocol/program/bundle.h"

#include <endian.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const char MARK[8] = {'\x89', 'B', 'Z', 'P', 'A', 'R', 'T', 'S'};

static void add_counted(BoltzBuffer *bundle, BoltzBytes bytes) {
    const uint64_t size = htole64(bytes.size);
    boltz_buffer_append(bundle, &size, sizeof size);
    boltz_buffer_append(bundle, bytes.data, bytes.size);
}

void boltz_bundle_add(BoltzBuffer *bundle, const char *name, BoltzBytes content) {
    if (bundle->size == 0)
        boltz_buffer_append(bundle, MARK, sizeof MARK);
    add_counted(bundle, (BoltzBytes){name, strlen(name)});
    add_counted(bundle, content);
}

static bool take_counted(BoltzBytes *rest, BoltzBytes *taken) {
    uint64_t size;
    if (rest->size < sizeof size)
        return false;
    memcpy(&size, rest->data, sizeof size);
    if ((size = le64toh(size)) > rest->size - sizeof size)
        return false;
    *taken = (BoltzBytes){(const char *)rest->data + sizeof size, size};
    *rest = (BoltzBytes){(const char *)taken->data + size, rest->size - sizeof size - size};
    return true;
}

const char *boltz_bundle_read(BoltzBytes bytes, BoltzBundle *bundle) {
    *bundle = (BoltzBundle){bytes.data != NULL, {{BOLTZ_DEFAULT_PART, bytes}}};
    if (!bytes.data || bytes.size < sizeof MARK || memcmp(bytes.data, MARK, sizeof MARK) != 0)
        return NULL;
    bundle->count = 0;
    for (BoltzBytes rest = {(const char *)bytes.data + sizeof MARK, bytes.size - sizeof MARK}; rest.size > 0;) {
        BoltzBytes name;
        BoltzPart part = {0};
        if (!take_counted(&rest, &name) || name.size >= sizeof part.name || !take_counted(&rest, &part.content))
            return "the bundle of data files is damaged";
        memcpy(part.name, name.data, name.size);
        if (boltz_bundle_find(bundle, part.name) >= 0)
            return "there are two parts with one name";
        if (bundle->count == BOLTZ_MAX_PARTS)
            return "there are more data files than a job can have species";
        bundle->parts[bundle->count++] = part;
    }
    return NULL;
}

int boltz_bundle_find(const BoltzBundle *bundle, const char *name) {
    for (int i = 0; i < bundle->count; i++)
        if (strcasecmp(bundle->parts[i].name, name) == 0)
            return i;
    return -1;
}

const char *boltz_split_part(const char *argument, char name[BOLTZ_PART_NAME_SIZE]) {
    const char *sign = access(argument, F_OK) == 0 ? NULL : strchr(argument, '=');
    snprintf(name, BOLTZ_PART_NAME_SIZE, "%.*s", sign ? (int)(sign - argument) : BOLTZ_PART_NAME_SIZE - 1,
             sign ? argument : BOLTZ_DEFAULT_PART);
    return sign ? sign + 1 : argument;
}
