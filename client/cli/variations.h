/* The --vary options of a sweep: every combination of their values, with the last option changing fastest. */
#ifndef BOLTZ_CLI_VARIATIONS_H
#define BOLTZ_CLI_VARIATIONS_H

#include "client/cli/options.h"
#include "protocol/text/buffer.h"

#include <stddef.h>

enum { MAX_VARIED_KEYS = 16, MAX_SWEEP_JOBS = 100000 };

typedef struct {
    int count;
    size_t combinations;
    const char *keys[MAX_VARIED_KEYS];
    BoltzBuffer texts[MAX_VARIED_KEYS];  /* a key's values, each followed by a NUL */
    BoltzBuffer starts[MAX_VARIED_KEYS]; /* a size_t for each: where it is in the text */
} Variations;

/* Cuts up the `assignments` in place. `variations` starts as all zeros, and is released even if this fails. */
bool variations_parse(Variations *variations, Words assignments);
void variations_release(Variations *variations);

const char *variations_value(const Variations *variations, size_t combination, int key);

#endif
